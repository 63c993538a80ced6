package engine

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/internal/streets"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// The SCP knows only that a street is closed. When its time is up, the dispatcher gives reopen_street itself,
// so the journal has the reopening and a replay needs no clock.

// command carries out an entry's command, and records the edges of its street in the entry.
func (s *shift) command(e *contracts.Entry) ([]contracts.Instruction, error) {
	c, g := e.Command, s.SCP().Graph()
	switch {
	case c.Until == nil:
	case !s.onClock():
		return nil, contracts.Invalid("until", "needs a shift on the clock: open it with starts_at, or reopen the street yourself")
	case s.timeOf(*c.Until) <= max(*c.Time, s.books().Time):
		return nil, contracts.Invalid("until", c.Until.Format(time.RFC3339)+" is past, or before the shift starts")
	}
	if c.Street != nil {
		edges, err := streets.Edges(g, c.Street)
		if err != nil {
			return nil, err
		}
		e.Edges = streets.IDs(g, edges)
	}
	return s.Command(e.ResolvedCommand())
}

// trackClosures notes when closed edges are to reopen. Closing an edge again replaces its time.
func (s *shift) trackClosures(e *contracts.Entry) {
	for _, edge := range e.Changes.Reopened {
		delete(s.closedUntil, edge)
	}
	c, edges := e.Command, e.Edges
	if c == nil || c.Type != contracts.CloseStreet && c.Type != contracts.ReopenStreet {
		return
	}
	if c.Street == nil {
		edges = []string{c.Edge}
	}
	for _, edge := range edges {
		if delete(s.closedUntil, edge); c.Until != nil {
			s.closedUntil[edge] = c.Until.UTC()
		}
	}
}

// closures lists the closures that have an end time, the earliest first.
func (s *shift) closures() (list []contracts.Closure) {
	if len(s.closedUntil) == 0 {
		return nil
	}
	edges := slices.Sorted(maps.Keys(s.closedUntil))
	slices.SortStableFunc(edges, func(a, b string) int { return s.closedUntil[a].Compare(s.closedUntil[b]) })
	for _, edge := range edges {
		if until := s.closedUntil[edge]; len(list) == 0 || !list[len(list)-1].Until.Equal(until) {
			list = append(list, contracts.Closure{Until: until})
		}
		last := &list[len(list)-1]
		last.Edges = append(last.Edges, edge)
	}
	return list
}

// closuresAfter lists a shift's closures that last past a date, as far as a network has their edges.
func (e *Engine) closuresAfter(ctx context.Context, id string, date time.Time, g *roads.Graph) (list []contracts.Closure, err error) {
	err = e.read(ctx, id, func(s *shift) error {
		list = nil
		for _, c := range s.closures() {
			c.Edges = slices.DeleteFunc(c.Edges, func(edge string) bool {
				_, found := g.FindEdge(edge)
				return !found
			})
			if len(c.Edges) > 0 && c.Until.After(date) {
				list = append(list, c)
			}
		}
		return nil
	})
	return list, err
}

// keepClosures gives a new shift the closures that it opened with, as its first commands. Their ids make it
// safe to repeat.
func (e *Engine) keepClosures(ctx context.Context, h *store.Header) (*contracts.Shift, error) {
	for i, closure := range h.Closures {
		c := &contracts.Command{
			Type: contracts.CloseStreet, ID: fmt.Sprint("still-closed-", i+1), Time: new(0.0),
			Street: &contracts.Stretch{Edges: closure.Edges}, Until: &closure.Until,
		}
		if _, err := e.Command(ctx, h.ID, c); err != nil {
			return nil, err
		}
	}
	return e.Status(ctx, h.ID)
}
