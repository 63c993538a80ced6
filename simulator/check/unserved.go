package check

import (
	"fmt"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
)

// checkUnserved judges what was left when the last entry ended the shift.
func (a *audit) checkUnserved(last *contracts.Entry) error {
	var onDuty []*crew
	for _, c := range a.crews {
		if !c.off && !c.out && !c.released {
			return fmt.Errorf("the shift ends, but %s is not told to finish", c.ID)
		}
		if c.off && slices.ContainsFunc(last.Instructions, func(in contracts.Instruction) bool { return in.Vehicle == c.ID }) {
			onDuty = append(onDuty, c)
		}
	}
	for _, j := range a.jobs {
		i := slices.IndexFunc(a.Unserved, func(u contracts.Unserved) bool { return u.Task == j.id })
		switch {
		case j.open != (i >= 0):
			return fmt.Errorf("task %s: unfinished is %v, but listed as unserved is %v", j.id, j.open, i >= 0)
		case !j.open:
		case slices.ContainsFunc(onDuty, func(c *crew) bool { return a.canDo(c, j) }):
			return fmt.Errorf("task %s is given up, but could be done", j.id)
		case !a.holdsTrue(a.Unserved[i].Reason, j, onDuty):
			return fmt.Errorf("task %s: the reason %s is not true", j.id, a.Unserved[i].Reason)
		}
	}
	return nil
}

func (a *audit) holdsTrue(reason contracts.Reason, j *job, onDuty []*crew) bool {
	some := func(crews []*crew, test func(*crew, pass) bool) bool {
		return slices.ContainsFunc(crews, func(c *crew) bool {
			return slices.ContainsFunc(j.passes, func(p pass) bool { return !a.closed[p.edge.ID] && test(c, p) })
		})
	}
	// small is the fleet as it would be if every vehicle fitted every street.
	var small []*crew
	for _, c := range a.crews {
		small = append(small, &crew{Vehicle: c.Vehicle, at: c.at, streets: a.streetsFor(size{})})
	}
	either := slices.Concat(a.crews, small)
	switch reason {
	case contracts.StreetClosed:
		return a.closed[j.passes[0].edge.ID]
	case contracts.Unreachable:
		return !some(either, (*crew).reaches)
	case contracts.NoWayBack:
		return some(either, (*crew).reaches) && !some(either, (*crew).thereAndBack)
	case contracts.NoVehicleFits:
		limited := slices.ContainsFunc(a.crews, func(c *crew) bool {
			return slices.ContainsFunc(c.streets.all, func(p pass) bool { return !c.streets.fits(p) || c.streets.accessOnly(p) })
		})
		return limited && some(small, (*crew).reaches) && !some(a.crews, (*crew).thereAndBack)
	case contracts.NoVehicle:
		return !some(onDuty, (*crew).thereAndBack)
	case contracts.NoRefillSite:
		return some(a.crews, func(c *crew, p pass) bool {
			_, before := c.streets.bestSites(c.at, c.End, false)
			for end := range c.streets.approaches(c.at, p) {
				if _, after := c.streets.bestSites(end, c.End, false); c.off && c.streets.dist(end, c.End) < never && before+after == never {
					return true
				}
			}
			return false
		})
	case contracts.OutOfTime:
		return some(a.crews, func(c *crew, p pass) bool {
			least, _ := c.streets.round(c.at, p, c.End)
			return c.off && c.ShiftLength > 0 && least < never
		})
	}
	return false
}

// reaches reports whether the vehicle could get into a street, from where it is or from its start.
func (c *crew) reaches(p pass) bool {
	return len(c.streets.approaches(c.at, p))+len(c.streets.approaches(place{node: c.Start}, p)) > 0
}

// thereAndBack reports whether the vehicle can get into a street, and home from it whichever way it came.
func (c *crew) thereAndBack(p pass) bool {
	ends := c.streets.approaches(c.at, p)
	for end := range ends {
		if c.streets.dist(end, c.End) == never {
			return false
		}
	}
	return len(ends) > 0
}
