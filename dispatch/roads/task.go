package roads

import (
	"math"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
)

// Task is the index of a street, or one side of it, that can be served. Every edge has one, with
// the edge's own index, so that work can be added to any street; back sides come after them.
type Task int32

// Job is what the network says about a task, before any shift has touched it.
type Job struct {
	// Arcs are the directions in which it can be served. The second may be None.
	Arcs      [2]Arc
	Required  bool
	Priority  int
	Demand    float64
	DemandSD  float64
	ServeCost float64
}

// Directions is the one or two arcs along which the task can be served.
func (j *Job) Directions() []Arc {
	if j.Arcs[1] == None {
		return j.Arcs[:1]
	}
	return j.Arcs[:]
}

func (g *Graph) listTasks() {
	var backs []Job
	for i := range g.doc.Edges {
		e := &g.doc.Edges[i]
		task := Job{
			Arcs: [2]Arc{Edge(i).Arc(false), None}, Required: e.Required, Priority: e.Priority,
			Demand: e.Demand, DemandSD: valueOr(e.DemandSD, contracts.DefaultSpread*e.Demand),
			ServeCost: valueOr(e.ServeCost, e.Cost),
		}
		switch {
		case twoWay(e) && e.BothSides:
			task.Demand /= 2
			task.DemandSD /= 2
			back := task
			back.Arcs[0] = Edge(i).Arc(true)
			backs = append(backs, back)
		case twoWay(e):
			task.Arcs[1] = Edge(i).Arc(true)
		}
		g.tasks = append(g.tasks, task)
	}
	g.tasks = append(g.tasks, backs...)
	g.taskOf = make([]Task, len(g.from))
	for t := range g.tasks {
		for _, a := range g.tasks[t].Directions() {
			g.taskOf[a] = Task(t)
		}
	}
}

func valueOr(p *float64, otherwise float64) float64 {
	if p == nil {
		return otherwise
	}
	return *p
}

// Jobs is every task, required or not, indexed by Task.
func (g *Graph) Jobs() []Job { return g.tasks }

// TaskOf is the task that driving an arc can serve.
func (g *Graph) TaskOf(a Arc) Task { return g.taskOf[a] }

// TaskID is a task's id: that of its edge, with a suffix for a back side.
func (g *Graph) TaskID(t Task) string {
	id := g.EdgeID(g.tasks[t].Arcs[0].Edge())
	if int(t) >= g.Edges() {
		id += contracts.BackSide
	}
	return id
}

// FindTask looks a task up by id.
func (g *Graph) FindTask(id string) (Task, bool) {
	if e, ok := g.edges[id]; ok {
		return Task(e), true
	}
	if street, back := strings.CutSuffix(id, contracts.BackSide); back {
		if e, ok := g.edges[street]; ok && int(g.taskOf[e.Arc(true)]) >= g.Edges() {
			return g.taskOf[e.Arc(true)], true
		}
	}
	return None, false
}

// Work is the number of required tasks and their total expected demand.
func (g *Graph) Work() (tasks int, demand float64) {
	for i := range g.tasks {
		if g.tasks[i].Required {
			tasks++
			demand += g.tasks[i].Demand
		}
	}
	return tasks, demand
}

// FleetSize is the paper's fleet: just enough vehicles for one trip each.
func (g *Graph) FleetSize() int {
	_, demand := g.Work()
	const rounding = 1e-9
	return int(min(max(math.Ceil(demand/g.doc.Capacity-rounding), 1), contracts.MaxVehicles))
}

// CostSD is the standard deviation of the cost of driving a street.
func (g *Graph) CostSD(e Edge) float64 {
	edge := &g.doc.Edges[e]
	return valueOr(edge.CostSD, contracts.DefaultSpread*edge.Cost)
}
