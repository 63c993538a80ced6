package lookahead

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// plan is the working copy of a shift's plan. It is read from the shift at every decision and written
// back afterwards, so it holds no state that another replica would lack.
type plan struct {
	g *roads.Graph
	// classes are those of the shift's vehicles. distances is the first one's, for what all have in common.
	classes []*sizeClass
	bySize  map[roads.Size]*sizeClass
	*distances
	settings contracts.Lookahead
	// The first vehicleTrips trips belong to the vehicles in service. The rest are free trips.
	trips        []trip
	vehicleTrips int
	// tasks lists the tasks to plan. demands and positions are indexed by task.
	tasks     []roads.Task
	demands   []demand
	positions []position

	// linked is scratch for reading a trip.
	linked []roads.Arc

	overloadPrice  float64
	timed          bool
	balancedFinish float64
}

// position locates a task in the plan: its trip, and its index in that trip.
type position struct{ trip, index int32 }

// These are the values of position.trip for a task that is in no trip.
const (
	unplaced = -1 // still to be inserted
	ignored  = -2 // not part of this plan
)

// index records the positions of a trip's tasks from index i onwards.
func (p *plan) index(trip, i int) {
	for arcs := p.trips[trip].arcs; i < len(arcs); i++ {
		p.positions[p.services[arcs[i]].task] = position{int32(trip), int32(i)}
	}
}

func (p *plan) addTrip(o tripStart) int {
	i := len(p.trips)
	p.trips = slices.Grow(p.trips, 1)[:i+1]
	p.trips[i] = trip{tripStart: o, arcs: p.trips[i].arcs[:0]}
	p.recompute(&p.trips[i])
	return i
}

func (p *plan) tripOf(v dispatch.VehicleIndex) int {
	return slices.IndexFunc(p.trips[:p.vehicleTrips], func(t trip) bool { return t.vehicle == v })
}

// extend appends a task to a trip if the task is unplaced. The caller must then call recompute.
func (p *plan) extend(trip int, arc roads.Arc) {
	if t := p.services[arc].task; p.positions[t].trip == unplaced && p.trips[trip].plannable(arc) {
		p.positions[t] = position{int32(trip), int32(len(p.trips[trip].arcs))}
		p.trips[trip].arcs = append(p.trips[trip].arcs, arc)
	}
}

// adopt adds trips to the plan. Each goes to its own vehicle if that vehicle's trip is empty, and
// otherwise becomes a free trip.
func (p *plan) adopt(trips []dispatch.Trip) {
	for _, t := range trips {
		i := p.tripOf(t.Vehicle)
		if i < 0 || len(p.trips[i].arcs) > 0 {
			i = p.addTrip(p.classFor(t.Arcs).free)
		}
		for _, arc := range t.Arcs {
			p.extend(i, arc)
		}
		p.recompute(&p.trips[i])
	}
}

// export returns a copy of the trips that have tasks.
func (p *plan) export() []dispatch.Trip {
	var trips []dispatch.Trip
	for i := range p.trips {
		if t := &p.trips[i]; len(t.arcs) > 0 {
			trips = append(trips, dispatch.Trip{Vehicle: t.vehicle, Arcs: slices.Clone(t.arcs)})
		}
	}
	return trips
}

// exchange swaps the tasks of two trips.
func (p *plan) exchange(i, j int) {
	a, b := &p.trips[i], &p.trips[j]
	a.arcs, b.arcs = b.arcs, a.arcs
	for _, trip := range [...]int{i, j} {
		p.index(trip, 0)
		p.recompute(&p.trips[trip])
	}
}

// countUnplaced counts the tasks that are in no trip.
func (p *plan) countUnplaced() int {
	n := len(p.tasks)
	for i := range p.trips {
		n -= len(p.trips[i].arcs)
	}
	return n
}

// schedule updates the two times that lateness is measured against: when the fleet would finish if its
// work were shared evenly, and when the first vehicle could start a free trip.
func (p *plan) schedule() {
	if p.settings.FinishWeight == 0 {
		return
	}
	work, first := 0.0, math.Inf(1)
	for i := range p.trips {
		t := &p.trips[i]
		work += t.deadhead + t.serve
		if i < p.vehicleTrips {
			work += t.ready
			first = min(first, t.ready+t.deadhead+t.serve)
		}
	}
	p.balancedFinish = work / float64(p.vehicleTrips)
	for _, c := range p.classes {
		c.free.ready = first
	}
	for i := range p.trips {
		if i >= p.vehicleTrips {
			p.trips[i].ready = first
		}
		p.price(&p.trips[i])
	}
}
