package engine

import (
	"context"
	"errors"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

// weighsLastLoad reports whether a late refilled gives the weight of the load that the books have as last
// tipped. The reports on either side of it tell. If the tip went unnoticed, or another has followed, the weight
// would correct the wrong streets.
func (e *Engine) weighsLastLoad(ctx context.Context, s *shift, event *contracts.Event, run uint64) (bool, error) {
	if event.Type != contracts.Refilled || event.Weighed == nil {
		return false, nil
	}
	before, err := e.vehicleAfter(ctx, s, event.Vehicle, run, event.Seq-1)
	if before == nil {
		return false, err
	}
	after, err := e.vehicleAfter(ctx, s, event.Vehicle, run, event.Seq+1)
	if after == nil {
		return false, err
	}
	i, _ := s.FindVehicle(event.Vehicle)
	v, loads := s.SCP().Vehicle(i), before.Loads
	if before.RemainingCapacity < v.Capacity {
		loads++
	}
	return after.Loads == loads && v.Loads == loads, nil
}

// vehicleAfter is a vehicle's state after one of its events, or nil if that event was not taken in order.
func (e *Engine) vehicleAfter(ctx context.Context, s *shift, vehicle string, run, seq uint64) (*contracts.VehicleState, error) {
	entry, err := e.Journal.FindDuplicate(ctx, s.header.ID, &contracts.Entry{Event: &contracts.Event{Vehicle: vehicle, Seq: seq}, Count: contracts.Count{Run: run}})
	if errors.Is(err, store.ErrNotFound) {
		return nil, nil
	}
	if err != nil || entry.Late {
		return nil, err
	}
	for i := range entry.Changes.Vehicles {
		if v := &entry.Changes.Vehicles[i]; v.ID == vehicle {
			return v, nil
		}
	}
	return nil, nil
}
