package complete

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
)

// timeInShift reads a shift's length, or a time into it. A plain number is in units of cost, unless it can only be hours.
func (c *completer) timeInShift(given string) (float64, error) {
	if x, err := ParseAmount(given); err != nil || !c.meansHours(x) {
		return c.cost(given)
	}
	c.guessOnce("a shift's length, or a time into it, that is a plain number up to 24 is read as hours: write its unit, as in 8h, to be sure")
	return c.cost(given + "h") // where costs are metres, the error has the map read again with speeds
}

// meansHours reports whether a number fits a day's hours, and makes no sense in units of cost. Nobody plans a shift of
// 8 seconds or metres on real streets, but one of 20 minutes may be meant, as may 20 of anything on a drawing.
func (c *completer) meansHours(x float64) bool {
	seconds, isTime := c.Network.SecondsPerCost()
	metres := c.opts.StreetMap && c.Network.CostUnit == "m"
	if x <= 0 || x > 24 || !metres && (!isTime || seconds >= 3600) {
		return false
	}
	return x < c.medianServeCost() || c.Network.Coordinates == contracts.LonLat && (metres || seconds == 1)
}

// breakLength is timeInShift for a break, which people give in minutes, or in hours up to 2.
func (c *completer) breakLength(given string) (float64, error) {
	x, err := ParseAmount(given)
	if seconds, isTime := c.Network.SecondsPerCost(); err == nil && isTime && seconds == 1 && x > 0 && x <= 120 {
		unit := "min"
		if x <= 2 {
			unit = "h"
		}
		c.guessOnce(fmt.Sprintf("a break of %g is read as %[1]g%s: write its unit to be sure", x, unit))
		given = fmt.Sprintf("%f%s", x, unit)
	}
	return c.cost(given)
}

// shiftLength is timeInShift, and warns of a plain number that was probably meant in another unit.
func (c *completer) shiftLength(given string) (float64, error) {
	length, err := c.timeInShift(given)
	if x, notPlain := ParseAmount(given); err != nil || notPlain != nil || length == 0 || length != x || c.warnedOfShift {
		return length, err
	}
	seconds, isTime := c.Network.SecondsPerCost()
	switch {
	case isTime && length*seconds < 1800:
		c.warn("a shift length of %s is only %.3g minutes: write its unit, as in 480min or 8h", given, length*seconds/60)
	case c.TimedByTags:
		c.warn("a shift length of %s is in seconds, as OpenStreetMap's tags give speeds: write its unit, as in 8h, or keep costs in metres with --field highway=-", given)
	case !isTime && length < c.medianServeCost():
		c.warn("a shift length of %s is in %s, like the costs, and is too short to serve most streets: for hours, write %[1]sh and give --drive-speed",
			given, cmp.Or(c.Network.CostUnit, "no stated unit"))
	default:
		return length, nil
	}
	c.warnedOfShift = true
	return length, nil
}

func (c *completer) medianServeCost() float64 {
	if c.median == nil {
		costs := []float64{0}
		for i := range c.Network.Edges {
			if e := &c.Network.Edges[i]; e.Required {
				costs = append(costs, *cmp.Or(e.ServeCost, &e.Cost))
			}
		}
		slices.Sort(costs)
		c.median = &costs[len(costs)/2]
	}
	return *c.median
}
