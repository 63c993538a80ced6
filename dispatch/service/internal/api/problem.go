package api

import (
	"encoding/json"
	"errors"
	"net/http"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/memory"
)

func problem(status int, field, detail string) *contracts.Problem {
	return &contracts.Problem{Type: "about:blank", Title: http.StatusText(status), Status: status, Detail: detail, Field: field}
}

func problemOf(err error) *contracts.Problem {
	if p, ok := errors.AsType[*contracts.Problem](err); ok {
		return p
	}
	fault, ok := errors.AsType[*contracts.FieldError](err)
	switch {
	case engine.Transient(err):
		return problem(http.StatusServiceUnavailable, "", err.Error())
	case errors.Is(err, memory.ErrTooLarge):
		return problem(http.StatusRequestEntityTooLarge, "", err.Error())
	case !ok:
		return problem(http.StatusInternalServerError, "", err.Error())
	case errors.As(err, new(engine.Missing)):
		return problem(http.StatusNotFound, fault.Field, err.Error())
	case errors.As(err, new(engine.Conflict)):
		return problem(http.StatusConflict, fault.Field, err.Error())
	}
	return problem(http.StatusBadRequest, fault.Field, err.Error())
}

// badDocument turns an error from parsing a document into a 400 response about the body.
func badDocument(err error) error {
	if errors.As(err, new(*contracts.FieldError)) || errors.Is(err, memory.ErrFull) || errors.Is(err, memory.ErrTooLarge) {
		return err
	}
	return problem(http.StatusBadRequest, "body", err.Error())
}

func (a *API) fail(w http.ResponseWriter, r *http.Request, err error) {
	p := problemOf(err)
	switch p.Status {
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", `Bearer realm="arcfleet"`)
	case http.StatusServiceUnavailable, http.StatusTooManyRequests:
		w.Header().Set("Retry-After", "1")
	case http.StatusInternalServerError:
		a.Logger.Error("a request failed", "method", r.Method, "path", r.URL.Path, "error", err)
	}
	write(w, p.Status, "application/problem+json", p)
}

func write[T any](w http.ResponseWriter, status int, contentType string, body T) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(body) // the client has gone
}
