package check

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
)

func (a *audit) timeLeft(c *crew) float64 {
	if c.ShiftLength == 0 {
		return never
	}
	return c.ShiftLength - (a.now - c.since)
}

func (c *crew) full() bool { return c.remaining >= c.Capacity }

func (c *crew) fits(j *job) bool { return j.expect+slack <= c.remaining }

func (j *job) class() int { return cmp.Or(j.priority, contracts.MaxPriority+1) }

func (a *audit) waiting(j *job) bool {
	return j.open && j.pin == nil && !slices.ContainsFunc(a.crews, func(c *crew) bool { return c.kept == j })
}

// canTake reports whether the vehicle has the time to go straight to a task.
func (a *audit) canTake(c *crew, j *job) bool {
	return c.hasTime(c.at, j, a.timeLeft(c))
}

func (c *crew) hasTime(from place, j *job, timeLeft float64) bool {
	return slices.ContainsFunc(j.passes, func(p pass) bool {
		_, need := c.streets.round(from, p, c.End)
		return need+slack < timeLeft
	})
}

// canDo reports whether the vehicle could work on a task, now or after a refill at
// whichever of the best sites it is sent to.
func (a *audit) canDo(c *crew, j *job) bool {
	if c.full() {
		return a.canTake(c, j)
	}
	if c.fits(j) && a.canTake(c, j) {
		return true
	}
	sites, cost := c.streets.bestSites(c.at, c.End, false)
	return len(sites) > 0 && !slices.ContainsFunc(sites, func(site string) bool {
		return !c.hasTime(place{node: site}, j, a.timeLeft(c)-cost)
	})
}

// dropPins allows a pin to lapse only if its vehicle cannot do the task.
func (a *audit) dropPins(changes []contracts.TaskState) error {
	for _, t := range changes {
		if j := a.job[t.ID]; j != nil && j.pin != nil && !t.Pinned {
			if a.canDo(j.pin, j) {
				return fmt.Errorf("the pin of %s to %s is dropped, though it could be honoured", j.id, j.pin.ID)
			}
			j.pin = nil
		}
	}
	return nil
}

// checkChoice judges a task that a vehicle has just taken, against those that were free. goals are those that
// it may have been heading for.
func (a *audit) checkChoice(c *crew, free, goals []*job) error {
	if c.holds == nil || c.holds.pin != nil {
		return nil
	}
	if i := slices.IndexFunc(a.jobs, func(j *job) bool { return j.pin == c }); i >= 0 {
		return fmt.Errorf("%s takes %s before %s, which is pinned to it", c.ID, c.holds.id, a.jobs[i].id)
	}
	if a.OnTheWay && slices.ContainsFunc(goals, c.passesOnTheWayTo) {
		return nil
	}
	for _, j := range free {
		if j.class() < c.holds.class() && a.waiting(j) && (c.fits(j) || c.full()) && a.canTake(c, j) {
			return fmt.Errorf("%s takes %s while it could take %s, of a higher class", c.ID, c.holds.id, j.id)
		}
	}
	return nil
}

// passesOnTheWayTo reports whether the task that the vehicle holds lies on a shortest way to one of a higher class,
// and it has the load for both.
func (c *crew) passesOnTheWayTo(goal *job) bool {
	if goal.class() >= c.holds.class() || c.holds.expect+goal.expect > c.remaining+slack {
		return false
	}
	for _, p := range c.holds.passes {
		for after, approach := range c.streets.approaches(c.at, p) {
			for _, g := range goal.passes {
				direct := c.streets.approaches(c.at, g)
				for end, onward := range c.streets.approaches(after, g) {
					if approach+p.edge.Cost+onward <= direct[end]+slack {
						return true
					}
				}
			}
		}
	}
	return false
}

// checkClaims holds the instructions in force against each other and the operator's orders.
func (a *audit) checkClaims() error {
	for i, c := range a.crews {
		if c.holds != nil && slices.ContainsFunc(a.crews[:i], func(other *crew) bool { return other.holds == c.holds }) {
			return fmt.Errorf("task %s is held by two vehicles", c.holds.id)
		}
		for _, j := range c.marked {
			switch {
			case j.cancelled:
				return fmt.Errorf("%s is left to serve %s, which is cancelled", c.ID, j.id)
			case j.pin != nil && j.pin != c:
				return fmt.Errorf("%s is to serve %s, which is pinned to %s", c.ID, j.id, j.pin.ID)
			}
		}
		if c.resting && slices.ContainsFunc(a.jobs, func(j *job) bool { return j.pin == c }) {
			return fmt.Errorf("%s stands by with a task pinned to it", c.ID)
		}
	}
	return nil
}

// checkGoal allows a vehicle with no task to drive to the best site or home.
func (a *audit) checkGoal(c *crew, goal string, length float64) error {
	goals, _ := c.streets.bestSites(c.at, c.End, false)
	if a.Network.FinalUnload {
		last, _ := c.streets.bestSites(c.at, c.End, true)
		goals = append(goals, last...)
	}
	switch {
	case goal != c.End && !slices.Contains(goals, goal):
		return fmt.Errorf("is sent to %s, which is neither home nor the best refill site", goal)
	case length > c.streets.dist(c.at, goal)+slack:
		return fmt.Errorf("is sent to %s by a detour", goal)
	}
	return nil
}

// waitsForAClass reports whether a vehicle may stand by in the street until others have begun the tasks of a
// higher class. That takes tasks of two classes, and another vehicle in service.
func (a *audit) waitsForAClass(c *crew) bool {
	classes := map[int]bool{}
	for _, j := range a.jobs {
		if j.open {
			classes[j.class()] = true
		}
	}
	return len(classes) > 1 && slices.ContainsFunc(a.crews, func(other *crew) bool { return other != c && !other.out && !other.off })
}

// checkAtRest excuses a vehicle from going home, or unloading, only if there is no way.
func (a *audit) checkAtRest(c *crew) error {
	if c.at.node != c.End && c.streets.dist(c.at, c.End) < never {
		return fmt.Errorf("is left at %s, though it has a way home", c.at.node)
	}
	if _, cost := c.streets.bestSites(c.at, c.End, true); a.Network.FinalUnload && !c.full() && cost < never {
		return errors.New("is left loaded, with no final unload")
	}
	return nil
}
