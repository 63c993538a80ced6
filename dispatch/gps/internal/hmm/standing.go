package hmm

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/arcfleet/arcfleet/dispatch/gps/internal/streets"
)

// cluster is the latest fixes that lie close together. Those of a vehicle that stands are averaged, or their
// jitter would be taken for driving to and fro.
type cluster struct {
	centre r2.Vec
	count  int
	since  float64
}

// add takes a fix, and reports whether the vehicle has been standing, at the centre.
func (c *cluster) add(fix *Fix, noise float64) bool {
	const memory, standsAfter = 8, 8 // fixes, seconds
	if c.count == 0 || streets.Distance(fix.At, c.centre) > 3*noise {
		*c = cluster{fix.At, 1, fix.Time}
		return false
	}
	c.count = min(c.count+1, memory)
	c.centre = r2.Add(c.centre, r2.Scale(1/float64(c.count), r2.Sub(fix.At, c.centre)))
	return fix.Standing || c.count > 2 && fix.Time-c.since >= standsAfter
}
