package gps

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// orders remembers when a driver was told to serve each street. The matcher is behind the vehicle, so a route
// may gain a street that the driver is already on, or lose one that the driver has served.
type orders struct {
	list []order
	// noted is when the route was last looked at.
	noted float64
	// outdated says that the driver has pressed a button, and so goes by the new route alone.
	outdated bool
}

type order struct {
	// after is the street before arc on the route. It is roads.None once arc is the next to serve, which the
	// driver may reach by any way.
	arc, after roads.Arc
	// since and until are the times between which the driver had the order.
	since, until float64
}

// note takes the route that the driver has had since the last note.
func (o *orders) note(v *dispatch.VehicleState, now float64) {
	const memory = 600 // seconds
	first := true
	for i, step := range v.Path {
		if !step.Serve {
			continue
		}
		j := slices.IndexFunc(o.list, func(old order) bool { return old.arc == step.Arc && old.until >= o.noted })
		if j < 0 {
			j, o.list = len(o.list), append(o.list, order{arc: step.Arc, since: o.noted})
		}
		if o.list[j].until, o.list[j].after = now, roads.None; !first {
			o.list[j].after = v.Path[i-1].Arc
		}
		first = false
	}
	o.list = slices.DeleteFunc(o.list, func(old order) bool {
		return old.until < now-memory || o.outdated && !slices.ContainsFunc(v.Path, func(s dispatch.Step) bool { return s.Serve && s.Arc == old.arc })
	})
	o.noted, o.outdated = now, false
}

// wasToServe reports whether the driver had the order to serve an arc that was driven between two times, after
// another. A driver who happens on a later street of the route by a wrong turning is not serving it.
func (o *orders) wasToServe(arc, after roads.Arc, entered, left float64) bool {
	const reaction = 2 // seconds
	return !o.outdated && slices.ContainsFunc(o.list, func(old order) bool {
		return old.arc == arc && (old.after == roads.None || old.after == after) && old.since <= entered+(left-entered)/4+reaction && entered <= old.until
	})
}
