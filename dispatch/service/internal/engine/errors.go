package engine

import (
	"errors"
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/memory"
)

var (
	// ErrGap means that an earlier event of the vehicle has not been seen.
	ErrGap = errors.New("an earlier event of the vehicle is missing")
	// ErrUnpublished wraps a failure to publish. Repeating the event publishes again.
	ErrUnpublished = errors.New("it is recorded, but its instructions could not be published")
)

// Transient reports whether an error is caused by an outage, so that trying again later can succeed.
func Transient(err error) bool {
	return errors.Is(err, store.ErrUnavailable) || errors.Is(err, ErrUnpublished) || errors.Is(err, store.ErrStale) ||
		errors.Is(err, ErrInterrupted) || errors.Is(err, memory.ErrFull)
}

// Missing is a request for something that does not exist.
type Missing struct{ *contracts.FieldError }

func (e Missing) Unwrap() error { return e.FieldError }

// Conflict is a request that contradicts the current state.
type Conflict struct{ *contracts.FieldError }

func (e Conflict) Unwrap() error { return e.FieldError }

func missing(field, id, cause string) error {
	return Missing{&contracts.FieldError{Field: field, Cause: fmt.Sprintf("%.80q %s", id, cause)}}
}

func conflict(field, id, cause string) error {
	return Conflict{&contracts.FieldError{Field: field, Cause: fmt.Sprintf("%.80q %s", id, cause)}}
}

// orMissing turns store.ErrNotFound into a Missing that names the field and id.
func orMissing(err error, field, id, cause string) error {
	if errors.Is(err, store.ErrNotFound) {
		return missing(field, id, cause)
	}
	return err
}

// asBadInput turns a Missing into a plain FieldError. An unknown name in a request's body is invalid input,
// whereas one in its path is "not found".
func asBadInput(err error) error {
	if m, ok := errors.AsType[Missing](err); ok {
		return m.FieldError
	}
	return err
}
