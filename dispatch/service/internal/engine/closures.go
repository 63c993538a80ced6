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

// closures lists the closures that have an end time.
func (s *shift) closures() []contracts.Closure { return groupByEnd(s.closedUntil) }

// groupByEnd lists closed edges by when they reopen, the earliest first.
func groupByEnd(closedUntil map[string]time.Time) (list []contracts.Closure) {
	if len(closedUntil) == 0 {
		return nil
	}
	edges := slices.Sorted(maps.Keys(closedUntil))
	slices.SortStableFunc(edges, func(a, b string) int { return closedUntil[a].Compare(closedUntil[b]) })
	for _, edge := range edges {
		if until := closedUntil[edge]; len(list) == 0 || !list[len(list)-1].Until.Equal(until) {
			list = append(list, contracts.Closure{Until: until})
		}
		last := &list[len(list)-1]
		last.Edges = append(last.Edges, edge)
	}
	return list
}

// lastingClosures lists the closures of a network's shifts that last past the start of a new one, as far as
// the network still has their edges. A shift that opened with a closure has the last word on it, so a street
// that was reopened early stays open.
func (e *Engine) lastingClosures(ctx context.Context, r *contracts.ShiftRequest, g *roads.Graph) ([]contracts.Closure, error) {
	shifts, err := e.Journal.Latest(ctx, shiftsSearched)
	if err != nil {
		return nil, err
	}
	shifts = slices.DeleteFunc(shifts, func(p store.Progress) bool { return p.Network != r.Network && p.Shift != r.CarryOverFrom })
	lasts := func(p store.Progress) bool { return p.ClosedUntil.After(*r.StartsAt) }
	type closedEdge struct {
		edge  string
		until time.Time
	}
	closedUntil, passedOn := map[string]time.Time{}, map[closedEdge]bool{}
	for ; slices.ContainsFunc(shifts, lasts); shifts = shifts[1:] {
		own, inherited, err := e.closuresOf(ctx, shifts[0].Shift, lasts(shifts[0]))
		// A shift that cannot be read must not keep others from opening.
		if Transient(err) {
			return nil, err
		}
		for edge, until := range own {
			if _, found := g.FindEdge(edge); found && until.After(*r.StartsAt) && until.After(closedUntil[edge]) && !passedOn[closedEdge{edge, until.UTC()}] {
				closedUntil[edge] = until
			}
		}
		for _, c := range inherited {
			for _, edge := range c.Edges {
				passedOn[closedEdge{edge, c.Until.UTC()}] = true
			}
		}
	}
	return groupByEnd(closedUntil), nil
}

// closuresOf returns the closures that a shift has now, and those that it opened with. It loads the shift only
// if stillHasSome.
func (e *Engine) closuresOf(ctx context.Context, id string, stillHasSome bool) (own map[string]time.Time, inherited []contracts.Closure, err error) {
	h, err := e.header(ctx, id)
	if err != nil {
		return nil, nil, err
	}
	if stillHasSome {
		err = e.read(ctx, id, func(s *shift) error {
			own = maps.Clone(s.closedUntil)
			return nil
		})
	}
	return own, h.Closures, err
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
