package gps

import (
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/gps/internal/hmm"
	"github.com/arcfleet/arcfleet/dispatch/gps/internal/streets"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

const (
	// horizon is the seconds of route that the SCP keeps ahead: the 60 that a driver needs, and the matcher's lag.
	horizon = 90
	// maxEarly is how many seconds before its shift a vehicle may sign on.
	maxEarly = 3 * 3600
	// strayFor is the seconds for which the fixes must cast doubt on a vehicle's route before it gets a new one.
	strayFor = 2
)

// Follower turns one vehicle's fixes and its driver's presses into the events that a vehicle which knew its
// junctions would have sent. It only reads the shift. After each Observe or Press, the caller applies what
// Next gives until it gives no more. It is not safe for concurrent use.
//
// A Follower holds nothing that must be stored. A new one, given the shift and the vehicle's fixes from
// its last event on, derives no event twice and misses none. Given only new fixes, it sees a gap.
type Follower struct {
	m              *Map
	streets        *streets.Map
	vehicle        dispatch.VehicleIndex
	start          time.Time
	secondsPerCost float64

	matcher *hmm.Matcher
	// legs are the settled streets whose end has not been reported. The last is the one that the vehicle is on,
	// and its Arc is roads.None off the map or at the junction where matching began.
	legs []hmm.Leg
	// told says that the SCP has been told of the last leg, which is off the route.
	told bool
	// previous is the street of the leg before the first.
	previous roads.Arc
	// partial is a street that the vehicle left before its end, and may come back to.
	partial partialStreet
	// trail is the latest fixes, oldest first.
	trail []hmm.Fix
	// route is the memory for the arcs that the matcher expects.
	route []roads.Arc
	// node and steps are what the shift should say of the vehicle. If it does not, somebody else has moved it.
	node  roads.Node
	steps int

	// now is the time of the last fix or press, and fixTime that of the last fix, in seconds from start.
	now, fixTime float64
	// strayedAt and nearEndAt are the times since which its route has been in doubt, and it has been at its end, or +Inf.
	strayedAt, nearEndAt float64
	position             contracts.Position
	seen                 bool

	orders    orders
	equipment equipment
	presses   presses
	backlog   backlog
}

// NewFollower follows a vehicle of a shift whose time 0 is start.
func NewFollower(m *Map, vehicle dispatch.VehicleIndex, start time.Time) *Follower {
	f := &Follower{m: m, streets: m.streets, vehicle: vehicle, start: start, secondsPerCost: 1, fixTime: math.Inf(-1), now: math.Inf(-1)}
	if seconds, isTime := m.streets.Graph.Network().SecondsPerCost(); isTime {
		f.secondsPerCost = seconds
	}
	return f
}

// Observe takes a fix. Its error, one of this package's, says why the fix does not move the vehicle. A late
// one may still lead to events. Fixes that arrive together must be given in order of time.
func (f *Follower) Observe(s *dispatch.Shift, fix contracts.Fix) error {
	at, err := f.m.project(&fix, fix.At.Sub(f.start).Seconds())
	if err != nil {
		return err
	}
	v := s.Vehicle(f.vehicle)
	if at.Time < -maxEarly {
		return ErrEarly
	}
	if f.catchUp(v); at.Time < f.fixTime {
		f.fillGap(&fix)
		return ErrLate
	} else if at.Time == f.fixTime {
		return ErrRepeated
	}
	f.now, f.fixTime = max(f.now, at.Time), at.Time
	f.orders.note(v, f.now)
	f.noteEquipment(v, &fix)
	f.backlog.note(v, &fix)
	f.keepFix(at)
	switch {
	case v.Activity == dispatch.Expected:
		f.place(v, at)
	case len(v.Path) == 0 && v.Activity != dispatch.OnBreak && f.distance(at.At, v.Node) < 2*f.tolerance():
		// Jitter must not carry a vehicle that waits at a junction into a street.
		f.startAt(v.Node, at.Time)
	default:
		f.match(v, at)
	}
	f.locate(v, &fix, at.At)
	return nil
}

// catchUp starts again from the vehicle's last event, if that was not this follower's.
func (f *Follower) catchUp(v *dispatch.VehicleState) {
	if f.matcher != nil && v.Node == f.node && v.Steps == f.steps {
		return
	}
	f.matcher, f.node, f.steps, f.orders = hmm.New(f.streets), v.Node, v.Steps, orders{noted: math.Inf(-1)}
	reported := math.Inf(-1)
	if v.Activity != dispatch.Expected && v.Time > 0 {
		reported = v.Time * f.secondsPerCost
	}
	f.startAt(v.Node, max(reported, -maxEarly))
	const rounding = 0.001
	f.now, f.fixTime, f.equipment.takenUntil = max(f.now, reported), max(f.fixTime, reported), reported+rounding
}

// startAt forgets the path so far, and puts the vehicle at a junction that it may leave in any direction.
func (f *Follower) startAt(n roads.Node, time float64) {
	f.matcher.StartAt(n, time)
	f.legs, f.node = append(f.legs[:0], hmm.Leg{Arc: roads.None, Time: time}), n
	f.strayedAt, f.nearEndAt = math.Inf(1), math.Inf(1)
}

// place finds a vehicle that is signing on. One fix does not show which way it faces, so it is put at a
// junction if one is near.
func (f *Follower) place(v *dispatch.VehicleState, fix hmm.Fix) {
	near := max(2*f.tolerance(), 2*fix.Accuracy)
	// The noise is not known yet, and the vehicle is more likely at its start than at a junction close by.
	if f.startAt(v.Node, fix.Time); f.distance(fix.At, v.Node) < 1.5*near {
		return
	}
	f.matcher = hmm.New(f.streets)
	f.legs, f.told = f.matcher.Flush(f.matcher.Add(f.legs[:0], fix)), false
	if arc, g := f.current().Arc, f.streets.Graph; arc != roads.None {
		n := g.From(arc)
		if f.distance(fix.At, g.To(arc)) < f.distance(fix.At, n) {
			n = g.To(arc)
		}
		if f.distance(fix.At, n) < near {
			f.startAt(n, fix.Time)
		}
	}
}

func (f *Follower) match(v *dispatch.VehicleState, fix hmm.Fix) {
	f.route = f.route[:0]
	behind, joined := f.stepsEntered(v)
	if joined {
		for _, step := range v.Path[behind:] {
			f.route = append(f.route, step.Arc)
		}
	}
	f.matcher.Expect(f.route, behind == 0)
	f.settle(f.matcher.Add(f.legs, fix))

	best := f.matcher.Estimate()
	if f.arrives(v, &best) {
		return
	}
	if !best.MayHaveStrayed || best.Arc == roads.None || len(v.Path) == 0 {
		f.strayedAt = math.Inf(1)
	} else if f.strayedAt = min(f.strayedAt, fix.Time); best.Strayed && fix.Time-f.strayedAt >= strayFor || best.SurelyStrayed && f.current().Arc != roads.None {
		// A new route must begin where the vehicle is, not where the matcher was last sure of it.
		f.settle(f.matcher.Flush(f.legs))
		f.strayedAt = math.Inf(1)
	}
}

// settle takes the legs with those that the matcher has added.
func (f *Follower) settle(legs []hmm.Leg) {
	f.legs, f.told = legs, f.told && len(legs) == len(f.legs)
}

// current is the last street that the vehicle is known to have entered.
func (f *Follower) current() *hmm.Leg { return &f.legs[len(f.legs)-1] }

// stepsEntered is 1 if the current leg is the path's first step, and 0 if it leads there. If neither, joined is false.
func (f *Follower) stepsEntered(v *dispatch.VehicleState) (steps int, joined bool) {
	arc := f.current().Arc
	if len(v.Path) > 0 && v.Path[0].Arc == arc {
		return 1, true
	}
	return 0, arc == roads.None || f.streets.Graph.To(arc) == v.Node
}

// tolerance is the metres within which the fixes cannot tell two places apart.
func (f *Follower) tolerance() float64 { return 2.5 * f.matcher.Noise() }

func (f *Follower) distance(p r2.Vec, n roads.Node) float64 {
	return streets.Distance(p, f.streets.Node(n))
}

func (f *Follower) locate(v *dispatch.VehicleState, fix *contracts.Fix, at r2.Vec) {
	best := f.matcher.Estimate()
	f.position, f.seen = contracts.Position{At: fix.At, Lon: fix.Lon, Lat: fix.Lat, OffRoute: best.Strayed && len(v.Path) > 0}, true
	if best.Arc != roads.None {
		f.position.Edge, f.position.Offset = f.streets.Graph.EdgeID(best.Arc.Edge()), streets.Distance(at, best.At)
		if f.current().Arc != roads.None || len(best.Legs) > 0 {
			ahead := r2.Sub(f.streets.At(best.Arc, best.Along+2), f.streets.At(best.Arc, best.Along-2))
			f.position.Heading = new(math.Mod(math.Atan2(ahead.X, ahead.Y)*180/math.Pi+360, 360))
		}
	}
	if isKnown(fix.Heading) && *fix.Heading > 0 {
		f.position.Heading = new(math.Mod(*fix.Heading, 360))
	}
}

// Position is where the vehicle was last seen. ok is false before its first usable fix.
func (f *Follower) Position() (p contracts.Position, ok bool) { return f.position, f.seen }
