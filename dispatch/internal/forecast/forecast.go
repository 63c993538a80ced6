// Package forecast plays the rest of a shift on a copy, with every demand and cost at its expected value. The
// shift's own policy decides, so it works for rules as for planners, and before any vehicle has signed on.
package forecast

import (
	"context"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Config says from when to play, and how far.
type Config struct {
	// From is the shift's time now.
	From float64
	// Commands are given at their times, which must be in order.
	Commands []dispatch.Command
	// Until, if not empty, stops the play as soon as none of these tasks is unfinished.
	Until []roads.Task
}

// Vehicle is what one vehicle did.
type Vehicle struct {
	// Steps are those that it drove, and Times when it entered each.
	Steps []dispatch.Step
	Times []float64
	// Finish is when it last moved, or 0 if it never did.
	Finish, Served float64
	Tasks, Refills int
	// If it took its planned break, that was at BreakTime, after BreakAfter steps.
	TookBreak  bool
	BreakTime  float64
	BreakAfter int
}

// play is the state of the world that the shift's vehicles report from.
type play struct {
	shift    *dispatch.Shift
	drivers  []driver
	commands []dispatch.Command
	// left has the tasks that the play has served some of.
	left map[roads.Task]work
	now  float64
}

// work is what is left of a task: its demand, and the share of its serve cost.
type work struct{ demand, share float64 }

// Play changes the shift, whose vehicles must have no horizon. It returns early if the context ends.
func Play(ctx context.Context, s *dispatch.Shift, c Config) ([]Vehicle, error) {
	p := &play{shift: s, commands: c.Commands, left: map[roads.Task]work{}, now: max(c.From, s.Books().Time)}
	for i := range dispatch.VehicleIndex(s.Vehicles()) {
		p.drivers = append(p.drivers, newDriver(i, s.Vehicle(i), p.now))
	}
	unfinished := func(t roads.Task) bool { return s.Task(t).Unfinished() }
	for more := true; more && !s.Finished() && (len(c.Until) == 0 || slices.ContainsFunc(c.Until, unfinished)); {
		err := ctx.Err()
		if err == nil {
			more, err = p.advance()
		}
		if err != nil {
			return nil, err
		}
	}
	out := make([]Vehicle, len(p.drivers))
	for i := range p.drivers {
		out[i] = p.drivers[i].record
	}
	return out, nil
}

// advance does the next thing that is due, and reports false if nothing more can happen.
func (p *play) advance() (bool, error) {
	var next *driver
	due := math.Inf(1)
	for i := range p.drivers {
		if d := &p.drivers[i]; !d.waiting && d.time < due {
			next, due = d, d.time
		}
	}
	switch ending := p.shift.Books().Ending; {
	case len(p.commands) > 0 && p.commands[0].Time <= min(due, p.shift.Deadline()) && (next != nil || !ending):
		c := p.commands[0]
		p.commands = p.commands[1:]
		return true, p.command(c)
	case next != nil:
		p.now = max(p.now, due)
		return true, p.act(next)
	case !ending:
		// Work is left that nobody can do, and the shift would wait for it.
		return true, p.command(dispatch.Command{Type: dispatch.EndShift})
	}
	return false, p.command(dispatch.Command{Type: dispatch.EndShift, Force: true})
}

func (p *play) command(c dispatch.Command) error {
	p.now = max(p.now, c.Time)
	c.Time = p.now
	out, err := p.shift.Command(&c)
	p.deliver(out)
	return err
}

func (p *play) deliver(instructions []dispatch.Instruction) {
	for _, in := range instructions {
		p.drivers[in.Vehicle].obey(in, p.now)
	}
}
