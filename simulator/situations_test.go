package simulator_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
)

// A situation turns any map into a kind of day that real fleets have. It may change the document.
type situation struct {
	name string
	make func(testing.TB, *contracts.Network, survey) simulator.Setup
}

var situations = []situation{
	{"plain", plainDay}, {"priorities", withPriorities}, {"short-shifts", withShortShifts}, {"remote-tip", withRemoteTip},
	{"mixed-sizes", withMixedSizes}, {"closures", withClosures}, {"imperfect-drivers", withImperfectDrivers},
}

// survey is what the situations need to know of a map.
type survey struct {
	// byTraffic is the streets with work, those that most shortest paths use first.
	byTraffic []roads.Edge
	// furthest is the junction with the longest round trip from the depot, and roundTrip the mean of all.
	furthest      string
	roundTrip     float64
	serve, demand float64
	vehicles      int
}

func surveyOf(g *roads.Graph) survey {
	open, places := make(roads.Closures, g.Edges()), g.Places(roads.Size{})
	out, back := places.NewSearch(open), places.NewField(open, []roads.Site{{Node: g.Depot()}})
	if g.Network().FinalUnload {
		sites := slices.Clone(g.Sites())
		for i := range sites {
			sites[i].Cost += back.Dist(sites[i].Node)
		}
		back.Aim(sites)
	}
	out.Seed(g.Depot(), 0)
	s, longest := survey{vehicles: max(len(wire.DefaultFleet(g, 0)), 3)}, 0.0
	for _, job := range g.Jobs() {
		arc := job.Arcs[0]
		if !job.Required || places.Begin(arc) == roads.None {
			continue
		}
		if trip := out.Reach(places.Begin(arc)) + back.Dist(places.End(arc)); !math.IsInf(trip, 1) {
			s.byTraffic, s.roundTrip, s.serve, s.demand = append(s.byTraffic, arc.Edge()), s.roundTrip+trip, s.serve+job.ServeCost, s.demand+job.Demand
			if trip > longest {
				longest, s.furthest = trip, g.NodeID(g.To(arc))
			}
		}
	}
	s.roundTrip /= float64(len(s.byTraffic))
	traffic, search, rng := make([]int, g.Edges()), roads.NewSearch(g, open), rand.New(rand.NewPCG(1, 1))
	anyJunction := func() roads.Node { return g.From(s.byTraffic[rng.IntN(len(s.byTraffic))].Arc(false)) }
	for range 60 {
		search.Clear()
		search.Seed(anyJunction(), 0)
		for range 60 {
			at := anyJunction()
			search.Reach(at)
			for arc := search.Via(at); arc != roads.None; arc = search.Via(at) {
				traffic[arc.Edge()]++
				at = g.From(arc)
			}
		}
	}
	slices.SortStableFunc(s.byTraffic, func(a, b roads.Edge) int { return cmp.Compare(traffic[b], traffic[a]) })
	return s
}

// plainDay has the map's own fleet, but at least three vehicles, and no limit on time.
func plainDay(tb testing.TB, doc *contracts.Network, s survey) simulator.Setup {
	doc.ShiftLength = 0
	for i := range doc.Vehicles {
		doc.Vehicles[i].ShiftLength = 0
	}
	g := compile(tb, doc)
	return simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, s.vehicles), Options: wire.Options(contracts.Options{})}
}

// withPriorities puts the busiest fifth of the streets first, and the next three tenths second.
func withPriorities(tb testing.TB, doc *contracts.Network, s survey) simulator.Setup {
	for i, e := range s.byTraffic {
		doc.Edges[e].Priority = 3
		if tenth := 10 * i / len(s.byTraffic); tenth < 2 {
			doc.Edges[e].Priority = 1
		} else if tenth < 5 {
			doc.Edges[e].Priority = 2
		}
	}
	return plainDay(tb, doc, s)
}

// withShortShifts gives the fleet, besides a mean round trip each, time for half of the serving alone.
func withShortShifts(tb testing.TB, doc *contracts.Network, s survey) simulator.Setup {
	setup := plainDay(tb, doc, s)
	setup.Vehicles = setup.Vehicles[:max(3, len(setup.Vehicles)/2)]
	for i := range setup.Vehicles {
		setup.Vehicles[i].ShiftLength = s.serve/2/float64(len(setup.Vehicles)) + s.roundTrip
	}
	return setup
}

// withRemoteTip has three vehicles take at least nine loads to a tip at the far edge of the map, the last ones too.
func withRemoteTip(tb testing.TB, doc *contracts.Network, s survey) simulator.Setup {
	doc.RefillSites, doc.FinalUnload = []contracts.RefillSite{{Node: s.furthest, Cost: s.roundTrip / 2}}, true
	doc.Capacity, doc.Vehicles, s.vehicles = min(doc.Capacity, s.demand/9), nil, 3
	return plainDay(tb, doc, s)
}

// withMixedSizes keeps lorries out of the quietest sixth of the streets, and makes a third of the fleet vans.
func withMixedSizes(tb testing.TB, doc *contracts.Network, s survey) simulator.Setup {
	for _, e := range s.byTraffic[len(s.byTraffic)*5/6:] {
		doc.Edges[e].MaxWeight = 7.5
	}
	setup := plainDay(tb, doc, s)
	for i := range setup.Vehicles {
		if v := &setup.Vehicles[i]; i%3 == 0 {
			v.Size, v.Capacity = roads.Size{Weight: 3.5}, v.Capacity/2
		} else {
			v.Size.Weight = 18
		}
	}
	return setup
}

// withClosures closes eight streets for a while, half of them unannounced, and has one vehicle break down.
func withClosures(tb testing.TB, doc *contracts.Network, s survey) simulator.Setup {
	setup, rng := plainDay(tb, doc, s), rand.New(rand.NewPCG(2, 2))
	setup.Terms.Clock = true // or a closure on the way home would end the shift
	day := s.serve / float64(len(setup.Vehicles))
	setup.Incidents = []simulator.Incident{{At: day / 3, Unannounced: true, Command: dispatch.Command{Type: dispatch.RemoveVehicle, Vehicle: 1}}}
	for i := range 8 {
		e, at := s.byTraffic[rng.IntN(len(s.byTraffic))], rng.Float64()*day/2
		setup.Incidents = append(setup.Incidents,
			simulator.Incident{At: at, Unannounced: i%2 == 0, Command: dispatch.Command{Type: dispatch.CloseStreet, Edge: e}},
			simulator.Incident{At: at + day/3, Command: dispatch.Command{Type: dispatch.ReopenStreet, Edge: e}})
	}
	slices.SortStableFunc(setup.Incidents, func(a, b simulator.Incident) int { return cmp.Compare(a.At, b.At) })
	return setup
}

func withImperfectDrivers(tb testing.TB, doc *contracts.Network, s survey) simulator.Setup {
	setup := plainDay(tb, doc, s)
	setup.Drivers = simulator.TypicalDrivers()
	return setup
}

// setUp makes a situation on a copy of a map.
func (s situation) setUp(tb testing.TB, doc *contracts.Network) simulator.Setup {
	own := *doc
	own.Edges, own.Vehicles = slices.Clone(doc.Edges), slices.Clone(doc.Vehicles)
	return s.make(tb, &own, surveyOf(compile(tb, doc)))
}
