// Package policies finds the policy that an argument names: a built-in one, a file, an
// expression or a published name.
package policies

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/arcfleet/arcfleet/cmd/internal/connect"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/rule"
)

// ErrUnknown marks an argument that can only be the name of a published policy.
var ErrUnknown = errors.New("unknown policy")

var (
	publishedName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}(@[0-9]+)?$`)
	fileName      = regexp.MustCompile(`^(\.{0,2}/|~)|\.[A-Za-z]+$`)
)

// Resolve reads a built-in name, a file or an expression, in that order.
func Resolve(arg string) (*contracts.Policy, error) {
	if doc, ok := policy.Builtin(arg); ok {
		return doc, nil
	}
	data, readErr := os.ReadFile(arg)
	if readErr == nil {
		doc, err := policy.Parse(data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", arg, err)
		}
		return doc, nil
	}
	r, err := rule.Parse(arg)
	switch {
	case err == nil:
		return &contracts.Policy{Format: contracts.PolicyFormat, Rule: r.String()}, nil
	case publishedName.MatchString(arg):
		return nil, fmt.Errorf("%w %q: it is not built in (%s), a readable file or an expression (%w)",
			ErrUnknown, arg, strings.Join(policy.Builtins(), ", "), err)
	case fileName.MatchString(arg):
		return nil, fmt.Errorf("cannot read the policy: %w", readErr)
	default:
		return nil, fmt.Errorf("policy %.80q: %w", arg, err)
	}
}

// Fetch looks up NAME or NAME@VERSION at a dispatcher.
func Fetch(ctx context.Context, connection *connect.Options, server, name string) (*contracts.Policy, error) {
	c, err := connection.Client(server)
	if err != nil {
		return nil, fmt.Errorf("--server: %w", err)
	}
	published, err := c.Policy(ctx, name)
	if err != nil {
		return nil, fmt.Errorf("looking up the policy %s: %w", name, err)
	}
	return &published.Document, nil
}

// ForSimulation returns the policy name to open a simulated shift with, and a document to
// publish first if the dispatcher lacks it. override applies the command's flags to the document,
// and reports whether they changed it. A new document is named after a hash of its content, so
// that a simulation never adds a version to a policy which real shifts use.
func ForSimulation(ctx context.Context, c *client.Client, arg string, override func(*contracts.Policy) (changed bool, err error)) (name string, publish *contracts.Policy, err error) {
	doc, err := Resolve(arg)
	if _, builtin := policy.Builtin(arg); builtin {
		name = strings.ToLower(arg)
	} else if errors.Is(err, ErrUnknown) {
		stored, failure := c.Policy(ctx, arg)
		if failure != nil {
			return "", nil, fmt.Errorf("%w; as a published name: %w", err, failure)
		}
		name, doc = fmt.Sprintf("%s@%d", stored.Name, stored.Version), &stored.Document
	} else if err != nil {
		return "", nil, err
	}
	changed, err := override(doc)
	if err != nil || name != "" && !changed {
		return name, nil, err
	}
	content, err := json.Marshal(doc)
	return fmt.Sprintf("simulated-%.4x", sha256.Sum256(content)), doc, err
}
