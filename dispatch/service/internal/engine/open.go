package engine

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// Open opens a shift. Repeating the same request returns the existing shift. Streets that the network's other
// shifts have closed until after its start are closed in it too.
func (e *Engine) Open(ctx context.Context, id string, r *contracts.ShiftRequest) (status *contracts.Shift, created bool, err error) {
	if err := r.Validate(); err != nil {
		return nil, false, err
	}
	var header *store.Header
	if _, err = e.verify(ctx, id); err == nil {
		header, err = e.Journal.Header(ctx, id)
	}
	if errors.Is(err, store.ErrNotFound) {
		if header, err = e.resolve(ctx, id, r); err == nil {
			header, created, err = e.Journal.CreateShift(ctx, header)
		}
	}
	if err != nil {
		return nil, false, asBadInput(err)
	}
	if first := header.Request; first.Network != r.Network || first.Policy != r.Policy || !slices.Equal(first.Vehicles, r.Vehicles) {
		return nil, false, conflict("shift", id, "was opened with another network, policy or fleet: choose another id")
	}
	if !sameTerms(&header.Request, r) {
		return nil, false, conflict("shift", id, "was opened with other hours, break, confidence or work: choose another id, or delete it")
	}
	err = e.read(ctx, id, func(s *shift) error {
		status = s.status()
		return e.archiveOpening(ctx, s)
	})
	if err == nil && len(header.Closures) > 0 && status.Status == contracts.ShiftRunning {
		status, err = e.keepClosures(ctx, header)
	}
	return status, created, err
}

// Check reports why a shift could not be opened with a request, and opens none.
func (e *Engine) Check(ctx context.Context, id string, r *contracts.ShiftRequest) error {
	if err := r.Validate(); err != nil {
		return err
	}
	_, err := e.resolve(ctx, id, r)
	return asBadInput(err)
}

// resolve builds a header from a request. It replaces names and defaults by what they mean now, so that
// later changes to a network or policy do not affect the shift.
func (e *Engine) resolve(ctx context.Context, id string, r *contracts.ShiftRequest) (*store.Header, error) {
	ref, err := e.Catalogue.networkRef(ctx, r.Network)
	if err != nil {
		return nil, err
	}
	version, err := e.Catalogue.Policy(ctx, r.Policy)
	if err != nil {
		return nil, err
	}
	g, err := e.Catalogue.graph(ctx, ref.Fingerprint)
	if err != nil {
		return nil, err
	}
	deleted, err := e.Journal.Deletion(ctx, id)
	if err != nil {
		return nil, err
	}
	h := &store.Header{ID: id, Opened: e.Now().UTC(), Request: *r, Fingerprint: ref.Fingerprint, Policy: *version, IDFreed: deleted.At}
	if r.CarryOverFrom != "" {
		left, err := e.undone(ctx, r.CarryOverFrom)
		if err != nil {
			return nil, err
		}
		for _, task := range left {
			if _, found := g.FindTask(task.Task); found {
				h.CarriedOver = append(h.CarriedOver, task)
			} else {
				h.NotCarriedOver = append(h.NotCarriedOver, task.Task)
			}
		}
	}
	if r.StartsAt != nil {
		if h.Closures, err = e.lastingClosures(ctx, r, g); err != nil {
			return nil, err
		}
	}
	terms, err := wire.Terms(g, h.Terms())
	if err != nil {
		return nil, err
	}
	fleet, err := fleetFor(g, r.Vehicles, terms.Work)
	if err != nil {
		return nil, err
	}
	giveBreak(fleet, r)
	bytes := shiftBytes(g, fleet) + e.Catalogue.policies.newClassBytes(version, g, classesOf(g, fleet))
	if err := e.Catalogue.policies.admit(version, g, bytes); err != nil {
		return nil, err
	}
	if h.Fleet, h.Tasks = wire.EncodeFleet(g, fleet...), len(terms.Work); terms.Work == nil {
		h.Tasks, _ = g.Work()
	}
	_, err = e.Catalogue.policies.compile(version, g)
	return h, err
}

// giveBreak gives a request's break, if it has one, to the vehicles for which the request says nothing else.
func giveBreak(fleet []dispatch.Vehicle, r *contracts.ShiftRequest) {
	if r.Break.Length == 0 {
		return
	}
	for i := range fleet {
		if len(r.Vehicles) == 0 || r.Vehicles[i].Break.Length == 0 && !r.Vehicles[i].NoBreak {
			fleet[i].Break = dispatch.Break(r.Break)
		}
	}
}

func sameTerms(a, b *contracts.ShiftRequest) bool {
	return sameInstant(a.StartsAt, b.StartsAt) && sameInstant(a.EndsAt, b.EndsAt) && a.Confidence == b.Confidence && a.Break == b.Break &&
		slices.Equal(a.Districts, b.Districts) && slices.Equal(a.Tasks, b.Tasks) && a.CarryOverFrom == b.CarryOverFrom
}

func sameInstant(a, b *time.Time) bool { return a == b || a != nil && b != nil && a.Equal(*b) }

// undone lists what a shift has left for another to carry over.
func (e *Engine) undone(ctx context.Context, id string) (tasks []contracts.CarriedTask, err error) {
	err = e.read(ctx, id, func(s *shift) error {
		if s.givesWork() {
			return conflict("carry_over_from", id, "is still running, so both shifts would serve its streets: send it end_shift first")
		}
		tasks = wire.Undone(s.SCP())
		return nil
	})
	if errors.As(err, new(Missing)) {
		return nil, missing("carry_over_from", id, noShift)
	}
	return tasks, err
}

// fleetFor is the fleet of a shift. Where nobody lists vehicles, there are just enough for one trip each
// through the shift's own work.
func fleetFor(g *roads.Graph, listed []contracts.Vehicle, work []dispatch.Work) ([]dispatch.Vehicle, error) {
	if work == nil || len(listed)+len(g.Network().Vehicles) > 0 {
		return wire.Fleet(g, listed)
	}
	const rounding = 1e-9
	loads := -rounding
	for _, w := range work {
		loads += w.Demand / g.Network().Capacity
	}
	if loads > contracts.MaxVehicles {
		return nil, contracts.Invalid("vehicles", "is required, as the work would take more than a shift may have: check that demand and capacity are in the same unit")
	}
	return wire.DefaultFleet(g, max(int(math.Ceil(loads)), 1)), nil
}
