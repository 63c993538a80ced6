package engine

import (
	"context"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

// Shifts lists up to limit shifts, the last one opened first.
func (e *Engine) Shifts(ctx context.Context, limit int) (*contracts.ShiftList, error) {
	latest, err := e.Journal.Latest(ctx, limit)
	list := &contracts.ShiftList{Shifts: make([]contracts.ShiftSummary, len(latest))}
	for i := range latest {
		list.Shifts[i] = summary(&latest[i])
	}
	return list, err
}

func summary(p *store.Progress) contracts.ShiftSummary {
	return contracts.ShiftSummary{
		ID: p.Shift, Network: p.Network, Policy: p.Policy, Status: statusOf(p.Finished), Opened: p.Opened, TasksRemaining: p.TasksRemaining,
		StartsAt: p.StartsAt, EndsAt: p.EndsAt,
	}
}

func (e *Engine) header(ctx context.Context, id string) (*store.Header, error) {
	if _, err := e.verify(ctx, id); err != nil {
		return nil, orMissing(err, "shift", id, noShift)
	}
	h, err := e.Journal.Header(ctx, id)
	return h, orMissing(err, "shift", id, noShift)
}

// Network returns the network that a shift opened with, even if its id now points at another. If layout is
// true and the network lacks coordinates, they are generated.
func (e *Engine) Network(ctx context.Context, id string, layout bool) (*contracts.Network, error) {
	h, err := e.header(ctx, id)
	if err != nil {
		return nil, err
	}
	g, err := e.graph(ctx, h.Fingerprint)
	if err != nil {
		return nil, err
	}
	n := *g.Network()
	n.Name = h.Request.Network
	if layout && slices.ContainsFunc(n.Nodes, func(node contracts.Node) bool { return node.At == nil }) {
		n.Coordinates, n.Nodes, n.Edges = contracts.Plane, slices.Clone(n.Nodes), slices.Clone(n.Edges)
		for i, at := range g.Layout() {
			n.Nodes[i].At = &at
		}
		for i := range n.Edges {
			n.Edges[i].Shape = nil
		}
	}
	return &n, nil
}

// State returns the complete current state of a shift.
func (e *Engine) State(ctx context.Context, id string) (state *contracts.State, err error) {
	err = e.read(ctx, id, func(s *shift) error {
		state = &contracts.State{Entry: s.version, Changes: s.Snapshot()}
		return nil
	})
	return state, err
}

// Task returns one task's state and record.
func (e *Engine) Task(ctx context.Context, id, task string) (report *contracts.TaskReport, err error) {
	err = e.read(ctx, id, func(s *shift) error {
		if report = s.TaskReport(task); report == nil {
			return missing("task", task, "is not a task of the shift")
		}
		return nil
	})
	return report, err
}

// Entries returns up to limit entries that follow a version. It does not take the shift's lock.
func (e *Engine) Entries(ctx context.Context, id string, after uint64, limit int) ([]contracts.Entry, error) {
	stored, err := e.Journal.Entries(ctx, id, after, limit)
	entries := make([]contracts.Entry, len(stored))
	for i, entry := range stored {
		entries[i] = *entry
	}
	return entries, err
}

// Opening is what a shift opened with.
func (e *Engine) Opening(ctx context.Context, id string) (*contracts.Opening, error) {
	h, err := e.header(ctx, id)
	if err != nil {
		return nil, err
	}
	return &contracts.Opening{
		Network: h.Request.Network, Fingerprint: h.Fingerprint, Vehicles: h.Fleet, Opened: h.Opened,
		Policy: h.Policy.Name, PolicyVersion: h.Policy.Version, Document: h.Policy.Document, Terms: h.Terms(),
	}, nil
}
