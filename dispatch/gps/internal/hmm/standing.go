package hmm

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/arcfleet/arcfleet/dispatch/gps/internal/streets"
)

// cluster is the latest fixes that lie close together. Those of a vehicle that stands are averaged, or their
// jitter would be taken for driving to and fro.
type cluster struct {
	// centre is the mean of the fixes, and recent one that gives most weight to the last two.
	centre, recent r2.Vec
	count          int
	since          float64
}

// add takes a fix, and reports whether the vehicle has been standing, at the centre.
func (c *cluster) add(fix *Fix, noise float64) bool {
	const memory, standsAfter = 8, 8 // fixes, seconds
	// With much noise, a vehicle that serves at a crawl keeps within the cluster, but draws its latest fixes to one side.
	const leastDrift = 18 // metres
	c.recent = r2.Scale(0.5, r2.Add(c.recent, fix.At))
	drifts := c.count > 2 && streets.Distance(c.recent, c.centre) > max(1.2*noise, leastDrift)
	if c.count == 0 || drifts || streets.Distance(fix.At, c.centre) > 3*noise {
		*c = cluster{fix.At, fix.At, 1, fix.Time}
		return false
	}
	c.count = min(c.count+1, memory)
	c.centre = r2.Add(c.centre, r2.Scale(1/float64(c.count), r2.Sub(fix.At, c.centre)))
	return fix.Standing || c.count > 2 && fix.Time-c.since >= standsAfter
}
