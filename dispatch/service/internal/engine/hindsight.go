package engine

import (
	"context"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
)

// heard is a vehicle's event that was taken in order, and the vehicle's state after it.
type heard struct {
	*contracts.Event
	state *contracts.VehicleState
}

// inOrder returns an entry's event, unless there is no entry or it did not move the vehicle on.
func inOrder(entry *contracts.Entry) (heard, bool) {
	if entry == nil || entry.Late {
		return heard{}, false
	}
	i := slices.IndexFunc(entry.Changes.Vehicles, func(v contracts.VehicleState) bool { return v.ID == entry.Event.Vehicle })
	if i < 0 {
		return heard{}, false
	}
	return heard{entry.Event, &entry.Changes.Vehicles[i]}, true
}

// surroundings is what a vehicle reported before and after one of its late events.
type surroundings struct {
	before heard
	after  []heard
	// servedSince is the task of each later report of work, in order or not.
	servedSince []string
}

// surroundings returns nil if no event on either side was taken in order.
func (e *Engine) surroundings(ctx context.Context, s *shift, event *contracts.Event) (*surroundings, error) {
	x, around := s.exchanges[event.Vehicle], &surroundings{}
	if x.Count.Booted && event.Boot != x.Count.Run || x.EventSeq < event.Seq || x.EventSeq-event.Seq > maxSeqsLate {
		return nil, nil
	}
	for back, found := uint64(1), false; !found; back++ {
		if back >= event.Seq || back > maxSeqsLate {
			return nil, nil
		}
		entry, err := e.accepted(ctx, s, event.Vehicle, x.Count.Run, event.Seq-back)
		if err != nil {
			return nil, err
		}
		around.before, found = inOrder(entry)
	}
	for ahead := range x.EventSeq - event.Seq {
		entry, err := e.accepted(ctx, s, event.Vehicle, x.Count.Run, event.Seq+ahead+1)
		if err != nil {
			return nil, err
		}
		if later, found := inOrder(entry); found {
			around.after = append(around.after, later)
		}
		if entry != nil && !entry.Repeated && entry.Event.Task != "" && (entry.Event.Type != contracts.TaskSkipped || entry.Event.Served > 0) {
			around.servedSince = append(around.servedSince, entry.Event.Task)
		}
	}
	if len(around.after) == 0 {
		return nil, nil
	}
	return around, nil
}

// hindsight works out which loads a late event speaks of, or returns nil if the reports around it do not tell.
func (e *Engine) hindsight(ctx context.Context, s *shift, cause *contracts.Entry) (*dispatch.Hindsight, error) {
	if !cause.Late {
		return nil, nil
	}
	event := cause.Event
	around, err := e.surroundings(ctx, s, event)
	if around == nil {
		return nil, err
	}
	i, _ := s.FindVehicle(event.Vehicle)
	g, v := s.SCP().Graph(), s.SCP().Vehicle(i)
	before, next := around.before.state, around.after[0].state
	h, loaded := &dispatch.Hindsight{Load: before.Loads}, before.RemainingCapacity < v.Capacity
	if loaded && next.Loads > h.Load && refillsBefore(before.Path, event.Task) {
		h.Load++
	}
	for _, later := range around.after {
		if later.Weighed != nil && later.state.Loads-1 == h.Load {
			h.LoadWeight = *later.Weighed
		}
	}
	node, known := g.FindNode(event.Node)
	atSite := known && (g.FreeSite(node) || event.Type == contracts.VehicleIdle && before.Activity == contracts.Refilling && !math.IsInf(g.RefillCost(node), 1))
	h.Tipped = (loaded || event.Task != "") && (event.Type == contracts.Refilled || atSite)
	if !h.Tipped || next.Loads > h.Load {
		return h, nil
	}
	if v.Loads > h.Load {
		return nil, nil // the books have this load and the next as one, which has been tipped
	}
	h.TipWasMissed, h.LoadIsMeasured = true, around.after[len(around.after)-1].RemainingCapacity != nil
	for _, id := range around.servedSince {
		if t, found := g.FindTask(id); found {
			h.ServedSince = append(h.ServedSince, t)
		}
	}
	return h, nil
}

// refillsBefore reports whether a path passes a refill site on its way to serve a task.
func refillsBefore(path []contracts.Step, task string) bool {
	serves := slices.IndexFunc(path, func(step contracts.Step) bool { return step.Serve && (step.Task == task || step.Edge == task) })
	return task != "" && serves > 0 && slices.ContainsFunc(path[:serves], func(step contracts.Step) bool { return step.Refill })
}

// tellsOfLoad reports whether a late event with no task still has news: a weight, or a tip that the books lack.
func (e *Engine) tellsOfLoad(ctx context.Context, s *shift, event *contracts.Event) (bool, error) {
	if event.Type != contracts.Refilled && (event.Weighed == nil || !s.onClock()) {
		return false, nil
	}
	h, err := e.hindsight(ctx, s, &contracts.Entry{Event: event, Late: true})
	return h != nil && (event.Weighed != nil || h.TipWasMissed), err
}
