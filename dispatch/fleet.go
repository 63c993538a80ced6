package dispatch

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// fleet is a shift's vehicles. Every change of activity goes through it, so its counts stay true.
type fleet struct {
	s        *Shift
	vehicles []vehicle
	// count is the number of vehicles in each activity.
	count [activities]int32
	// anyHorizon says that some vehicle may have a horizon.
	anyHorizon bool
}

// driving is the number of vehicles that are sure to report again.
func (f *fleet) driving() int32 { return f.count[Serving] + f.count[Refilling] + f.count[Stopping] }

// add enrols a vehicle that has yet to sign on. It reuses the memory of an earlier shift.
func (f *fleet) add(spec Vehicle) *vehicle {
	s, i := f.s, len(f.vehicles)
	f.vehicles = slices.Grow(f.vehicles, 1)[:i+1]
	v, paths := &f.vehicles[i], s.routing.forVehicle(&spec)
	// A full literal would be built aside and copied, for every vehicle of every shift in training.
	steps := v.steps
	*v = vehicle{}
	v.Vehicle, v.Node, v.Holds, v.Remaining = spec, spec.Start, roads.None, spec.Capacity
	v.Time, v.Since = s.books.Time, s.books.Time
	v.s, v.index, v.paths, v.base, v.place, v.steps = s, VehicleIndex(i), paths, paths.base(spec.End), spec.Start, steps
	f.count[Expected]++
	return v
}

// rejoin brings a vehicle back into service, to sign on again. It keeps its cost, load and hours, unless
// it is given a new shift length, which then starts now.
func (f *fleet) rejoin(v *vehicle, spec Vehicle) {
	if spec.Start != v.Start {
		v.Node = spec.Start
	}
	if v.Time = max(v.Time, f.s.books.Time); spec.ShiftLength != v.ShiftLength {
		v.Since = v.Time
	}
	if spec.Break != v.Break {
		v.BreakStatus = BreakDue
	}
	v.Remaining = max(spec.Capacity-(v.Capacity-v.Remaining), 0)
	v.Vehicle, v.Path, v.Arrived, v.Silent, v.BrokeDown = spec, nil, nil, false, false
	v.locate()
	f.setActivity(v, Expected)
}

// locate works out what follows from a vehicle's state.
func (v *vehicle) locate() {
	v.paths = v.s.routing.forVehicle(&v.Vehicle)
	v.base, v.place = v.paths.base(v.End), v.paths.places.At(v.Node, v.Arrived)
}

func (f *fleet) setActivity(v *vehicle, a Activity) {
	f.count[v.Activity]--
	f.count[a]++
	v.Activity = a
	f.s.journal.vehicle(v)
}

// rest ends a vehicle's driving.
func (f *fleet) rest(v *vehicle, a Activity, action Action) {
	// A released vehicle may report again, and its path then tells which way it came.
	if a != Released || v.paths.places.Plain() && !f.s.terms.Clock {
		v.Path = nil
	}
	f.setActivity(v, a)
	f.s.answer.tell(v, action)
}

// stop has a driving vehicle report from the next junction.
func (f *fleet) stop(v *vehicle) {
	f.setActivity(v, Stopping)
	f.s.answer.tell(v, Stop)
}

// stopServing stops every vehicle but one that is to serve a task on its way to refill.
func (f *fleet) stopServing(t roads.Task, except VehicleIndex) {
	for i := range f.vehicles {
		v := &f.vehicles[i]
		if v.Activity == Refilling && v.index != except &&
			slices.ContainsFunc(v.Path, func(step Step) bool { return step.Serve && f.s.g.TaskOf(step.Arc) == t }) {
			f.stop(v)
		}
	}
}

// stopBefore stops every vehicle whose path may still lead along a street.
func (f *fleet) stopBefore(e roads.Edge) {
	for i := range f.vehicles {
		v := &f.vehicles[i]
		if (v.Activity == Serving || v.Activity == Refilling) &&
			slices.ContainsFunc(v.Path, func(step Step) bool { return step.Arc.Edge() == e }) {
			f.stop(v)
		}
	}
}
