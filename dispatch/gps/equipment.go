package gps

import (
	"slices"
	"sort"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
)

// equipment is the readings of a vehicle's body since the last street that was reported.
type equipment struct {
	working, load readings
	// unconfirmed is the seconds that have been driven on streets to serve since a reading there said "working".
	unconfirmed float64
	// takenUntil is the time up to which an earlier follower has acted on the load.
	takenUntil float64
}

// readings are in order of time.
type readings []reading

type reading struct{ time, value float64 }

// These are the shares of a street's readings that must say "working". A lifter rests between bins, so less is
// asked of a street that the vehicle was sent to.
const workingIfSent, workingIfNotSent = 0.3, 0.7

// maxReadings bounds the memory of a vehicle that stands for hours.
const maxReadings = 2048

func (r *readings) add(time, value float64) {
	if len(*r) == maxReadings {
		*r = slices.Delete(*r, 0, maxReadings/2)
	}
	*r = append(*r, reading{time, value})
}

// until is how many readings are no later than a time.
func (r *readings) until(time float64) int {
	return sort.Search(len(*r), func(i int) bool { return (*r)[i].time > time })
}

func oneIf(on bool) float64 {
	if on {
		return 1
	}
	return 0
}

// noteEquipment takes a fix's readings. A load that reaches the capacity, or falls to nothing, stands for the driver's press.
func (f *Follower) noteEquipment(v *dispatch.VehicleState, fix *contracts.Fix) {
	if fix.Working != nil {
		f.equipment.working.add(f.fixTime, oneIf(*fix.Working))
	}
	if !isKnown(fix.Load) {
		return
	}
	const empty = 0.02 // of the capacity
	switch before, known := f.equipment.loadAt(f.fixTime); {
	case f.fixTime <= f.equipment.takenUntil:
	case *fix.Load >= v.Capacity && before < v.Capacity && v.Remaining > 0:
		f.presses.add(press{kind: contracts.PressFull, time: f.fixTime})
	case known && *fix.Load <= empty*v.Capacity && f.equipment.highestLoad() > 5*empty*v.Capacity:
		f.presses.add(press{kind: contracts.PressTipped, time: f.fixTime})
		f.equipment.load = f.equipment.load[:0]
	}
	f.equipment.load.add(f.fixTime, *fix.Load)
}

func (q *equipment) highestLoad() (load float64) {
	for _, r := range q.load {
		load = max(load, r.value)
	}
	return load
}

// workingBetween is the share of the readings between two times that say so, and how many there are.
func (q *equipment) workingBetween(from, to float64) (share float64, count int) {
	first, end := q.working.until(from), q.working.until(to)
	for i := first; i < end; i++ {
		share += q.working[i].value / float64(end-first)
	}
	return share, max(end-first, 0)
}

// workingAround is workingBetween with the readings on either side, and the mean seconds between them all.
func (q *equipment) workingAround(from, to float64) (share, apart float64) {
	around := q.working[max(q.working.until(from)-1, 0):min(q.working.until(to)+1, len(q.working))]
	for _, r := range around {
		share += r.value / float64(len(around))
	}
	return share, (max(around[len(around)-1].time, to) - min(around[0].time, from)) / float64(max(len(around)-1, 1))
}

// served reports whether a street that was driven between two times counts as served. Readings within margin
// seconds of either time may belong to another street.
func (q *equipment) served(from, to, margin float64, sent bool) bool {
	const often = 2.5 // seconds
	if len(q.working) == 0 {
		return sent
	}
	share, count := q.workingBetween(from+margin, to-margin)
	around, apart := q.workingAround(from-margin, to+margin)
	if sent && around > 0 {
		q.unconfirmed = 0
	} else if sent {
		q.unconfirmed += to - from
	}
	switch {
	case count > 0:
		return share >= workingIfNotSent || sent && share >= workingIfSent
	case sent:
		// The street is so short that it may have been served between two readings.
		return around > 0 || apart > often && q.unconfirmed < 2*apart
	default:
		return around > 0.99 && apart <= often
	}
}

// loadAt is the load at a time. It rises evenly between two readings.
func (q *equipment) loadAt(time float64) (load float64, known bool) {
	const stale = 120 // seconds
	i := q.load.until(time)
	if i == 0 {
		return 0, false
	}
	before := q.load[i-1]
	if i < len(q.load) && q.load[i].value > before.value {
		after := q.load[i]
		return before.value + (after.value-before.value)*(time-before.time)/(after.time-before.time), true
	}
	return before.value, time-before.time < stale
}

func (q *equipment) forgetBefore(time float64) {
	for _, r := range []*readings{&q.working, &q.load} {
		*r = slices.Delete(*r, 0, max(r.until(time)-1, 0))
	}
}
