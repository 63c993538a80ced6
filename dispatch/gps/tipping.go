package gps

import (
	"iter"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// A driver who leaves to tip without pressing Full is given new routes all the way, and drives along some of
// their streets without serving them. That shows only when the driver presses Tipped.

// Corrections is the commands that take back the streets which were recorded on such a drive. It is for a vehicle
// whose driver has just pressed Tipped. past is its events, newest first.
// A driver who kept to the route loses nothing, so no street is given out again for ever.
func (f *Follower) Corrections(s *dispatch.Shift, past iter.Seq[*contracts.Event]) (commands []dispatch.Command) {
	const nothing = 0.01 // of a street's demand
	if s.Finished() {
		return nil
	}
	since := f.sinceLeavingToTip(s, past)
	if !slices.ContainsFunc(since, func(e *contracts.Event) bool { return e.Type == contracts.VehicleIdle && e.Step == 0 }) {
		return nil
	}
	for _, e := range since {
		t, found := s.Graph().FindTask(e.Task)
		if !found || e.Type != contracts.VehicleIdle {
			continue
		}
		// A rise in the load, a signal from the equipment, or another vehicle's later pass, shows that the street was served.
		task, services := s.Task(t), s.Record(t).Services
		unproven := task.Estimated && len(f.equipment.working) == 0 || !task.Estimated && task.Served < nothing*task.Demand
		if task.Status == dispatch.Done && unproven && (len(services) == 0 || services[len(services)-1].Vehicle == f.vehicle) {
			commands = append(commands, dispatch.Command{Type: dispatch.CorrectService, Task: t, Served: dispatch.Unknown, Time: dispatch.Unknown})
		}
	}
	return commands
}

// sinceLeavingToTip is the events after the moment from which the vehicle made for the tip too directly and too
// quickly to be serving.
func (f *Follower) sinceLeavingToTip(s *dispatch.Shift, past iter.Seq[*contracts.Event]) []*contracts.Event {
	const (
		// A drive to the tip takes at most this many times as long as the network says.
		slowest = 2
		// These are in seconds: the error of an event's time, and the hold-up beyond which the search ends.
		blur, longestDelay = 3, 300
	)
	tip := f.tipNear(s.Graph(), s.Vehicle(f.vehicle).Node)
	toTip := s.Graph().Places(s.Vehicle(f.vehicle).Size).NewField(make(roads.Closures, s.Graph().Edges()), []roads.Site{{Node: tip}})
	var (
		events       []*contracts.Event
		since        int
		away, served bool
	)
	// latest is the highest of the times by which it would have reached the tip from each junction.
	latest := math.Inf(-1)
	for e := range past {
		node, found := s.Graph().FindNode(e.Node)
		if !found || e.Time == nil {
			break
		}
		// Times in the yard include the tipping.
		inYard := f.distance(f.streets.Node(node), tip) < yardRadius
		arrival := *e.Time + slowest*toTip.Dist(node)
		if away && (node == tip || e.Type == contracts.Refilled) || arrival < latest-longestDelay/f.secondsPerCost {
			break
		}
		away, served = away || !inYard, served || e.Task != ""
		if served && !inYard && arrival > latest-blur/f.secondsPerCost && !math.IsInf(arrival, 1) {
			latest, since = max(latest, arrival), len(events)
		}
		events = append(events, e)
	}
	return events[:since]
}

// tipNear is the refill site in whose yard a junction lies, or else the junction.
func (f *Follower) tipNear(g *roads.Graph, n roads.Node) roads.Node {
	tip, nearest := n, 2.0*yardRadius
	for _, site := range g.Sites() {
		if metres := f.distance(f.streets.Node(n), site.Node); metres < nearest {
			tip, nearest = site.Node, metres
		}
	}
	return tip
}
