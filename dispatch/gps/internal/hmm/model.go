package hmm

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// The costs are negative logarithms of likelihoods. A path costs its length, so that of two
// which fit the fixes alike the shorter wins, plus a price for each unusual thing that it does.
const (
	perMetre = 0.07
	// A side street that is entered and left again has two turns to pay for, which jitter seldom does.
	uTurnCost = 5.0
	// A fix well behind a vehicle is more likely a U-turn than noise.
	backwardsPerMetre = 0.4
	// Driving against a one-way street is dearer than the other carriageway, and cheaper than leaving the map.
	wrongWayCost, wrongWayPerMetre = 4.0, 0.05
	// offMapCost is paid on leaving the map and again on coming back.
	offMapCost, offMapPerMetre, offMapPerFix = 8.0, 0.08, 4.0
	// outlierCost is the price of ignoring a fix, which a path may do maxOutliers times running, each dearer than the last.
	outlierCost = 9.0
	// leaveRouteCost is paid once, so fixes that keep to another street soon outweigh it.
	leaveRouteCost = 6.0
	// A bend or dead end of the route is nearly free if there was time to drive it, and dear if not.
	timelyDetourPerMetre, hastyDetourPerMetre = 0.01, 0.35
	headingCost                               = 1.0

	// Hypotheses that cost beam more than the best are dropped, and those within margin of it must agree on a street to settle it.
	beam, margin = 18.0, 7.0
	// against is how much better another way must fit the fixes, to make a street of the route a guess.
	against = 1.5
	// strayMargin is how much better than the route the best path must be, for the vehicle to have left it.
	strayMargin = 1.0
	// maxLag is the seconds of driving after which the best hypothesis settles a street alone.
	maxLag = 30.0

	// minNoise, in metres, allows for the road's width and the map's own error.
	minNoise = 5.0
	// Fixes less than independentAfter seconds apart share most of their error, so each counts for less.
	independentAfter = 3.0
)

const (
	maxOutliers   = 2
	maxHypotheses = 24
	maxSpots      = 20
	maxNoise      = 30
	// maxHasty is the metres by which a route may be too long for the time, and still be taken as driven.
	maxHasty = 30
	// topSpeed is in m/s.
	topSpeed = 60
	// There is a gap between fixes that are minGap seconds apart, and twice as far as usual. No more than maxInterval is usual.
	minGap, maxInterval = 20, 35
)

// observation is a fix as the search sees it.
type observation struct {
	Fix
	// elapsed is the seconds since the last fix that was used.
	elapsed       float64
	noise, weight float64
}

func (o *observation) radius() float64 { return 30 + 3*o.noise }

// miss is the cost of being some metres from the fix. It is Student's t with four degrees of
// freedom, since reflections off buildings make large errors far more common than a normal curve allows.
func (o *observation) miss(metres float64) float64 {
	z := metres / o.noise
	return o.weight * 2.5 * math.Log(1+z*z/4)
}

// turned is the cost of driving in a direction, given the fix's heading.
func (o *observation) turned(direction r2.Vec) float64 {
	if o.Heading == (r2.Vec{}) {
		return 0
	}
	return o.weight * headingCost * (1 - r2.Dot(direction, o.Heading))
}
