package complete

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// ErrNotTimes is in the error about a duration that was given for a network whose costs are not times.
var ErrNotTimes = errors.New("is a time, but the network's costs are in")

// setSpeed turns every cost that the file gave as a length into seconds. It comes before the options
// that give costs, so those are in seconds too.
func (c *completer) setSpeed() error {
	n, speed := c.Network, c.opts.DriveSpeed
	metres, isLength := value.MetresPer(cmp.Or(value.Unit(n.CostUnit), n.CostUnit))
	_, isTime := n.SecondsPerCost()
	switch {
	case c.Timed:
		return nil
	case speed == 0 && c.opts.ServeSpeed > 0:
		return errors.New("--serve-speed needs --drive-speed")
	case speed == 0:
		return nil
	case isTime:
		return fmt.Errorf("--drive-speed is for costs that are lengths, and the network's are already times, in %s: leave it out", n.CostUnit)
	case n.CostUnit == "":
		metres = 1
		c.guess("the costs are in no stated unit, so --drive-speed takes them for metres")
	case !isLength:
		return fmt.Errorf("--drive-speed is for costs that are lengths, and the network's are in %.40q", n.CostUnit)
	}
	seconds := func(length, speed float64) float64 { return rounded(length*metres/speed, 6, math.Round) }
	convert := func(costs ...*float64) {
		for _, cost := range costs {
			if cost != nil {
				*cost = seconds(*cost, speed)
			}
		}
	}
	for i := range n.Edges {
		e := &n.Edges[i]
		if e.ServeCost != nil || e.Required && c.opts.ServeSpeed > 0 {
			e.ServeCost = new(seconds(*cmp.Or(e.ServeCost, &e.Cost), cmp.Or(c.opts.ServeSpeed, speed)))
		}
		convert(&e.Cost, e.CostSD)
	}
	for i := range n.Turns {
		convert(&n.Turns[i].Cost)
	}
	if t := n.TurnCosts; t != nil {
		convert(&t.Nearside, &t.Offside, &t.UTurn)
	}
	for i := range n.RefillSites {
		convert(&n.RefillSites[i].Cost)
	}
	for i := range n.Vehicles {
		v := &n.Vehicles[i]
		convert(&v.ShiftLength, &v.Break.Length, &v.Break.Earliest, &v.Break.Latest)
	}
	convert(&n.ShiftLength, &n.Break.Length, &n.Break.Earliest, &n.Break.Latest)
	n.CostUnit = "s"
	if c.opts.ServeSpeed == 0 {
		c.guess("costs are seconds at %.3g km/h, also while serving: --serve-speed sets that apart", speed*3.6)
	}
	return nil
}
