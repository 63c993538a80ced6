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
	// retries is, by task, the skip after which its crew was last sent back to it.
	retries map[roads.Task]uint8
}

// NewCrews opens a shift in which each vehicle of the setup has the round of the same index.
func NewCrews(s simulator.Setup, rounds []Round) *Crews {
	c := &Crews{rounds: rounds, next: make([]int, len(rounds)), over: make([]bool, len(rounds)), retries: map[roads.Task]uint8{}}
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
	i, arc := c.nextStop(d)
	if arc == roads.None {
		c.over[v] = true
		d.SendHome()
		return roads.None
	}
	load, task := vehicle.Capacity-vehicle.Remaining, c.shift.Task(g.TaskOf(arc))
	if load > 0 && (task.Remaining > vehicle.Remaining || task.Skips == 0 && c.tipsAsPlanned(stops[:i+1], load)) && d.WorthRefilling() {
		return roads.None
	}
	return arc
}

// nextStop is the first stop that can be served, or roads.None. A street that the crew had to skip waits for the end
// of the round, as one trip to all such streets is shorter than a detour to each.
func (c *Crews) nextStop(d *dispatch.Decision) (int, roads.Arc) {
	v, g := d.Vehicle(), c.shift.Graph()
	stops, vehicle := c.rounds[v].Stops, c.shift.Vehicle(v)
	for i := c.next[v]; i < len(stops); i++ {
		if !c.isUntried(stops[i]) {
			continue
		}
		if arc := c.allowed(d, stops[i]); arc != roads.None {
			return i, arc
		}
	}
	// A crew that skips its last street at its own gate is home already, and would be called out before it could be
	// sent back.
	for i := c.next[v]; i < len(stops) && vehicle.Node == vehicle.End; i++ {
		arc := stops[i].Arc
		if task := c.shift.Task(g.TaskOf(arc)); task.Status == dispatch.Waiting && task.Skips > 0 && (g.From(arc) == vehicle.Node || g.To(arc) == vehicle.Node) {
			return i, arc
		}
	}
	return 0, roads.None
}

// allowed is the direction in which a stop can be served now, or roads.None.
func (c *Crews) allowed(d *dispatch.Decision, s Stop) roads.Arc {
	if d.Allows(s.Arc) {
		return s.Arc
	}
	g := c.shift.Graph()
	directions := g.Jobs()[g.TaskOf(s.Arc)].Directions()
	if other := slices.IndexFunc(directions, d.Allows); other >= 0 {
		return directions[other]
	}
	return roads.None
}

func (c *Crews) isUntried(s Stop) bool {
	task := c.shift.Task(c.shift.Graph().TaskOf(s.Arc))
	return task.Status == dispatch.Waiting && task.Skips == 0
}

// tipsAsPlanned reports whether the crew tips before the last of some stops. One that filled up early, and has
// tipped already, does not go again with less than half of its usual load.
func (c *Crews) tipsAsPlanned(stops []Stop, load float64) bool {
	g, usual := c.shift.Graph(), 0.0
	if !stops[len(stops)-1].TipFirst {
		return false
	}
	for _, s := range slices.Backward(stops[:len(stops)-1]) {
		if usual += g.Jobs()[g.TaskOf(s.Arc)].Demand; s.TipFirst {
			break
		}
	}
	return load >= usual/2
}

// Forecast makes Crews a dispatch.Planner, which is asked even when no street is expected to fit.
func (c *Crews) Forecast(*dispatch.Shift) (dispatch.Forecast, bool) {
	return dispatch.Forecast{}, false
}

// Apply passes an event to the SCP.
func (c *Crews) Apply(e *dispatch.Event) ([]dispatch.Instruction, error) {
	return c.keepToRounds(c.shift.Apply(e))
}

// Command passes a command to the SCP.
func (c *Crews) Command(command *dispatch.Command) ([]dispatch.Instruction, error) {
	return c.keepToRounds(c.shift.Command(command))
}

// keepToRounds adds to an answer the commands that stop the SCP from giving one crew's streets to another.
func (c *Crews) keepToRounds(answer []dispatch.Instruction, err error) ([]dispatch.Instruction, error) {
	for err == nil && !c.shift.Finished() {
		command := c.nextCommand()
		if command == nil {
			break
		}
		answer = detached(answer)
		var more []dispatch.Instruction
		more, err = c.shift.Command(command)
		answer = append(answer, more...)
	}
	return answer, err
}

// nextCommand deals with a crew at the end of its round. It goes back for the streets that it skipped, and whatever
// else it left is cancelled. Once home it is dismissed, or it would be called out while the others take a break.
func (c *Crews) nextCommand() *dispatch.Command {
	for v := range dispatch.VehicleIndex(len(c.rounds)) {
		vehicle, left := c.shift.Vehicle(v), c.rounds[v].Stops[c.next[v]:]
		if !vehicle.InService() || !c.over[v] && (c.shift.Books().Skips == 0 || slices.ContainsFunc(left, c.isUntried)) {
			continue
		}
		underWay := false
		for _, stop := range left {
			task := c.shift.Graph().TaskOf(stop.Arc)
			switch state := c.shift.Task(task); {
			case state.Status != dispatch.Waiting:
				underWay = underWay || state.Status == dispatch.Assigned || state.Status == dispatch.Pinned
			case state.Skips > c.retries[task] && !c.shift.Books().Ending:
				c.retries[task] = state.Skips
				return &dispatch.Command{Type: dispatch.PinTask, Task: task, Vehicle: v}
			case c.over[v]:
				return &dispatch.Command{Type: dispatch.CancelTask, Task: task}
			}
		}
		isHeld := func(s Stop) bool { return s.Arc.Edge() == vehicle.Holds.Edge() }
		calledOut := vehicle.Holds != roads.None && !slices.ContainsFunc(left, isHeld)
		if c.over[v] && (calledOut || vehicle.Activity == dispatch.StandingBy && !underWay) {
			return &dispatch.Command{Type: dispatch.RemoveVehicle, Vehicle: v}
		}
	}
	return nil
}

// detached copies instructions out of the shift's memory, which its next command reuses.
func detached(answer []dispatch.Instruction) []dispatch.Instruction {
	answer = slices.Clone(answer)
	for i := range answer {
		answer[i].Path = slices.Clone(answer[i].Path)
	}
	return answer
}
