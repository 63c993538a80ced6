package engine

import (
	"context"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/policy"
)

// Preview gives a command to a copy of the shift, and says what it did there.
func (e *Engine) Preview(ctx context.Context, id string, c *contracts.Command) (*contracts.Preview, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	s, err := e.copyOf(ctx, id)
	if err != nil {
		return nil, err
	}
	// What can be done does not depend on the policy, so a quick rule stands in for a planner.
	if s.policy.Document.Lookahead != nil {
		nearest, _ := policy.Builtin("ps1")
		s.policy.Document = contracts.Policy{Rule: nearest.Rule, Options: s.policy.Document.Options}
	}
	already := map[string]bool{}
	for _, u := range s.Unserved() {
		already[u.Task] = true
	}
	entry := contracts.Entry{Command: c}
	if err := s.checkPlausible(&entry, e.Now()); err != nil {
		return nil, err
	}
	s.stamp(&entry, e.Now())
	driving := map[string]bool{}
	for _, v := range s.Snapshot().Vehicles {
		driving[v.ID] = len(v.Path) > 0
	}
	if err := s.decide(&entry, nil); err != nil {
		return nil, err
	}
	out := &contracts.Preview{Edges: entry.Edges, Stranded: []contracts.Unserved{}}
	for _, u := range s.Unserved() {
		if !already[u.Task] {
			out.Stranded = append(out.Stranded, u)
		}
	}
	for _, t := range entry.Changes.Tasks {
		if t.Status == contracts.TaskCancelled {
			out.Cancelled = append(out.Cancelled, t.ID)
		}
	}
	for _, in := range entry.Instructions {
		if driving[in.Vehicle] && in.Action != contracts.Continue {
			out.Stopped = append(out.Stopped, in.Vehicle)
		}
	}
	return out, nil
}

// copyOf rebuilds a shift as it stands. Nothing that is done to the copy is stored.
func (e *Engine) copyOf(ctx context.Context, id string) (*shift, error) {
	h, err := e.header(ctx, id)
	if err != nil {
		return nil, err
	}
	return e.shiftBefore(ctx, h, toEnd)
}
