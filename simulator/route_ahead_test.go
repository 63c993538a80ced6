package simulator_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator/internal/randomshift"
)

// nonstop plays a shift whose vehicles have a horizon, and report the end of each street. With troubles, streets
// close and reopen, tasks are cancelled and skipped, vehicles fill up, and drivers take wrong turnings.
type nonstop struct {
	shift, replica *dispatch.Shift
	g              *roads.Graph
	horizon        float64
	troubles       *rand.Rand
	served         map[roads.Task]bool
	mostHeld       int
}

func (n *nonstop) event(i dispatch.VehicleIndex) dispatch.Event {
	v := n.shift.Vehicle(i)
	e := dispatch.Event{
		Vehicle: i, Node: v.Node, Task: roads.None, Edge: roads.None, Horizon: n.horizon,
		RemainingCapacity: dispatch.Unknown, RemainingDemand: dispatch.Unknown, Cost: dispatch.Unknown, Time: dispatch.Unknown,
	}
	if len(v.Path) == 0 {
		return e
	}
	step, trouble := v.Path[0], -1
	if n.troubles != nil {
		trouble = n.troubles.IntN(30)
	}
	e.Node, e.Step = n.g.To(step.Arc), v.Steps+1
	switch wrong := n.g.Out(v.Node)[0].Arc; {
	case trouble == 0 && wrong != step.Arc && !n.shift.Closed(wrong.Edge()):
		e.Node, e.Step, e.HasArrival, e.ArrivedBy = n.g.To(wrong), 0, true, wrong
	case !step.Serve:
	case trouble == 1:
		e.Type, e.Task = dispatch.TaskSkipped, n.g.TaskOf(step.Arc)
	case trouble == 2:
		e.Type, e.Task, e.Served = dispatch.RouteFailure, n.g.TaskOf(step.Arc), dispatch.Unknown
	default:
		e.Task, e.Served = n.g.TaskOf(step.Arc), dispatch.Unknown
		n.served[e.Task] = true
	}
	return e
}

// next is the vehicle that is furthest behind, of those that will report.
func (n *nonstop) next() dispatch.VehicleIndex {
	best := dispatch.Nobody
	for i := range dispatch.VehicleIndex(n.shift.Vehicles()) {
		if v := n.shift.Vehicle(i); v.Activity <= dispatch.Stopping && (best == dispatch.Nobody || v.Time < n.shift.Vehicle(best).Time) {
			best = i
		}
	}
	return best
}

func (n *nonstop) play() error {
	for turn := 0; !n.shift.Finished(); turn++ {
		i := n.next()
		if i == dispatch.Nobody || turn > 400*n.g.Edges() {
			return fmt.Errorf("the shift has not finished after %d turns", turn)
		}
		before, e := slices.Clone(n.shift.Vehicle(i).Path), n.event(i)
		if _, err := n.shift.Apply(&e); err != nil {
			return err
		}
		if after := n.shift.Vehicle(i).Path; n.troubles == nil && len(before) > 1 && (len(after) < len(before)-1 ||
			!slices.EqualFunc(before[1:], after[:len(before)-1], func(a, b dispatch.Step) bool { return a.Arc == b.Arc && a.Serve == b.Serve })) {
			return fmt.Errorf("turn %d: the route %v became %v", turn, before, after)
		}
		if err := n.check(); err != nil {
			return fmt.Errorf("turn %d: %w", turn, err)
		}
		if n.troubles != nil && n.troubles.IntN(20) == 0 {
			c := dispatch.Command{Type: dispatch.CancelTask, Task: roads.Task(n.troubles.IntN(n.g.Edges())), Edge: roads.Edge(n.troubles.IntN(n.g.Edges()))}
			c.Type = [...]dispatch.CommandType{dispatch.CancelTask, dispatch.PinTask, dispatch.CloseStreet, dispatch.ReopenStreet}[n.troubles.IntN(4)]
			if _, err := n.shift.Command(&c); err != nil {
				continue // the task has no work left
			}
			if err := n.check(); err != nil {
				return fmt.Errorf("turn %d, command %d: %w", turn, c.Type, err)
			}
		}
	}
	return nil
}

// check holds every path against the tasks' holders and the closures, and the replica against the shift.
func (n *nonstop) check() error {
	holders := map[roads.Task]dispatch.VehicleIndex{}
	for i := range dispatch.VehicleIndex(n.shift.Vehicles()) {
		v := n.shift.Vehicle(i)
		at := v.Node
		n.mostHeld = max(n.mostHeld, len(v.Ahead))
		for _, step := range v.Path {
			if n.g.From(step.Arc) != at || n.shift.Closed(step.Arc.Edge()) {
				return fmt.Errorf("vehicle %d cannot drive %v", i, v.Path)
			}
			if at = n.g.To(step.Arc); step.Serve {
				if _, twice := holders[n.g.TaskOf(step.Arc)]; twice {
					return fmt.Errorf("task %d is to be served twice", n.g.TaskOf(step.Arc))
				}
				holders[n.g.TaskOf(step.Arc)] = i
			}
		}
	}
	for t := range roads.Task(len(n.g.Jobs())) {
		holder, onAPath := holders[t]
		if task := n.shift.Task(t); onAPath != (task.Status == dispatch.Assigned) || onAPath && holder != task.Holder || task.Status == dispatch.Done && !n.served[t] {
			return fmt.Errorf("task %d is %+v, and on a path: %v", t, *task, onAPath)
		}
	}
	changes := n.shift.Changes()
	n.replica.Restore(&changes)
	if fmt.Sprint(n.shift.Snapshot()) != fmt.Sprint(n.replica.Snapshot()) {
		return fmt.Errorf("the replica is\n%v and the shift\n%v", n.replica.Snapshot(), n.shift.Snapshot())
	}
	return nil
}

func TestARouteAheadIsHeldAndKept(t *testing.T) {
	longest := 0
	for seed := range seedCount(*seeds) {
		s, _ := randomshift.Random(seed)
		if seed%3 == 0 {
			s, _ = randomshift.RandomTurns(seed)
		}
		config := s.ShiftConfig(rule(t, s.Graph, [...]string{"ps5", hastyPlanner}[seed/2%2])())
		config.Journal = true
		n := nonstop{shift: dispatch.New(config), replica: dispatch.New(config), g: s.Graph, horizon: 12, served: map[roads.Task]bool{}}
		if seed%2 == 1 {
			n.troubles = rand.New(rand.NewPCG(seed, 1))
		}
		if err := n.play(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if left := n.shift.Unfinished(); left != len(n.shift.Unserved()) {
			t.Fatalf("seed %d: %d tasks are left, and %d have a reason", seed, left, len(n.shift.Unserved()))
		}
		longest = max(longest, n.mostHeld)
	}
	if longest < 3 {
		t.Errorf("no vehicle held more than %d tasks", longest)
	}
}
