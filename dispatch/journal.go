package dispatch

import "github.com/arcfleet/arcfleet/dispatch/roads"

// journal lists what the present event or command has changed, with repeats. A shift that keeps
// no journal has a nil one, whose methods do nothing.
type journal struct {
	vehicles []VehicleIndex
	tasks    []roads.Task
	edges    []roads.Edge
	visits   []roads.Task
	records  []roads.Task
}

func (j *journal) clear() {
	if j != nil {
		*j = journal{j.vehicles[:0], j.tasks[:0], j.edges[:0], j.visits[:0], j.records[:0]}
	}
}

func (j *journal) vehicle(v *vehicle) {
	if j != nil {
		j.vehicles = append(j.vehicles, v.index)
	}
}

func (j *journal) task(t roads.Task) {
	if j != nil {
		j.tasks = append(j.tasks, t)
	}
}

func (j *journal) edge(e roads.Edge) {
	if j != nil {
		j.edges = append(j.edges, e)
	}
}

func (j *journal) visit(t roads.Task) {
	if j != nil {
		j.visits = append(j.visits, t)
	}
}

func (j *journal) record(t roads.Task) {
	if j != nil {
		j.records = append(j.records, t)
	}
}
