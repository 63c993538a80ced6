package engine

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// The bounds in this file are checked on new events and commands only, so a journal that was written without
// them still opens. Those on numbers use no clock, so a replay at any speed meets the same ones.

// These bound amounts, as multiples of a vehicle's capacity or of the task's demand, whichever is larger.
const (
	maxServed          = 3 // a vehicle may be overloaded, or tip without being told to
	maxRemainingDemand = 100
	maxAddedDemand     = 1000
)

// stepBound is how far a running total may rise in one report. A network does not name its unit, so the bound
// is the largest of several measures, each of which is ample in some unit.
type stepBound struct {
	// floor is ample in seconds and in metres, however small the network.
	floor float64
	// A shift length tells the size of the unit, so it keeps the floor between these multiples of itself.
	fewestShifts, mostShifts float64
	// streets and networks are multiples of an average street's cost, and of the whole network's.
	streets, networks float64
}

var (
	// costStep's floor is 28 hours, or 100 km, without a report.
	costStep = stepBound{floor: 1e5, fewestShifts: 2, mostShifts: 100, streets: 1000, networks: 2}
	// timeStep's floor is 115 days, which is still far below a Unix timestamp.
	timeStep = stepBound{floor: 1e7, fewestShifts: 10, mostShifts: 1000, streets: 1e5, networks: 10}
)

// check refuses a value that lies too far above the last one.
func (b stepBound) check(g *roads.Graph, shiftLength float64, field string, value *float64, last float64, advice string) error {
	step := b.floor
	if shiftLength > 0 {
		step = max(min(step, b.mostShifts*shiftLength), b.fewestShifts*shiftLength)
	}
	if value == nil || *value <= last+step {
		return nil // nearly every report ends here, without a pass over the network
	}
	mean, whole := networkCosts(g)
	return atMost(field, value, last+max(step, b.streets*mean, b.networks*whole), advice)
}

// networkCosts returns the cost of an average street, and that of driving and serving every street on a very
// bad day, with the dearest refill. Each street counts with the dearest turn into it.
func networkCosts(g *roads.Graph) (mean, whole float64) {
	const deviations = 6
	for _, site := range g.Sites() {
		whole = max(whole, site.Cost)
	}
	var byAngle float64
	if c := g.Network().TurnCosts; c != nil {
		byAngle = max(c.Nearside, c.Offside, c.UTurn)
	}
	listed := map[string]float64{}
	for _, turn := range g.Network().Turns {
		listed[turn.To] = max(listed[turn.To], turn.Cost)
	}
	for e := range roads.Edge(g.Edges()) {
		cost := g.Cost(e) + max(byAngle, listed[g.EdgeID(e)])
		mean += cost / float64(g.Edges())
		whole += cost + deviations*g.CostSD(e)
	}
	for _, job := range g.Jobs() {
		if job.Required {
			whole += job.ServeCost
		}
	}
	return mean, whole
}

func atMost(field string, value *float64, bound float64, advice string) error {
	if value == nil || *value <= bound {
		return nil
	}
	return contracts.Invalid(field, fmt.Sprintf("%s is implausible, as the most accepted now is %s: %s", figure(*value), figure(bound), advice))
}

// figure writes a timestamp as it was sent, without an exponent.
func figure(x float64) string { return strconv.FormatFloat(x, 'g', 15, 64) }

// These bound a date.
const (
	// maxEarly is how long it may be before the shift was opened or starts, whichever came first.
	maxEarly = 24 * time.Hour
	// maxAhead is how far it may be past both its arrival and the shift's latest time. It leaves room for a
	// day that is rehearsed faster than the clock.
	maxAhead = 12 * time.Hour
	// maxSkew is by how much a fast clock may bring ends_at forward for the whole fleet.
	maxSkew = 5 * time.Minute
)

