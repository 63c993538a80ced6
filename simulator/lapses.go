package simulator

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// driver is what an imperfect driver adds to a vehicle's state.
type driver struct {
	// draws is how many random numbers it has taken.
	draws    uint64
	noScales bool
	// servedStreet says that its last report was of a street served, after which it may rest or tip.
	servedStreet bool
	// tipping says that its path is its own way to a refill site.
	tipping bool
	// pause is the length of the break that it has announced.
	pause float64
	// late is a report that is held up, if hasLate is set.
	late    dispatch.Event
	hasLate bool
}

// uniform is a number from 0 up to 1 that depends only on the day and its arguments. So the same streets
// are blocked, and the same vehicles have no scales, whichever policy is played.
func (f *Fleet) uniform(stream, index uint64) float64 {
	return float64(scramble(scramble(f.sample.Seed+stream)+index)>>11) / (1 << 53)
}

// Even streams belong to vehicles, and odd ones to tasks.
func (f *Fleet) draw(v *vehicle) float64 {
	v.draws++
	return f.uniform(2*uint64(v.index), v.draws)
}

func (f *Fleet) happens(v *vehicle, probability float64) bool {
	return probability > 0 && f.draw(v) < probability
}

// obstacle is the index of the one that a driver would meet at a task now, or -1.
func (f *Fleet) obstacle(t roads.Task) int {
	return slices.IndexFunc(f.obstacles, func(o Obstacle) bool { return o.Task == t && o.From <= f.now })
}

// blocked reports whether a driver who comes to serve a task finds that it cannot be done now.
func (f *Fleet) blocked(t roads.Task) bool {
	w, probability := &f.work[t], f.config.Drivers.Skip
	if !w.done && f.obstacle(t) >= 0 {
		return true
	}
	if w.done || w.left < w.demand || probability == 0 {
		return false
	}
	if w.skips > 0 {
		probability = max(probability, 0.5)
	}
	return f.uniform(2*uint64(t)+1, uint64(w.skips)) < probability
}

var skipReasons = []string{"parked cars", "roadworks", "delivery van in the way", "gate locked"}

// skip reports a blocked street, from its near end or after squeezing through it.
func (f *Fleet) skip(v *vehicle, step dispatch.Step) {
	t := f.g.TaskOf(step.Arc)
	f.work[t].skips++
	f.outcome.Lapses.Skips++
	passable := f.happens(v, 0.5)
	if i := f.obstacle(t); i >= 0 {
		if passable = f.obstacles[i].Passable; !f.obstacles[i].Lasting {
			f.obstacles = slices.Delete(f.obstacles, i, i+1)
		}
	}
	if passable {
		f.traverse(v, step, 0, f.sample.Travel[step.Arc.Edge()])
	}
	v.report = event(dispatch.TaskSkipped)
	v.report.Task, v.report.Reason = t, skipReasons[int(f.draw(v)*float64(len(skipReasons)))]
	v.phase = serving
	f.agenda.set(v.index, v.time)
}

// stray lets a driver depart from the path that it has just been given. It reports whether the driver stays put.
func (f *Fleet) stray(v *vehicle) (stays bool) {
	d, mayRest := &f.config.Drivers, v.servedStreet && v.action == dispatch.Serve
	v.servedStreet, v.tipping = false, false
	switch {
	case v.broken:
	case mayRest && f.happens(v, d.Break):
		f.outcome.Lapses.Breaks++
		v.pause = f.usualBreak() * (0.5 + f.draw(v))
		v.report, v.phase = event(dispatch.BreakStart), serving
		f.agenda.set(v.index, v.time)
		return true
	case mayRest && v.remaining < v.Capacity && f.happens(v, d.EarlyTip):
		f.tipEarly(v)
	case len(v.path) > 0 && f.happens(v, d.WrongTurn):
		f.turnWrongly(v)
	}
	return false
}

// usualBreak is a quarter of an hour. Where costs are not times, it is the cost of ten average streets.
func (f *Fleet) usualBreak() float64 {
	if seconds, isTime := f.g.Network().SecondsPerCost(); isTime {
		return 900 / seconds
	}
	total := 0.0
	for e := range roads.Edge(f.g.Edges()) {
		total += f.g.Cost(e)
	}
	return 10 * total / float64(f.g.Edges())
}

// rest has the vehicle stay where it is, and then report the end of its break.
func (f *Fleet) rest(v *vehicle, length float64) {
	v.time = max(v.time, f.now) + length
	v.phase, v.pause = pausing, 0
	f.agenda.set(v.index, v.time)
}

// tipEarly replaces the vehicle's path by the way to the nearest refill site from which it can get home.
func (f *Fleet) tipEarly(v *vehicle) {
	places, field := f.g.Places(v.Size), f.wayToSite(v)
	from := v.node
	if v.arrived != roads.None {
		from = places.At(v.node, []roads.Arc{v.arrived})
	}
	if math.IsInf(field.Dist(from), 1) {
		return
	}
	f.outcome.Lapses.EarlyTips++
	v.path, v.tipping = v.path[:0], true
	for arc, at := field.Step(from); arc != roads.None; arc, at = field.Step(at) {
		v.path = append(v.path, dispatch.Step{Arc: arc, Refill: f.g.FreeSite(f.g.To(arc))})
	}
	if len(v.path) > 0 {
		v.path[len(v.path)-1].Refill = true
	}
}

// siteKey is all that a vehicle's way to a refill site depends on.
type siteKey struct {
	places *roads.Places
	home   roads.Node
}

// wayToSite ignores closures, which the driver finds by meeting them.
func (f *Fleet) wayToSite(v *vehicle) *roads.Field {
	key := siteKey{f.g.Places(v.Size), v.End}
	if f.waysToSites[key] == nil {
		allOpen := make(roads.Closures, f.g.Edges())
		home := key.places.NewField(allOpen, []roads.Site{{Node: v.End}})
		sites := slices.DeleteFunc(slices.Clone(f.g.Sites()), func(s roads.Site) bool { return math.IsInf(home.Dist(s.Node), 1) })
		f.waysToSites[key] = key.places.NewField(allOpen, sites)
	}
	return f.waysToSites[key]
}

// turnWrongly ends the vehicle's path, before any street that it is to serve, with a two-way street that
// is not on it. The driver notices at the far end, and reports from there.
func (f *Fleet) turnWrongly(v *vehicle) {
	last := slices.IndexFunc(v.path, func(step dispatch.Step) bool { return step.Serve })
	if last < 0 {
		last = len(v.path) - 1
	}
	i, came := int(f.draw(v)*float64(last+1)), v.arrived
	if i > 0 {
		came = v.path[i-1].Arc
	}
	var ways []roads.Arc
	for _, link := range f.g.Out(f.g.From(v.path[i].Arc)) {
		e := link.Arc.Edge()
		legal := came == roads.None || e != came.Edge() && (!f.turns || !f.g.EndsInBan([]roads.Arc{came, link.Arc}))
		if legal && e != v.path[i].Arc.Edge() && !f.g.Network().Edges[e].OneWay && f.g.Places(v.Size).Fits(e) {
			ways = append(ways, link.Arc)
		}
	}
	if len(ways) == 0 {
		return
	}
	f.outcome.Lapses.WrongTurns++
	arc, goal := ways[int(f.draw(v)*float64(len(ways)))], v.path[len(v.path)-1]
	atSite := f.g.FreeSite(f.g.To(arc)) || goal.Refill && f.g.To(goal.Arc) == f.g.To(arc)
	v.path = append(v.path[:i], dispatch.Step{Arc: arc, Refill: atSite})
}
