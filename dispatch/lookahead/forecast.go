package lookahead

import (
	"cmp"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Forecast estimates the shift's cost and finish time from its current plan. It does not change the
// shift.
func (p *planner) Forecast(s *dispatch.Shift) (dispatch.Forecast, bool) {
	if len(s.Visits()) == 0 && s.Unfinished() > 0 && !s.Finished() {
		return dispatch.Forecast{}, false
	}
	f := dispatch.Forecast{Finish: s.Books().Time}
	for i := range dispatch.VehicleIndex(s.Vehicles()) {
		f.Cost += s.Vehicle(i).Cost
	}
	if s.Finished() {
		return f, true
	}
	if !p.awaitDistances() {
		return dispatch.Forecast{}, false
	}
	p.prepare(s, dispatch.Nobody)
	if p.vehicleTrips == 0 {
		return f, true
	}
	p.read(s)
	p.rng.Seed(0, 0)
	p.complete()
	f.Trips = p.export()

	ends := make([]float64, p.vehicleTrips)
	var free []float64
	driven := 0.0
	for i := range p.trips {
		t := &p.trips[i]
		length := (t.deadhead + t.serve + p.risk(t.overflow)*t.recourse) * p.Unit
		driven += length
		if i >= p.vehicleTrips {
			free = append(free, length)
			continue
		}
		ends[i] = t.ready*p.Unit + length
		if v := s.Vehicle(t.vehicle); v.Activity != dispatch.StandingBy {
			f.Cost += t.ready*p.Unit - v.Time
		}
	}
	slices.SortFunc(free, func(a, b float64) int { return cmp.Compare(b, a) })
	for _, length := range free {
		ends[slices.Index(ends, slices.Min(ends))] += length
	}
	later := p.laterClasses(s, driven)
	f.Cost += driven + later
	f.Finish = max(f.Finish, slices.Max(ends)+later/float64(p.vehicleTrips))
	return f, true
}

// laterClasses estimates the cost of the priority classes that are not planned yet. It scales their
// serve cost by the ratio of total cost to serve cost in the work done and planned so far.
func (p *planner) laterClasses(s *dispatch.Shift, planned float64) float64 {
	books, first := s.Books(), dispatch.Classes
	serve, total, later := books.ServeCost, books.ServeCost+books.DeadheadCost+planned, 0.0
	for _, t := range p.tasks {
		serve, first = serve+p.specs[t].ServeCost, s.Task(t).Class()
	}
	for t := range p.specs {
		if task := s.Task(roads.Task(t)); task.Status == dispatch.Waiting && task.Class() > first && p.anyClassPlans(p.specs[t].Arcs[0]) {
			later += p.specs[t].ServeCost
		}
	}
	if serve == 0 {
		return later
	}
	return later * total / serve
}
