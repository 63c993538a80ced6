package engine

import (
	"maps"
	"weak"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/travel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/memory"
)

// Each class of vehicle has a graph of places, which its network keeps, searches in every shift, and
// distances in every planner. This file counts them from the network's document, so that they can be refused
// before they are built.

// sizeClass is, for each measure, the highest limit in a network that a vehicle exceeds. Vehicles with the same
// value fit the same streets, and those with the zero value fit everywhere.
type sizeClass [4]float64

type graphClass struct {
	graph weak.Pointer[roads.Graph]
	class sizeClass
}

const classesNeed = "routing for these sizes of vehicle"

func classOf(n *contracts.Network, size roads.Size) (class sizeClass) {
	measures := sizeClass{size.Weight, size.Height, size.Width, size.Length}
	note := func(l contracts.Limits) {
		for i, limit := range (sizeClass{l.MaxWeight, l.MaxHeight, l.MaxWidth, l.MaxLength}) {
			if limit < measures[i] {
				class[i] = max(class[i], limit)
			}
		}
	}
	for i := range n.Edges {
		if note(n.Edges[i].Limits()); n.Edges[i].ExceptForAccess != nil {
			note(*n.Edges[i].ExceptForAccess)
		}
	}
	return class
}

// classesOf gives each vehicle of a fleet its class.
func classesOf(g *roads.Graph, fleet []dispatch.Vehicle) []sizeClass {
	classes, bySize := make([]sizeClass, len(fleet)), map[roads.Size]sizeClass{{}: {}}
	for i, v := range fleet {
		if _, known := bySize[v.Size]; !known {
			bySize[v.Size] = classOf(g.Network(), v.Size)
		}
		classes[i] = bySize[v.Size]
	}
	return classes
}

func hasTurnRules(n *contracts.Network) bool { return len(n.Turns) > 0 || n.TurnCosts != nil }

// turnRuleBytes estimates the memory of the turn rules in a document and in its graph.
func turnRuleBytes(n *contracts.Network) int64 {
	const perEdge, perStreetOfTurn = 32, 130
	bytes := perEdge * int64(len(n.Edges))
	for i := range n.Turns {
		bytes += perStreetOfTurn * int64(2+len(n.Turns[i].Through))
	}
	return bytes
}

// placeCount is about how large a graph of places is.
type placeCount struct{ places, arcs, turns int64 }

// countPlaces counts for the vehicles that fit everywhere, or for some that do not. A junction with a rule has
// two places for each of its streets, and a turn for each pair of them.
func countPlaces(n *contracts.Network, limited bool) placeCount {
	c := placeCount{places: int64(len(n.Nodes)), arcs: 2 * int64(len(n.Edges))}
	if !limited && !hasTurnRules(n) {
		return c
	}
	// Each history is a further way of driving a street, under a ban over several junctions or for access.
	ways, ruled, histories := map[string]int64{}, map[string]bool{}, map[string]int64{}
	for i := range n.Turns {
		ruled[n.Turns[i].Via] = true
		for _, id := range n.Turns[i].Through {
			histories[id]++
		}
	}
	for i := range n.Edges {
		e := &n.Edges[i]
		extra := histories[e.ID]
		if limited && e.ExceptForAccess != nil {
			extra += extra + 1
		}
		for _, end := range [...]string{e.From, e.To} {
			if ways[end] += 1 + extra; extra > 0 {
				ruled[end] = true
			}
		}
	}
	for junction, count := range ways {
		if n.TurnCosts != nil || ruled[junction] {
			c.places, c.turns = c.places+2*count, c.turns+count*(count+1)
		}
	}
	return c
}

func (c placeCount) bytes() int64 {
	const perPlace, perArc, perTurn = 45, 70, 90
	return perPlace*c.places + perArc*c.arcs + perTurn*c.turns
}

func (c sizeClass) places(g *roads.Graph) placeCount {
	return countPlaces(g.Network(), c != sizeClass{})
}

