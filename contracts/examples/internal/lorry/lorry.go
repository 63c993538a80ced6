// Package lorry is a vehicle's side of the protocol, whatever carries it. Only its driving is
// pretended: that takes no time, and every street holds the same amount.
package lorry

import (
	"cmp"
	"flag"
	"fmt"
	"strings"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
)

// Patience is how long an event may go unanswered before it is sent again.
const Patience = 2 * time.Second

// Lorry has at most one event unanswered at a time.
type Lorry struct {
	Shift, ID string

	node, arrivedBy string
	capacity, holds float64
	load            float64
	taken           map[string]float64 // by task

	boot     uint64
	last     contracts.Event
	answered bool
	heard    uint64 // the highest seq of an instruction
	orders   contracts.Instruction
}

// FromFlags declares the flags that describe a lorry. It is ready once they are parsed.
func FromFlags() *Lorry {
	// The boot tells the dispatcher that this program counts its events from 1 again.
	l := &Lorry{boot: uint64(time.Now().UnixMilli()), taken: map[string]float64{}, answered: true}
	flag.StringVar(&l.Shift, "shift", "mon", "id of the shift")
	flag.StringVar(&l.ID, "vehicle", "v1", "id of this vehicle")
	flag.StringVar(&l.node, "at", "yard", "the junction where it stands")
	flag.Float64Var(&l.capacity, "capacity", 10, "what it can carry")
	flag.Float64Var(&l.holds, "holds", 4, "what each street turns out to hold")
	return l
}

// Finished says that its shift is over.
func (l *Lorry) Finished() bool { return l.orders.Action == contracts.Finish }

// Unanswered returns the event to send again, if there is one.
func (l *Lorry) Unanswered() (contracts.Event, bool) { return l.last, !l.answered }

// Greet returns the event to send on connecting. A new vehicle_idle signs on, or makes up for
// a call-out that was missed while standing by.
func (l *Lorry) Greet() contracts.Event {
	if !l.answered {
		return l.last
	}
	return l.report(contracts.Event{Type: contracts.VehicleIdle})
}

// Obey takes in an instruction. If it then drives, it returns the event to send.
func (l *Lorry) Obey(in contracts.Instruction) (contracts.Event, bool) {
	if in.Shift != l.Shift || in.Vehicle != l.ID {
		return contracts.Event{}, false
	}
	// An answer counts as one even if a later instruction has overtaken it.
	l.answered = l.answered || in.InReplyTo == l.last.Seq
	if in.Seq > l.heard && in.Action != contracts.Continue {
		l.heard, l.orders = in.Seq, in
		fmt.Println(l.ID, "is told:", strings.TrimSpace(string(in.Action)+" "+in.Task))
		if in.Action == contracts.Refill && len(in.Path) == 0 {
			l.load = 0 // where it stands
		}
	}
	if !l.answered || l.orders.Action == contracts.StandBy || l.Finished() {
		return contracts.Event{}, false
	}
	return l.report(l.drive()), true
}

// drive follows the path until there is something to report. A stop has no path.
func (l *Lorry) drive() contracts.Event {
	if l.orders.Action == contracts.TakeBreak {
		return contracts.Event{Type: contracts.BreakEnd} // a real driver first rests for l.orders.Duration
	}
	for len(l.orders.Path) > 0 {
		step := l.orders.Path[0]
		l.orders.Path, l.node, l.arrivedBy = l.orders.Path[1:], step.To, step.Edge
		var event contracts.Event
		own := l.orders.Action == contracts.Serve && len(l.orders.Path) == 0
		if step.Serve && (own || l.load < l.capacity) {
			event = l.serve(cmp.Or(step.Task, step.Edge), own)
		}
		if step.Refill {
			l.load = 0
		}
		if event.Task != "" {
			return event
		}
	}
	return contracts.Event{Type: contracts.VehicleIdle}
}

// serve takes what fits from a street, which is its own task or one on the way to refill.
func (l *Lorry) serve(task string, own bool) contracts.Event {
	left := l.holds - l.taken[task]
	served := min(left, l.capacity-l.load)
	l.taken[task] += served
	l.load += served
	event := contracts.Event{Type: contracts.VehicleIdle, Task: task, Served: served, ServedNothing: served == 0}
	if !own {
		event.Type, event.Completed = contracts.PartialServe, served == left
	} else if served < left {
		event.Type = contracts.RouteFailure
	}
	return event
}

func (l *Lorry) report(event contracts.Event) contracts.Event {
	event.Vehicle, event.Boot, event.Seq, event.Node = l.ID, l.boot, l.last.Seq+1, l.node
	// A path can pass a junction twice, and the street that it came by decides which turns are allowed.
	event.ArrivedBy = l.arrivedBy
	event.RemainingCapacity = new(l.capacity - l.load)
	l.last, l.answered = event, false
	fmt.Printf("%s reports: %s at %s\n", l.ID, event.Type, event.Node)
	return event
}
