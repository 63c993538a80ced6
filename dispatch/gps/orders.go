package gps

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/gps/internal/hmm"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// orders remembers the streets that a vehicle was lately told to serve. The matcher is behind the vehicle, so a
// route may change after the driver has served streets of it and before they are reported.
type orders struct{ list []order }

type order struct {
	arc roads.Arc
	// until is the last time at which the arc was on the route.
	until float64
}

// note takes the route that the driver has at some time.
func (o *orders) note(v *dispatch.VehicleState, now float64) {
	const memory = 600 // seconds
	o.list = slices.DeleteFunc(o.list, func(old order) bool { return old.until < now-memory })
	for _, step := range v.Path {
		if !step.Serve {
			continue
		}
		if i := slices.IndexFunc(o.list, func(old order) bool { return old.arc == step.Arc }); i >= 0 {
			o.list[i].until = now
		} else {
			o.list = append(o.list, order{step.Arc, now})
		}
	}
}

// wasToServe reports whether the driver had the order to serve a street on entering it.
func (o *orders) wasToServe(leg *hmm.Leg) bool {
	return slices.ContainsFunc(o.list, func(old order) bool { return old.arc == leg.Arc && leg.Time <= old.until })
}
