package engine

import (
	"context"
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/lookahead"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/memory"
)

// LimitMemory keeps the networks, policies and shifts in memory within a budget. Call it before any use.
func (c *Catalogue) LimitMemory(b *memory.Budget) { c.policies.budget = b }

// Budget is the one given to LimitMemory, or nil.
func (c *Catalogue) Budget() *memory.Budget { return c.policies.budget }

// maxTableNodes is the size up to which a graph has a table of all paths, and its shifts keep tasks in columns.
const maxTableNodes = 1024

// graphBytes estimates the memory of a graph with its document. A test holds this and shiftBytes to what is
// measured.
func graphBytes(n *contracts.Network) int64 {
	const perNode, perEdge, perPoint, perPair = 200, 450, 20, 26
	nodes := int64(len(n.Nodes))
	bytes := perNode*nodes + perEdge*int64(len(n.Edges))
	for i := range n.Nodes {
		bytes += int64(len(n.Nodes[i].ID))
	}
	for i := range n.Edges {
		e := &n.Edges[i]
		bytes += int64(len(e.ID) + len(e.From) + len(e.To) + len(e.Name) + perPoint*len(e.Shape))
	}
	if nodes <= maxTableNodes {
		bytes += perPair * nodes * nodes
	}
	if hasTurnRules(n) {
		bytes += turnRuleBytes(n) + countPlaces(n, false).bytes()
	}
	return bytes
}

// shiftBytes estimates the memory of one copy of a shift. For each class of vehicle, it keeps every place's
// distance to each junction where one ends.
func shiftBytes(g *roads.Graph, fleet []dispatch.Vehicle) int64 {
	const fixed, perTask, perVehicle = 8 << 10, 200, 1000
	const perPooledTask = 600
	tasks := int64(len(g.Jobs()))
	bytes := fixed + perTask*tasks + perVehicle*int64(len(fleet))
	if g.Nodes() <= maxTableNodes {
		bytes += perPooledTask * tasks
	}
	ends := map[sizeClass]map[roads.Node]bool{{}: {}} // a shift always has the class that fits everywhere
	for i, class := range classesOf(g, fleet) {
		if ends[class] == nil {
			ends[class] = map[roads.Node]bool{}
		}
		ends[class][fleet[i].End] = true
	}
	for class := range ends {
		bytes += class.searchBytes(g, len(ends[class]))
	}
	return bytes
}

// admit checks that there is room for a new shift of this many bytes, or with 0 for a switch, under a policy.
func (c *compiler) admit(v *contracts.PolicyVersion, g *roads.Graph, bytes int64) error {
	if v.Document.Lookahead == nil {
		if bytes == 0 {
			return nil // a switch to a rule is the way out of a shortage
		}
		return c.budget.Admit(bytes, "the shift")
	}
	perPolicy, perShift := lookahead.Memory(g)
	key, err := keyOf(v, g)
	if err != nil {
		return err
	}
	c.mu.Lock()
	if c.inUse[key].Value() == nil {
		bytes += perPolicy
	}
	c.mu.Unlock()
	return c.budget.Admit(bytes+perShift, planningOn(g))
}

// holdPlanner counts the memory of a newly compiled planner. The caller holds c.mu.
func (c *compiler) holdPlanner(p *compiled, g *roads.Graph) error {
	perPolicy, _ := lookahead.Memory(g)
	return memory.Hold(c.budget, p, perPolicy, planningOn(g))
}

// holdPlan counts the memory of a shift's own plan, once.
func (s *shift) holdPlan() error {
	if s.planHeld || s.policy.Document.Lookahead == nil {
		return nil
	}
	g := s.SCP().Graph()
	_, perShift := lookahead.Memory(g)
	err := memory.Hold(s.compiler.budget, s, perShift, planningOn(g))
	s.planHeld = err == nil
	return err
}

// countClosures counts the distances that a planner makes anew, for each class, once a street is closed. They are
// the shift's own, and are kept after it reopens. A closure is a fact, so it is not refused for want of memory.
func (s *shift) countClosures() {
	if s.policy.Document.Lookahead != nil && s.closureTables < len(s.classes) && s.SCP().AnyClosed() {
		memory.Count(s.compiler.budget, s, int64(len(s.classes)-s.closureTables)*plannerBytes(s.SCP().Graph()))
		s.closureTables = len(s.classes)
	}
}

func planningOn(g *roads.Graph) string { return fmt.Sprintf("look-ahead on %d junctions", g.Nodes()) }

// concurrentLoads is how many networks are read from the store at once. A network's size is not known until
// it has been read, so the budget cannot count it before.
const concurrentLoads = 2

// awaitLoad waits for a turn to read a network. Call done when it is read.
func (c *Catalogue) awaitLoad(ctx context.Context) (done func(), err error) {
	select {
	case c.loading <- struct{}{}:
		return func() { <-c.loading }, nil
	case <-ctx.Done():
		return nil, fmt.Errorf("%w: other networks are being loaded: %w", store.ErrUnavailable, ctx.Err())
	}
}
