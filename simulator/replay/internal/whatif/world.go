// Package whatif plays a recorded day again, with the SCP and the simulator's vehicles.
package whatif

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/costs"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/trace"
)

// World is the truth of a day, as far as its journal tells it.
type World struct {
	Costs  costs.Costs
	Sample simulator.Sample
	// Incidents are in order of time.
	Incidents []simulator.Incident
	// Lost are the vehicles that never reported, or never again once they were released.
	Lost []string
	// Blocked are the tasks that drivers skipped and nobody served. Every try at them ends in a skip.
	Blocked []string
	// NoScales says that amounts were estimated, and no vehicle measured any.
	NoScales bool

	day *trace.Day
	// streets is the vehicles' graph, with the day's serve costs. The dispatcher keeps its own.
	streets *roads.Graph
}

// Rebuild recovers a day's world.
func Rebuild(day *trace.Day) (*World, error) {
	w := &World{day: day, Costs: costs.Recover(day), Sample: simulator.Sample{Demand: make([]float64, len(day.Graph.Jobs()))}}
	for _, s := range day.Services {
		if !s.Added {
			w.Sample.Demand[s.Task] = w.Costs.Demand(s)
		}
	}
	for i := range day.Happenings {
		w.Incidents = append(w.Incidents, w.incident(i))
	}
	w.dropLostVehicles()
	w.placeObstacles()
	w.NoScales = slices.ContainsFunc(day.Services, func(s *trace.Service) bool { return s.Estimated }) &&
		!slices.ContainsFunc(day.Vehicles, func(v trace.Vehicle) bool { return v.Weighs })
	slices.SortStableFunc(w.Incidents, func(a, b simulator.Incident) int { return cmp.Compare(a.At, b.At) })
	return w, w.price(w.Costs)
}

// Variant is one of a series of worlds that fit the journal too, with what it does not tell
// drawn at random.
func (w *World) Variant(index uint64) (*World, error) {
	const series = 0x77686174 // any seed that users are unlikely to simulate with
	other := *w
	other.Sample = *simulator.Draw(w.day.Graph, series, index)
	other.Sample.Obstacles = w.Sample.Obstacles
	for _, s := range w.day.Services {
		if !s.Added && (s.Exact || s.Measured > 0 || s.InWeighedLoads || s.CarriedOver) {
			other.Sample.Demand[s.Task] = w.Costs.Demand(s)
		}
	}
	return &other, other.price(w.Costs.Draw(rand.New(rand.NewPCG(series, index))))
}

func (w *World) price(c costs.Costs) (err error) {
	w.Costs, w.Sample.Travel = c, c.Travel
	network := *w.day.Graph.Network()
	network.Edges = slices.Clone(network.Edges)
	for e := range network.Edges {
		network.Edges[e].ServeCost = &w.Costs.Serve[e]
	}
	w.streets, err = roads.New(&network)
	return err
}

// moment is more than the rounding in a recovered time, and less than any street takes.
func moment(time float64) float64 { return 1e-8 * max(time, 1) }

func (w *World) incident(i int) simulator.Incident {
	h := &w.day.Happenings[i]
	in := simulator.Incident{At: h.Time, Command: h.Command, Unannounced: h.Reported}
	switch {
	case h.Reported && h.Command.Type == dispatch.CloseStreet && !w.wasOpen(i):
		in.At = 0
	case h.Reported:
		in.At = max(h.Time-moment(h.Time), w.lastCommand(i))
	case h.AfterEvent:
		in.At += moment(h.Time)
	}
	if h.Service != nil {
		in.Demand = w.Costs.Demand(h.Service)
	}
	return in
}

// lastCommand is the time of the command before a report, if the report may hang on it: a
// vehicle cannot break down before it joins, and a reopening would undo a closure.
func (w *World) lastCommand(report int) float64 {
	c := &w.day.Happenings[report].Command
	for _, in := range slices.Backward(w.Incidents[:report]) {
		if c.Type == dispatch.RemoveVehicle && in.Command.Type == dispatch.RejoinVehicle && in.Command.Vehicle == c.Vehicle ||
			c.Type == dispatch.CloseStreet && in.Command.Type == dispatch.ReopenStreet && in.Command.Edge == c.Edge ||
			c.Type == dispatch.RemoveVehicle && in.Command.Type == dispatch.AddVehicle && in.Command.Joins.ID == w.day.Vehicles[c.Vehicle].ID {
			return in.At
		}
	}
	return 0
}

// wasOpen reports whether a street that was found closed had been driven or reopened before.
func (w *World) wasOpen(report int) bool {
	h := &w.day.Happenings[report]
	onStreet := func(a roads.Arc) bool { return a.Edge() == h.Command.Edge }
	for _, v := range w.day.Vehicles {
		if slices.ContainsFunc(v.Legs, func(l trace.Leg) bool { return l.Start <= h.Time && slices.ContainsFunc(l.Arcs, onStreet) }) {
			return true
		}
	}
	return slices.ContainsFunc(w.day.Happenings[:report], func(earlier trace.Happening) bool {
		return earlier.Command.Type == dispatch.ReopenStreet && earlier.Command.Edge == h.Command.Edge
	})
}

// dropLostVehicles takes out those that stopped reporting, as a simulated one never does.
func (w *World) dropLostVehicles() {
	end := w.day.End
	for i, v := range w.day.Vehicles {
		index := dispatch.VehicleIndex(i)
		state, at := end.Vehicle(index), math.Inf(1)
		if len(v.Legs) == 0 && (end.Finished() || !state.InService()) {
			at = state.Since
		} else if state.Activity == dispatch.Released {
			last := v.Legs[len(v.Legs)-1].End
			at = last + moment(last)
		}
		for _, in := range w.Incidents {
			if in.Command.Type == dispatch.AddVehicle && in.Command.Joins.ID == v.ID {
				at = max(at, in.At)
			}
			if in.Command.Type == dispatch.RemoveVehicle && in.Command.Vehicle == index && in.At <= at+moment(at) {
				at = math.Inf(1)
			}
		}
		if !math.IsInf(at, 1) {
			w.Lost = append(w.Lost, v.ID)
			w.Incidents = append(w.Incidents, simulator.Incident{At: at, Command: dispatch.Command{Type: dispatch.RemoveVehicle, Vehicle: index}})
		}
	}
}

// placeObstacles has any policy meet the day's skips. The journal does not say how long a street was blocked, so
// it is blocked for as many tries as it was skipped. One that was never served is blocked at every try.
func (w *World) placeObstacles() {
	for _, s := range w.day.Services {
		if len(s.Skips) == 0 {
			continue
		}
		from := 0.0
		if added := slices.IndexFunc(w.day.Happenings, func(h trace.Happening) bool { return h.Service == s }); added >= 0 {
			from = w.day.Happenings[added].Time
		}
		for i, skip := range s.Skips {
			o := simulator.Obstacle{Task: s.Task, From: from, Passable: skip.DroveThrough, Lasting: s.Reason == contracts.Skipped && i == len(s.Skips)-1}
			if w.Sample.Obstacles = append(w.Sample.Obstacles, o); o.Lasting {
				w.Blocked = append(w.Blocked, w.day.Graph.TaskID(s.Task))
			}
		}
	}
}