// checkDate refuses an at from a clock that is not set, or is wrong enough to spoil the shift.
func (s *shift) checkDate(at *time.Time, arrived time.Time) error {
	if at == nil || !s.onClock() {
		return nil
	}
	r := &s.header.Request
	var fault string
	switch {
	case r.StartsAt.Sub(*at) > maxEarly && s.header.Opened.Sub(*at) > maxEarly:
		fault = "the shift starts at " + r.StartsAt.Format(time.RFC3339)
	case at.Sub(later(arrived, r.StartsAt.Add(s.duration(s.books().Time)))) > maxAhead:
		fault = "it arrived at " + arrived.UTC().Format(time.RFC3339)
	case r.EndsAt != nil && !at.Before(*r.EndsAt) && r.EndsAt.Sub(arrived) > maxSkew:
		fault = "it arrived at " + arrived.UTC().Format(time.RFC3339) + " and would end the shift early"
	default:
		return nil
	}
	return contracts.Invalid("at", fmt.Sprintf("%s is implausible, as %s: check the sender's clock and time zone, or leave it out", at.Format(time.RFC3339), fault))
}

func (s *shift) checkTime(sent *float64, shiftLength float64) error {
	return timeStep.check(s.SCP().Graph(), shiftLength, "time", sent, s.books().Time,
		"send the time since the shift opened, in units of cost and not as a timestamp, or leave it out")
}

// checkPlausible refuses an event or command with a number or date that no honest sender reaches. It leaves
// unknown ids to be refused by decide.
func (s *shift) checkPlausible(e *contracts.Entry, arrived time.Time) error {
	switch {
	case e.Command != nil:
		return cmp.Or(s.checkDate(e.Command.At, arrived), s.checkCommand(e.Command))
	case e.Event == nil:
		return nil
	case s.SCP().Finished() && !s.onClock() && !s.books().Ending:
		// Only a service is booked any more, and a vehicle with wrong totals must still get its finish.
		return s.checkEvent(&contracts.Entry{Event: &contracts.Event{Vehicle: e.Event.Vehicle, Task: e.Event.Task, Served: e.Event.Served}})
	default:
		return cmp.Or(s.checkDate(e.Event.At, arrived), s.checkEvent(e))
	}
}

func (s *shift) checkEvent(entry *contracts.Entry) error {
	e, g := entry.Event, s.SCP().Graph()
	i, known := s.FindVehicle(e.Vehicle)
	if !known {
		return nil
	}
	v := s.SCP().Vehicle(i)
	load, spent := v.Capacity, v.Cost
	if t, found := g.FindTask(e.Task); found {
		load = max(load, s.SCP().Task(t).Demand)
	}
	if !entry.Late {
		spent = max(spent-entry.Count.Base, 0) // the device counts from its last restart
	}
	weighed := e.Weighed
	if !s.onClock() && e.Type != contracts.Refilled && (e.Served > 0 || e.RemainingCapacity != nil) {
		weighed = nil // a vehicle with scales has no estimates to correct, and may mean something else by it
	}
	return cmp.Or(
		s.checkTime(e.Time, v.ShiftLength),
		costStep.check(g, v.ShiftLength, "cost", e.Cost, spent, "send the vehicle's total for this shift, not an odometer reading, or leave it out"),
		atMost("served", &e.Served, maxServed*load, "send what this pass took, in the unit in which the vehicle holds "+figure(v.Capacity)),
		atMost("weighed", weighed, maxServed*v.Capacity, "send the load without the vehicle, in the unit in which it holds "+figure(v.Capacity)),
		atMost("remaining_demand", e.RemainingDemand, maxRemainingDemand*load, "send it in the unit of the vehicle's capacity, or leave it out"),
	)
}

func (s *shift) checkCommand(c *contracts.Command) error {
	g := s.SCP().Graph()
	load, longest, unlimited := g.Network().Capacity, 0.0, false
	for i := range dispatch.VehicleIndex(s.SCP().Vehicles()) {
		v := s.SCP().Vehicle(i)
		load, longest, unlimited = max(load, v.Capacity), max(longest, v.ShiftLength), unlimited || v.ShiftLength == 0
	}
	if unlimited {
		longest = 0
	}
	if t, found := g.FindTask(c.Task); found {
		load = max(load, g.Jobs()[t].Demand)
		if c.Type == contracts.CorrectService {
			load = max(load, s.SCP().Task(t).Demand, s.SCP().Task(t).Served)
		}
	}
	const advice = "send it in the unit of the vehicles' capacity"
	return cmp.Or(s.checkTime(c.Time, longest), atMost("demand", c.Demand, maxAddedDemand*load, advice), atMost("served", c.Served, maxServed*load, advice))
}
