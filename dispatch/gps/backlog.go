package gps

import (
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

const (
	// Fixes further apart than maxSpacing leave a gap.
	maxSpacing = 20 * time.Second
	maxBacklog = 4096
)

// backlog is the latest gap between fixes. Some trackers send where they are as soon as they have a signal, and
// what they stored only afterwards. Those fixes are too late to move the vehicle, but they show what it served.
type backlog struct {
	// last is the last fix that was used.
	last contracts.Fix
	// fixes are in order of time, from the one before the gap to the one after it.
	fixes []contracts.Fix
	// sent is the arcs that the driver was to serve, and served those that have yet to be reported.
	sent, served []roads.Arc
}

// note takes a fix that is in time.
func (b *backlog) note(v *dispatch.VehicleState, fix *contracts.Fix) {
	if !b.last.At.IsZero() && fix.At.Sub(b.last.At) > maxSpacing {
		b.fixes, b.sent = append(b.fixes[:0], b.last, *fix), b.sent[:0]
		for _, step := range v.Path {
			if step.Serve {
				b.sent = append(b.sent, step.Arc)
			}
		}
	}
	b.last = *fix
}

// fillGap takes a late fix. Once the gap is closed, its fixes are matched by themselves.
func (f *Follower) fillGap(fix *contracts.Fix) {
	b := &f.backlog
	i, repeated := slices.BinarySearchFunc(b.fixes, fix.At, func(old contracts.Fix, at time.Time) int { return old.At.Compare(at) })
	if repeated || i == 0 || i == len(b.fixes) || len(b.fixes) == maxBacklog {
		return
	}
	b.fixes = slices.Insert(b.fixes, i, *fix)
	for i := range len(b.fixes) - 1 {
		if b.fixes[i+1].At.Sub(b.fixes[i].At) > maxSpacing {
			return
		}
	}
	for _, p := range f.m.Match(b.fixes).Passes {
		length := f.streets.Length(p.Arc)
		slack, sent := f.slack(length), slices.Contains(b.sent, p.Arc)
		worked := p.Working >= workingIfNotSent || sent && (p.Working >= workingIfSent || p.Working == dispatch.Unknown)
		if worked && p.From <= slack && length-p.To <= slack && !p.Guessed {
			b.served = append(b.served, p.Arc)
		}
	}
	b.fixes = b.fixes[:0]
}

// nextOfBacklog reports a street that was served in a gap, if it is still unfinished.
func (f *Follower) nextOfBacklog(s *dispatch.Shift) (e dispatch.Event, ok bool) {
	v, t := s.Vehicle(f.vehicle), s.Graph().TaskOf(f.backlog.served[0])
	if f.backlog.served = f.backlog.served[1:]; !s.Task(t).Unfinished() || v.Activity == dispatch.OnBreak {
		return e, false
	}
	e = f.fromHere(s, dispatch.VehicleIdle)
	if e.Task = t; s.Task(t).Holder == f.vehicle {
		f.enter(s, &e) // it was being sent back there
	}
	return e, true
}
