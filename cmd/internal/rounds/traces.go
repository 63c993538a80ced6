package rounds

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/gps"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// longestDay is the most time that the traces of one day's rounds may span.
const longestDay = 24 * time.Hour

// timingError is how far out the time of a pass may be, as fixes are noisy and seconds apart.
const timingError = 5 * time.Second

// leastWorking is the share of a pass's fixes that must say "working". It includes the fix on either side, so a short
// street that is served on its own has only a third.
const leastWorking = 0.3

// recording is one vehicle's trace.
type recording struct {
	name  string
	fixes []contracts.Fix
}

// tracer turns traces into lists of streets.
type tracer struct {
	g      *roads.Graph
	m      *gps.Map
	inWork func(roads.Task) bool
}

// reading is a matched trace.
type reading struct {
	passes []gps.Pass
	visits []visit
	// serving is by pass, and says that it could be the one that served its street.
	serving []bool
}

// took is the time of a pass, or 0 where a call at a site hides it.
func (r *reading) took(k int) time.Duration {
	if slices.ContainsFunc(r.visits, func(v visit) bool { return v.first <= k && k <= v.last }) {
		return 0
	}
	return r.passes[k].Left.Sub(r.passes[k].Entered)
}

// list gives one list for each trace.
func (t *tracer) list(recordings []recording) (lists []list, notes []string, err error) {
	if err := checkOneDay(recordings); err != nil {
		return nil, nil, err
	}
	readings, tellsWork := make([]reading, len(recordings)), true
	slowest := map[roads.Task]time.Duration{}
	for i, r := range recordings {
		match := t.m.Match(r.fixes)
		if len(match.Passes) == 0 {
			return nil, nil, fmt.Errorf("the trace of %.80q lies on no street of this map", r.name)
		}
		if off := len(r.fixes) - match.Used + match.OffMap; 10*off > len(r.fixes) {
			notes = append(notes, fmt.Sprintf("%d of the %d fixes of %s are on no street, or of no use. What it did there is left out of both sides.", off, len(r.fixes), r.name))
		}
		readings[i] = reading{passes: match.Passes, visits: t.visits(match.Passes), serving: make([]bool, len(match.Passes))}
		tells := slices.ContainsFunc(r.fixes, isWorking)
		tellsWork = tellsWork && tells
		working := match.Passes
		if !tells {
			working = working[:t.workEnds(working, readings[i].visits)]
		}
		for k, p := range working {
			if readings[i].serving[k] = t.drivesWork(&p) && (!tells || p.Working >= leastWorking); readings[i].serving[k] {
				slowest[t.g.TaskOf(p.Arc)] = max(slowest[t.g.TaskOf(p.Arc)], readings[i].took(k))
			}
		}
	}
	for i, r := range recordings {
		lists = append(lists, t.listOf(r.name, &readings[i], slowest))
	}
	if !tellsWork {
		notes = append(notes, `A trace that has no "working" column is taken to serve every street with work that it drives.`)
	}
	return lists, notes, nil
}

// listOf has a row for each pass that may have served its street. Serving is slower than driving, so of several
// passes along a street, the clearly faster ones are left out.
func (t *tracer) listOf(name string, r *reading, slowest map[roads.Task]time.Duration) list {
	seconds, isTime := t.g.Network().SecondsPerCost()
	l, before := list{name: name}, roads.Arc(roads.None)
	var now progress
	var tip *progress
	for k, p := range r.passes {
		if before != roads.None && t.g.To(before) == t.g.From(p.Arc) {
			now.cost += t.g.TurnCost(before, p.Arc)
		}
		here := &pass{arc: p.Arc, from: now}
		now.cost += t.g.Cost(p.Arc.Edge())
		now.time = now.cost
		if isTime {
			here.from.time, now.time = p.Entered.Sub(r.passes[0].Entered).Seconds()/seconds, p.Left.Sub(r.passes[0].Entered).Seconds()/seconds
		}
		here.to, before = now, p.Arc
		task, took := t.g.TaskOf(p.Arc), r.took(k)
		if r.serving[k] && (took == 0 || took+timingError >= slowest[task]*2/3) {
			if isTime && took > 0 {
				here.quickerBy = min((slowest[task]-took).Seconds()/seconds, t.g.Jobs()[task].ServeCost)
			}
			if tip != nil {
				here.tip = *tip
			}
			l.streets, tip = append(l.streets, street{tasks: []roads.Task{task}, tipFirst: tip != nil, pass: here}), nil
		}
		if slices.ContainsFunc(r.visits, func(v visit) bool { return v.at == k }) {
			tip, before = new(now), roads.None
		}
	}
	l.end = &now
	return l
}

func (t *tracer) drivesWork(p *gps.Pass) bool {
	mostOfIt := 2*math.Abs(p.To-p.From) >= t.m.Length(p.Arc.Edge())
	return t.inWork(t.g.TaskOf(p.Arc)) && mostOfIt
}

func isWorking(f contracts.Fix) bool { return f.Working != nil && *f.Working }

func checkOneDay(recordings []recording) error {
	var times []time.Time
	for _, r := range recordings {
		times = append(times, r.fixes[0].At, r.fixes[len(r.fixes)-1].At)
	}
	first, last := slices.MinFunc(times, time.Time.Compare), slices.MaxFunc(times, time.Time.Compare)
	if last.Sub(first) > longestDay {
		return fmt.Errorf("the traces run from %s to %s. Give those of one day, with one trace for each vehicle", first.Format(time.DateTime), last.Format(time.DateTime))
	}
	return nil
}
