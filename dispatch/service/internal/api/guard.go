package api

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/access"
)

type sessionKey struct{}

func sessionOf(r *http.Request) contracts.Session {
	who, _ := r.Context().Value(sessionKey{}).(contracts.Session)
	return who
}

// allow admits operators and the given roles, before any of the body is read.
func (a *API) allow(roles ...contracts.Role) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			who, err := a.identify(r)
			if err == nil {
				err = permit(r, who, roles)
			}
			if err != nil {
				a.fail(w, r, err)
				return
			}
			next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), sessionKey{}, who)))
		})
	}
}

func (a *API) identify(r *http.Request) (who contracts.Session, err error) {
	if err := a.origins.Check(r); err != nil {
		return who, problem(http.StatusForbidden, "Origin", "a web page on another origin may not use this dispatcher")
	}
	caller := hostOf(r.RemoteAddr)
	if a.Keys == nil {
		who.Role = contracts.RoleOperator
		if host := hostOf(r.Host); !a.knownAs(host) {
			return who, problem(http.StatusForbidden, "Host", fmt.Sprintf("%.80q is not a name of this dispatcher: add it with --allow-host", host))
		}
	} else {
		scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		if token = strings.TrimSpace(token); !strings.EqualFold(scheme, "Bearer") {
			token = ""
		}
		if who, err = a.Keys.Verify(token); err != nil {
			err = problem(http.StatusUnauthorized, "Authorization", err.Error())
		} else {
			caller = token
		}
	}
	if !a.Limiter.Allow(caller, time.Now()) {
		err = problem(http.StatusTooManyRequests, "", fmt.Sprintf("more than the limit of %d requests a second", a.Limiter.PerSecond))
	}
	return who, err
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		return host
	}
	return strings.Trim(address, "[]")
}

// knownAs reports whether requests may use this host name. It guards against DNS rebinding, in which an
// attacker points their own name at this address so that their page counts as the same origin. The check is
// needless when tokens are required, because that page has none.
func (a *API) knownAs(host string) bool {
	host = strings.TrimSuffix(strings.ToLower(host), ".")
	_, err := netip.ParseAddr(host)
	return err == nil || host == "" || host == "localhost" || strings.HasSuffix(host, ".localhost") ||
		slices.ContainsFunc(a.Hosts, func(known string) bool { return strings.EqualFold(hostOf(known), host) })
}

func permit(r *http.Request, who contracts.Session, roles []contracts.Role) error {
	if who.Role != contracts.RoleOperator && !slices.Contains(roles, who.Role) {
		return problem(http.StatusForbidden, "Authorization", fmt.Sprintf("a %s's token does not allow this", who.Role))
	}
	return speaksFor(who, pathID(r, "shift"), pathID(r, "vehicle"))
}

func pathID(r *http.Request, name string) string {
	raw := chi.URLParam(r, name)
	if id, err := url.PathUnescape(raw); err == nil {
		return id
	}
	return raw
}

// speaksFor refuses a vehicle's token for any other vehicle or shift. An empty id means that the request
// does not name one, and is not checked.
func speaksFor(who contracts.Session, shift, vehicle string) error {
	switch {
	case !access.ForOneVehicle(who.Role):
	case vehicle != "" && vehicle != who.Name:
		return problem(http.StatusForbidden, "vehicle", "vehicle: the token holds only for "+who.Name)
	case shift != "" && who.Shift != "" && shift != who.Shift:
		return problem(http.StatusForbidden, "shift", "shift: the token holds only for "+who.Shift)
	}
	return nil
}

func (*API) session(_ context.Context, c *call) (contracts.Session, error) { return c.who, nil }
