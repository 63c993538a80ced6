package lookahead

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch"
)

// Forecast estimates the rest of the shift from its current plan. It does not change the shift.
func (p *planner) Forecast(s *dispatch.Shift) (dispatch.Forecast, bool) {
	if len(s.Visits()) == 0 && s.Unfinished() > 0 && !s.Finished() && !anySignedOn(s) {
		return dispatch.Forecast{}, false
	}
	f := dispatch.Forecast{Finish: s.Books().Time}
	for i := range dispatch.VehicleIndex(s.Vehicles()) {
		f.Cost += s.Vehicle(i).Cost
	}
	if s.Finished() {
		return f, true
	}
	p.prepare(s, dispatch.Nobody)
	if len(p.routes) == 0 {
		return f, true
	}
	if !s.Books().Ending {
		if p.read(); p.needsFirstPlan() && len(p.tasks) > manyTasks {
			return dispatch.Forecast{}, false // the policy was switched, and has made no decision yet
		}
		p.rng.Seed(0, 0)
		p.complete()
		if f.Trips = p.unowned(); f.Trips == nil {
			f.Trips = p.export()
		}
		p.forecastShortfall(&f)
	}
	p.forecastRoutes(&f)
	return f, true
}

func anySignedOn(s *dispatch.Shift) bool {
	for i := range dispatch.VehicleIndex(s.Vehicles()) {
		if s.Vehicle(i).Activity != dispatch.Expected {
			return true
		}
	}
	return false
}

// forecastRoutes adds the routes' costs, and follows them class by class for the times.
func (p *plan) forecastRoutes(f *dispatch.Forecast) {
	kept, recourseKept := p.deadheadKept(), p.recourseKept()
	// work is by route and rank. The last entry of a route is its way home.
	work, priorities := make([][]float64, len(p.routes)), make([]uint8, p.ranks)
	times := make([]float64, len(p.routes))
	for i, r := range p.routes {
		work[i], times[i] = make([]float64, p.ranks+1), r.ready*p.unit
		spareTime := r.limit - r.duration
		if held := p.heldStreetDetours(r); held <= spareTime {
			helped := p.helpedWith(held)
			times[i], spareTime, f.Cost = times[i]+(held-helped)*p.unit, spareTime-held, f.Cost+helped*p.unit
		}
		for _, t := range r.trips {
			for j, arc := range t.arcs {
				cost := t.link(j) + r.services[arc].serve
				if j > 0 {
					cost -= (1 - kept) * t.link(j)
				}
				if j == len(t.arcs)-1 {
					detours, helped := t.detours, 0.0
					if t.cheapestDetour <= spareTime { // or else what does not fit is left
						long := p.longStreetDetours(r, t.arcs...)
						detours = min(max(detours, recourseKept*p.risk(t.overflow)*t.recourse, long), detours+spareTime)
						helped = p.helpedWith(long)
					}
					cost, spareTime, f.Cost = cost+detours-helped, spareTime-(detours-t.detours), f.Cost+helped*p.unit
					if t == r.last && p.servingWorth < mostWorth {
						cost += max(spareTime, 0) // the streets that were passed over will fill it
					}
				}
				work[i][p.rank(arc)] += cost * p.unit
				priorities[p.rank(arc)] = p.shift.Task(p.g.TaskOf(arc)).Priority
			}
		}
		work[i][p.ranks] = r.nextTrip().exit * p.unit
		if v := p.shift.Vehicle(r.vehicle); v.Activity == dispatch.Serving || v.Activity == dispatch.Refilling {
			f.Cost += times[i] - v.Time
		}
	}
	// A class begins when the vehicles on average end the one before. Those that are early take over
	// the work of the late.
	rested, cleared, begins := make([]bool, len(p.routes)), 0.0, 0.0
	for rank := range p.ranks + 1 {
		sum, serving := 0.0, 0.0
		for i, r := range p.routes {
			if work[i][rank] == 0 {
				continue
			}
			v := p.shift.Vehicle(r.vehicle)
			if rank < p.ranks {
				times[i] = max(times[i], begins)
			}
			f.Cost, times[i] = f.Cost+work[i][rank], times[i]+work[i][rank]*(1+max(v.Delay, 0))
			if !rested[i] && rank < p.ranks && v.BreakStatus == dispatch.BreakDue && 2*times[i] > v.Break.Earliest+v.Break.Latest {
				times[i], rested[i] = times[i]+v.BreakLeft(), true
			}
			cleared, sum, serving = max(cleared, times[i]), sum+times[i], serving+1
		}
		if serving > 0 && p.ranks > 1 && rank < p.ranks {
			begins = sum / serving
			f.Clear = append(f.Clear, dispatch.ClassClear{Priority: priorities[rank], Time: cleared})
		}
	}
	if p.ranks == 1 && !p.limited {
		p.shareLaterTrips(times)
		p.allowForSearch(times)
		p.allowForLaterTrips(times)
	}
	if !p.limited && p.routes[0].Exact() { // in a county, the search to come makes up for bad luck
		p.allowForChance(times)
	}
	for i, r := range p.routes {
		if v := p.shift.Vehicle(r.vehicle); r.duration > 0 || v.Activity == dispatch.Serving || v.Activity == dispatch.Refilling {
			f.Finish = max(f.Finish, times[i])
		}
	}
}

// forecastShortfall lists the tasks that are left, and estimates what it would take to do them: their serving,
// with as much driving between as the plan has, and a refill detour for each load. Each further vehicle must
// also get there and back.
func (p *plan) forecastShortfall(f *dispatch.Forecast) {
	var serve, load, detour float64
	for _, t := range p.tasks {
		if p.positions[t].trip == unplaced {
			f.Left = append(f.Left, t)
			serve, load, detour = serve+p.specs[t].ServeCost/p.unit, load+p.facts[t].mean, detour+p.leastDetour(t)
		}
	}
	if len(f.Left) == 0 || !p.limited {
		return
	}
	detour /= float64(len(f.Left))
	var plannedServe, plannedDeadhead, capacity, length float64
	for _, t := range p.trips {
		plannedServe, plannedDeadhead = plannedServe+t.serve, plannedDeadhead+t.deadhead
	}
	vehicles := float64(len(p.routes))
	for _, r := range p.routes {
		capacity, length = capacity+r.capacity/vehicles, max(length, r.limit)
	}
	work := serve*(1+plannedDeadhead/max(plannedServe, 1)) + load/capacity*detour
	f.MoreTime = (work/vehicles + detour/2) * p.unit
	if length > detour {
		f.MoreVehicles = int(math.Ceil(work / (length - detour*max(1-load/capacity/math.Ceil(work/length), 0))))
	}
}
