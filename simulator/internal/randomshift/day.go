package randomshift

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/check"
)

// RandomDay is a Random or RandomTurns shift with imperfect drivers. Across seeds it has a clock, an end, a
// confidence, part of the network as its work, planned breaks, vehicles that rejoin, end_shift and resume_shift.
func RandomDay(seed uint64) (simulator.Setup, *simulator.Sample) {
	generate := Random
	if seed%3 == 0 {
		generate = RandomTurns
	}
	s, sample := generate(seed)
	rng := rand.New(rand.NewPCG(seed, 0x646179))
	oneIn := func(k int) bool { return rng.IntN(k) == 0 }
	upTo := func(most float64) float64 { return most * float64(rng.IntN(3)) / 2 }
	s.Drivers = simulator.Drivers{
		Skip: upTo(0.4), Break: upTo(0.3), EarlyTip: upTo(0.3), WrongTurn: upTo(0.3), NoScales: upTo(1), Weighbridge: oneIn(2),
		Late: upTo(0.8), Repeat: upTo(0.2), Slow: upTo(0.3),
	}
	// Only what is served on the way to refill can be reported late.
	s.Options.RefillCollaboration = s.Options.RefillCollaboration || s.Drivers.Late > 0
	if s.Terms.Clock = oneIn(2); s.Terms.Clock && oneIn(5) {
		s.Terms.EndsAt = 1 + 100*rng.Float64()
	}
	if oneIn(3) {
		s.Terms.Confidence = 0.9
	}
	for t, part := 0, oneIn(5); part && t < len(s.Graph.Jobs()); t++ {
		if job := s.Graph.Jobs()[t]; job.Required && oneIn(2) {
			s.Terms.Work = append(s.Terms.Work, dispatch.Work{Task: roads.Task(t), Priority: uint8(job.Priority), Demand: job.Demand, DemandSD: job.DemandSD})
		}
	}
	for i := range s.Vehicles {
		if earliest := float64(rng.IntN(30)); oneIn(2) {
			s.Vehicles[i].Break = dispatch.Break{Length: float64(1 + rng.IntN(10)), Earliest: earliest, Latest: earliest + float64(rng.IntN(20))}
		}
	}
	// Added tasks are left to RandomCorrectedDay.
	s.Incidents = slices.DeleteFunc(s.Incidents, func(in simulator.Incident) bool { return in.Command.Type == dispatch.AddTask })
	add := func(at float64, c dispatch.Command) {
		s.Incidents = append(s.Incidents, simulator.Incident{At: at, Command: c})
	}
	for _, in := range slices.Clone(s.Incidents) {
		if c := in.Command; c.Type == dispatch.RemoveVehicle && int(c.Vehicle) < len(s.Vehicles) && !oneIn(3) {
			add(in.At+20*rng.Float64(), dispatch.Command{Type: dispatch.RejoinVehicle, Vehicle: c.Vehicle, Joins: s.Vehicles[c.Vehicle]})
		}
	}
	if at := 40 * rng.Float64(); oneIn(4) {
		if add(at, dispatch.Command{Type: dispatch.EndShift}); oneIn(2) {
			add(at+30*rng.Float64(), dispatch.Command{Type: dispatch.ResumeShift})
		}
	}
	slices.SortStableFunc(s.Incidents, func(a, b simulator.Incident) int { return cmp.Compare(a.At, b.At) })
	return s, sample
}

// RandomCorrectedDay is RandomDay with an operator who adds tasks and corrects records.
func RandomCorrectedDay(seed uint64) (simulator.Setup, *simulator.Sample) {
	s, sample := RandomDay(seed)
	rng := rand.New(rand.NewPCG(seed, 0x636f7272656374))
	for range 1 + rng.IntN(8) {
		in := simulator.Incident{At: 80 * rng.Float64(), Command: dispatch.Command{
			Type: dispatch.CorrectService, Task: roads.Task(rng.IntN(len(s.Graph.Jobs()))), Served: dispatch.Unknown, Done: rng.IntN(2) == 0,
		}}
		switch c := &in.Command; {
		case rng.IntN(2) == 0:
			c.Type, c.Demand, in.Demand = dispatch.AddTask, float64(rng.IntN(8)), 8*rng.Float64()
			c.DemandSD = contracts.DefaultSpread * c.Demand
		case c.Done && rng.IntN(2) == 0:
			c.Served = 8 * rng.Float64()
		}
		s.Incidents = append(s.Incidents, in)
	}
	slices.SortStableFunc(s.Incidents, func(a, b simulator.Incident) int { return cmp.Compare(a.At, b.At) })
	return s, sample
}

// PlayDay plays a shift of imperfect drivers, and returns it in the form that the checker takes.
func PlayDay(s simulator.Setup, sample *simulator.Sample, p dispatch.Policy) (check.Day, error) {
	r := newRecorder(s, p)
	c, err := r.play(s, sample)
	day := check.Day{Case: c, Record: r.shift.Snapshot()}
	for _, w := range s.Terms.Work {
		day.Work = append(day.Work, s.Graph.TaskID(w.Task))
	}
	// A command that is refused is not in the transcript, and an unannounced closure never is.
	day.Closures, day.Added = nil, nil
	for _, in := range s.Incidents {
		accepted := slices.ContainsFunc(r.entries, func(e contracts.Entry) bool { return e.Command != nil && *e.Command.Time == in.At })
		switch c := in.Command; {
		case !accepted && !in.Unannounced:
		case c.Type == dispatch.CloseStreet, c.Type == dispatch.ReopenStreet:
			day.Closures = append(day.Closures, check.Closure{Edge: s.Graph.EdgeID(c.Edge), At: in.At, Closed: c.Type == dispatch.CloseStreet})
		case c.Type == dispatch.AddTask:
			day.Added = append(day.Added, check.Added{Task: s.Graph.TaskID(c.Task), At: in.At, Demand: in.Demand})
		}
	}
	return day, err
}
