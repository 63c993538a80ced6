package gps

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/gps/internal/hmm"
	"github.com/arcfleet/arcfleet/dispatch/gps/internal/streets"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// maxTrail is how many of the latest fixes are kept. The matcher is seldom further behind.
const maxTrail = 128

func (f *Follower) keepFix(fix hmm.Fix) {
	if len(f.trail) == maxTrail {
		f.trail = slices.Delete(f.trail, 0, maxTrail/4)
	}
	f.trail = append(f.trail, fix)
}

// turnedShort reports whether the vehicle is said to have turned round at an end of a leg that no fix came near.
// A driver who passes the mouth of a short dead end is still on the route, so the matcher takes it as driven.
func (f *Follower) turnedShort(before roads.Arc, leg, next *hmm.Leg) bool {
	g, back := f.streets.Graph, f.streets.Opposite(leg.Arc)
	return before == back && !f.cameNear(g.From(leg.Arc), leg.Time) || next.Arc == back && !f.cameNear(g.To(leg.Arc), next.Time)
}

// cameNear reports whether the vehicle can have been at a junction, between two fixes, at about a time.
func (f *Follower) cameNear(n roads.Node, time float64) bool {
	const lead = 60 // seconds
	if len(f.trail) == 0 || f.trail[0].Time > time && len(f.trail) < maxTrail/2 {
		return true // this follower has taken over since
	}
	for i := 1; i < len(f.trail); i++ {
		from, to := f.trail[i-1].At, f.trail[i].At
		if min(f.distance(from, n), f.distance(to, n)) < f.tolerance()+streets.Distance(from, to)/2 && f.trail[i].Time > time-lead {
			return true
		}
	}
	return false
}
