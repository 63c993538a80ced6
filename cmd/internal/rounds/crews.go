package rounds

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator"
)

// Crews is a dispatcher whose vehicles keep to their rounds. It is a policy inside the usual SCP, so that turns,
// closures, tips, breaks and the end of the shift are the same as for any policy that it is compared with.
type Crews struct {
	shift  *dispatch.Shift
	rounds []Round
	// next is, by vehicle, the first stop that is not yet done.
	next []int
	// over is, by vehicle, whether it has been sent home with nothing more that it can do.
	over []bool
}

// NewCrews opens a shift in which each vehicle of the setup has the round of the same index.
func NewCrews(s simulator.Setup, rounds []Round) *Crews {
	c := &Crews{rounds: rounds, next: make([]int, len(rounds)), over: make([]bool, len(rounds))}
	// Crews do not help each other, and a round's own order stands in for priorities.
	s.Options = dispatch.Options{ActualDemand: s.Options.ActualDemand}
	s.Terms.Work = slices.Clone(s.Terms.Work)
	for i := range s.Terms.Work {
		s.Terms.Work[i].Priority = 0
	}
	c.shift = dispatch.New(s.ShiftConfig(c))
	return c
}

// Shift is the SCP's state.
func (c *Crews) Shift() *dispatch.Shift { return c.shift }

// Choose gives the round's next street that can be served, or sends the vehicle to tip if that will not fit.
func (c *Crews) Choose(d *dispatch.Decision) roads.Arc {
	v, g := d.Vehicle(), c.shift.Graph()
	stops, vehicle := c.rounds[v].Stops, c.shift.Vehicle(v)
	for c.next[v] < len(stops) && c.shift.Task(g.TaskOf(stops[c.next[v]].Arc)).Status == dispatch.Done {
		c.next[v]++
	}
	c.over[v] = false
	for _, stop := range stops[c.next[v]:] {
		task := g.TaskOf(stop.Arc)
		arc := stop.Arc
		if !d.Allows(arc) {
			directions := g.Jobs()[task].Directions()
			other := slices.IndexFunc(directions, d.Allows)
			if other < 0 {
				continue
			}
			arc = directions[other]
		}
		loaded := vehicle.Remaining < vehicle.Capacity
		if loaded && (stop.TipFirst || c.shift.Task(task).Remaining > vehicle.Remaining) && d.WorthRefilling() {
			return roads.None
		}
		return arc
	}
	c.over[v] = true
	d.SendHome()
	return roads.None
}

// Forecast makes Crews a dispatch.Planner, which is asked even when no street is expected to fit.
func (c *Crews) Forecast(*dispatch.Shift) (dispatch.Forecast, bool) {
	return dispatch.Forecast{}, false
}

// Apply passes an event to the SCP.
func (c *Crews) Apply(e *dispatch.Event) ([]dispatch.Instruction, error) {
	return c.withdrawMissed(c.shift.Apply(e))
}

// Command passes a command to the SCP.
func (c *Crews) Command(command *dispatch.Command) ([]dispatch.Instruction, error) {
	return c.withdrawMissed(c.shift.Command(command))
}

// withdrawMissed cancels what a crew has left behind. The SCP would otherwise call out another crew to do it.
func (c *Crews) withdrawMissed(answer []dispatch.Instruction, err error) ([]dispatch.Instruction, error) {
	for v := 0; err == nil && v < len(c.rounds); v++ {
		if !c.over[v] {
			continue
		}
		missed := c.rounds[v].Stops[c.next[v]:]
		c.next[v] = len(c.rounds[v].Stops)
		for _, stop := range missed {
			task := c.shift.Graph().TaskOf(stop.Arc)
			if c.shift.Finished() || c.shift.Task(task).Status != dispatch.Waiting {
				continue
			}
			answer = detached(answer)
			more, err := c.shift.Command(&dispatch.Command{Type: dispatch.CancelTask, Task: task})
			if err != nil {
				return nil, err
			}
			answer = append(answer, more...)
		}
	}
	return answer, err
}

// detached copies instructions out of the shift's memory, which its next command reuses.
func detached(answer []dispatch.Instruction) []dispatch.Instruction {
	answer = slices.Clone(answer)
	for i := range answer {
		answer[i].Path = slices.Clone(answer[i].Path)
	}
	return answer
}
