package edasls

import (
	"cmp"
	"errors"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// visit is a task served in one direction, as an index into Problem.visits.
type visit int32

// depotVisit is the visit that stands for the depot.
const depotVisit visit = 0

// order is a permutation of the tasks. It has depotVisit at both ends, so that every task has two
// neighbours.
type order []visit

type service struct {
	task              roads.Task
	edge              roads.Edge
	from, to          roads.Node
	demand, serveCost float64
	// back is the same task in the other direction; this visit, if there is no other.
	back visit
}

// Problem is a network that fixed routes can be planned on. It never changes.
type Problem struct {
	graph    *roads.Graph
	table    *roads.Table
	depot    roads.Node
	capacity float64
	vehicles int
	visits   []service
	// tasks has one visit for each required task.
	tasks []visit
}

// New returns an error that names the cause if the network is beyond the method.
func New(g *roads.Graph) (*Problem, error) {
	doc := g.Network()
	if g.HasTurns() {
		return nil, errors.New("EDASLS cannot keep to banned turns or turn costs")
	}
	p := &Problem{
		graph: g, table: g.Table(), depot: g.Depot(), capacity: doc.Capacity,
		vehicles: cmp.Or(len(doc.Vehicles), g.FleetSize()),
		visits:   []service{depotVisit: {from: g.Depot(), to: g.Depot()}},
	}
	if p.table == nil {
		return nil, errors.New("EDASLS needs a small network in which every junction can reach every other")
	}
	if len(g.Sites()) > 1 || !g.FreeSite(p.depot) {
		return nil, errors.New("EDASLS needs the depot to be the only refill site, at no cost")
	}
	limited := doc.ShiftLength > 0
	for i, v := range doc.Vehicles {
		capacity := cmp.Or(v.Capacity, doc.Capacity)
		if i > 0 && capacity != p.capacity || cmp.Or(v.Start, doc.Depot) != doc.Depot || cmp.Or(v.End, doc.Depot) != doc.Depot {
			return nil, errors.New("EDASLS needs vehicles of one capacity that start and end at the depot")
		}
		if !g.Places(roads.Size{Weight: v.Weight, Height: v.Height, Width: v.Width, Length: v.Length}).Plain() {
			return nil, errors.New("EDASLS cannot keep to weight and size limits")
		}
		p.capacity, limited = capacity, limited || v.ShiftLength > 0
	}
	if limited {
		return nil, errors.New("EDASLS cannot keep to a shift length")
	}
	for t, spec := range g.Jobs() {
		if !spec.Required {
			continue
		}
		if len(p.tasks) > 0 && spec.Priority != g.Jobs()[p.visits[p.tasks[0]].task].Priority {
			return nil, errors.New("EDASLS cannot keep to priority classes")
		}
		first, arcs := len(p.visits), spec.Directions()
		p.tasks = append(p.tasks, visit(first))
		for i, a := range arcs {
			p.visits = append(p.visits, service{
				task: roads.Task(t), edge: a.Edge(), from: g.From(a), to: g.To(a),
				demand: spec.Demand, serveCost: spec.ServeCost, back: visit(first + len(arcs) - 1 - i),
			})
		}
	}
	return p, nil
}

func (p *Problem) back(v visit) visit { return p.visits[v].back }

// gap is the expected cost of driving from the end of one visit to the start of another.
func (p *Problem) gap(a, b visit) float64 { return p.table.Dist(p.visits[a].to)[p.visits[b].from] }

// directions appends to list every way of serving the tasks.
func (p *Problem) directions(list, tasks []visit) []visit {
	for _, v := range tasks {
		if list = append(list, v); p.back(v) != v {
			list = append(list, p.back(v))
		}
	}
	return list
}

// removeTask removes both directions of a task from a list, whose order it does not keep.
func (p *Problem) removeTask(list []visit, v visit) []visit {
	back := p.back(v)
	for i := len(list) - 1; i >= 0; i-- {
		if list[i] == v || list[i] == back {
			list[i], list = list[len(list)-1], list[:len(list)-1]
		}
	}
	return list
}