// searchBytes estimates what a shift keeps for a class whose vehicles end at some number of junctions.
func (c sizeClass) searchBytes(g *roads.Graph, ends int) int64 {
	const perPlace, perPlaceAndEnd = 60, 20
	return c.places(g).places * (perPlace + perPlaceAndEnd*int64(ends))
}

// plannerBytes estimates a planner's distances for a class, which are about as large as for any other.
func plannerBytes(g *roads.Graph) int64 {
	const perEdge, perPlace = 100, 20 // its ways of serving each street, and to sites and home
	places := g.Places(roads.Size{})
	return travel.Memory(g, places) + perEdge*int64(g.Edges()) + perPlace*int64(places.Len())
}

// newClassBytes estimates what some classes would add to the memory that shifts share.
func (c *compiler) newClassBytes(v *contracts.PolicyVersion, g *roads.Graph, classes []sizeClass) (bytes int64) {
	key, _ := keyOf(v, g) // compile reports a document that cannot be written
	c.mu.Lock()
	defer c.mu.Unlock()
	planner, seen := c.inUse[key].Value(), map[sizeClass]bool{{}: true}
	for _, class := range classes {
		if seen[class] {
			continue
		}
		if seen[class] = true; !c.classes[graphClass{key.graph, class}] {
			bytes += class.places(g).bytes()
		}
		if v.Document.Lookahead != nil && (planner == nil || !planner.classes[class]) {
			bytes += plannerBytes(g)
		}
	}
	return bytes
}

// holdClasses counts each class once for a graph, and once for a planner unless that is nil. The class that
// fits everywhere was counted with them.
func (c *compiler) holdClasses(g *roads.Graph, classes map[sizeClass]bool, planner *compiled) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.classes == nil {
		c.classes = map[graphClass]bool{}
	}
	for class := range classes {
		if class == (sizeClass{}) {
			continue
		}
		if key := (graphClass{weak.Make(g), class}); !c.classes[key] {
			if err := memory.Hold(c.budget, g, class.places(g).bytes(), classesNeed); err != nil {
				return err
			}
			maps.DeleteFunc(c.classes, func(k graphClass, _ bool) bool { return k.graph.Value() == nil })
			c.classes[key] = true
		}
		if planner != nil && !planner.classes[class] {
			if err := memory.Hold(c.budget, planner, plannerBytes(g), classesNeed); err != nil {
				return err
			}
			planner.classes[class] = true
		}
	}
	return nil
}

// planner is p if the shift's policy plans, and otherwise nil.
func (s *shift) planner(p *compiled) *compiled {
	if s.policy.Document.Lookahead == nil {
		return nil
	}
	return p
}

// holdJoined counts the classes of the vehicles that have joined since it was last called.
func (s *shift) holdJoined() error {
	g := s.SCP().Graph()
	for ; s.countedVehicles < s.SCP().Vehicles(); s.countedVehicles++ {
		class := classOf(g.Network(), s.SCP().Vehicle(dispatch.VehicleIndex(s.countedVehicles)).Size)
		if s.classes[class] {
			continue
		}
		if err := s.compiler.holdClasses(g, map[sizeClass]bool{class: true}, s.planner(s.activePolicy)); err != nil {
			return err
		}
		if err := memory.Hold(s.compiler.budget, s, class.searchBytes(g, 1), classesNeed); err != nil {
			return err
		}
		s.classes[class] = true
	}
	return nil
}

// admitJoining checks that there is room for the class of a joining vehicle, if there is one.
func (s *shift) admitJoining(v *contracts.Vehicle) error {
	if v == nil {
		return nil
	}
	g := s.SCP().Graph()
	class := classOf(g.Network(), roads.Size{Weight: v.Weight, Height: v.Height, Width: v.Width, Length: v.Length})
	if s.classes[class] {
		return nil
	}
	return s.compiler.budget.Admit(class.searchBytes(g, 1)+s.compiler.newClassBytes(&s.policy, g, []sizeClass{class}), classesNeed)
}
