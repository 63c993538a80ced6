//go:build ignore

package gps

import (
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
)

// Follower turns one vehicle's fixes and its driver's presses into the events that a vehicle which knew its
// junctions would have sent. It only reads the shift. After each Observe or Press, the caller applies what
// Next gives until it gives no more.
//
// A Follower holds nothing that must be stored. A new one, given the shift and the vehicle's fixes from a
// little before its last event, derives no event twice and misses none.
type Follower struct{}

// NewFollower follows a vehicle of a shift whose time 0 is start.
func NewFollower(m *Map, vehicle dispatch.VehicleIndex, start time.Time) *Follower {
	return &Follower{}
}

// Observe takes a fix. Its error says why the fix is of no use (late, repeated, too inaccurate, far from the
// map), and nothing has then changed.
func (f *Follower) Observe(s *dispatch.Shift, fix contracts.Fix) error { return nil }

// Press takes a driver's report, after the fixes that came before it. Its only error is a *contracts.FieldError.
func (f *Follower) Press(s *dispatch.Shift, p contracts.Press) error { return nil }

// Next is the next event to apply, with its Time set. It must be applied before Next is called again.
func (f *Follower) Next(s *dispatch.Shift) (e dispatch.Event, ok bool) { return e, false }

// Position is where the vehicle was last seen. ok is false before its first usable fix.
func (f *Follower) Position() (p contracts.Position, ok bool) { return p, false }
