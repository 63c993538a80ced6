package access

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"

	"github.com/golang-jwt/jwt/v5"

	"github.com/arcfleet/arcfleet/contracts"
)

// audience is also the version of the tokens' format.
const audience = "arcfleet/v1"

type claims struct {
	jwt.RegisteredClaims
	Role  contracts.Role `json:"role"`
	Shift string         `json:"shift,omitempty"`
}

// Roles lists every role.
var Roles = []contracts.Role{contracts.RoleViewer, contracts.RoleVehicle, contracts.RoleOperator, contracts.RoleTracker, contracts.RoleWatcher}

// ForOneVehicle reports whether a role's tokens hold only for the vehicle that they name.
func ForOneVehicle(role contracts.Role) bool {
	return role == contracts.RoleVehicle || role == contracts.RoleWatcher
}

// check keeps wildcards out of the ids that become NATS permissions.
func check(who contracts.Session) error {
	switch {
	case !slices.Contains(Roles, who.Role):
		return contracts.Invalid("role", fmt.Sprintf("%.20q is not viewer, vehicle or operator, nor tracker or watcher", who.Role))
	case who.Expires == nil:
		return contracts.Invalid("expires", "is required")
	case ForOneVehicle(who.Role) && who.Name == "":
		return contracts.Invalid("name", "is required: a vehicle's token holds for one id")
	case who.Shift != "" && !ForOneVehicle(who.Role):
		return contracts.Invalid("shift", "is for a vehicle's token only")
	}
	if who.Shift != "" {
		if err := contracts.CheckID("shift", who.Shift); err != nil {
			return err
		}
	}
	if who.Name != "" {
		return contracts.CheckID("name", who.Name)
	}
	return nil
}

// Sign makes a token.
func (k Keys) Sign(who contracts.Session) (string, error) {
	if err := check(who); err != nil {
		return "", err
	}
	return jwt.NewWithClaims(jwt.SigningMethodHS256, claims{jwt.RegisteredClaims{
		ID: rand.Text()[:10], Subject: who.Name, Audience: jwt.ClaimStrings{audience}, ExpiresAt: jwt.NewNumericDate(*who.Expires),
	}, who.Role, who.Shift}).SignedString(k[len(k)-1])
}

// Verify checks a token and returns its holder. Its errors quote no part of the token.
func (k Keys) Verify(token string) (contracts.Session, error) {
	var set jwt.VerificationKeySet
	for _, key := range k {
		set.Keys = append(set.Keys, key)
	}
	var c claims
	_, err := jwt.ParseWithClaims(token, &c, func(*jwt.Token) (any, error) { return set, nil },
		jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Alg()}), jwt.WithAudience(audience), jwt.WithExpirationRequired(), jwt.WithStrictDecoding())
	switch {
	case token == "":
		return contracts.Session{}, errors.New("a token is required: arcfleet token makes one")
	case errors.Is(err, jwt.ErrTokenExpired):
		return contracts.Session{}, errors.New("the token has expired")
	case err != nil:
		return contracts.Session{}, errors.New("the token was not made with this dispatcher's keys")
	}
	who := contracts.Session{Role: c.Role, Name: c.Subject, Shift: c.Shift, Expires: new(c.ExpiresAt.UTC())}
	if err := check(who); err != nil {
		return contracts.Session{}, fmt.Errorf("the token's %w", err)
	}
	return who, nil
}
