package gpsfleet

import (
	"math"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

const metresPerDegree = 111_195

// sender is the phone in the cab.
type sender struct {
	// nextFix is +Inf once the lorry has finished.
	nextFix, gapEnds float64
	// fixes and presses wait to be sent, and pressed says that a press has just been made.
	fixes   []contracts.Fix
	presses []contracts.Press
	pressed bool
}

func (l *lorry) now() time.Time {
	return l.f.start.Add(time.Duration(l.time * float64(time.Second))).Truncate(time.Millisecond)
}

// press has the driver press a button. edge may be roads.None.
func (l *lorry) press(kind contracts.PressType, edge roads.Edge, reason string) {
	p := contracts.Press{At: l.now(), Type: kind, Reason: reason}
	if edge != roads.None {
		p.Edges = []string{l.f.g.EdgeID(edge)}
	}
	l.presses, l.pressed = append(l.presses, p), true
}

// report takes a fix, sends what waits, and follows the answer. A phone takes a fix at a press too.
func (l *lorry) report() error {
	f, interval := l.f, l.f.receiver.Interval.Seconds()
	if l.pressed = false; l.time >= l.nextFix {
		if l.nextFix += interval; l.time >= l.gapEnds && l.streets > 0 && l.happens(f.receiver.Gaps*interval/3600) {
			l.gapEnds = l.time + 20 + 70*l.random.Float64()
		}
	}
	if l.time >= l.gapEnds {
		l.fixes = append(l.fixes, l.fix())
		f.outcome.Fixes++
	}
	if len(l.presses) == 0 {
		if len(l.fixes) == 0 {
			return nil
		}
		if l.happens(f.setup.Drivers.Late) {
			f.outcome.Lapses.LateReports++
			return nil
		}
	}
	route, err := f.dispatcher.Report(l.index, l.fixes, l.presses)
	if err == nil && l.happens(f.setup.Drivers.Repeat) {
		f.outcome.Lapses.RepeatedReports++
		route, err = f.dispatcher.Report(l.index, l.fixes, l.presses)
	}
	if l.fixes, l.presses = nil, nil; err != nil {
		return err
	}
	if err := l.follow(&route); err != nil {
		return err
	}
	if route.Status == contracts.RouteFinished && len(l.plan) == 0 && l.time >= l.busyUntil && (l.street.ended || l.streets == 0) {
		l.nextFix = math.Inf(1)
	}
	return nil
}

func (l *lorry) fix() contracts.Fix {
	f, s, driven := l.f, &l.street, 1.0
	if l.time < s.left {
		driven = (l.time - s.entered) / (s.left - s.entered)
	}
	var at contracts.Point
	if s.arc != roads.None {
		at = f.m.PointOn(s.arc, driven*f.m.Length(s.arc.Edge()))
	} else if start := f.g.Network().Nodes[l.node].At; start != nil {
		at = *start
	}
	fix := contracts.Fix{
		At: l.now(), Lat: at[1] + f.receiver.Noise*l.random.NormFloat64()/metresPerDegree,
		Lon: at[0] + f.receiver.Noise*l.random.NormFloat64()/(metresPerDegree*math.Cos(at[1]*math.Pi/180)),
	}
	if f.receiver.Equipment {
		fix.Working, fix.Load = new(s.serve && driven < 1), new(max(l.Capacity-l.room-(1-driven)*s.takes, 0))
	}
	return fix
}
