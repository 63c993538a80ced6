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

// timingDoubt is how far out the time of a pass may be, as fixes are noisy and seconds apart.
const timingDoubt = 5 * time.Second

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

// list gives one list for each trace. Serving is slower than driving, so where a street was driven more than once,
// only its slower passes are listed.
func (t *tracer) list(recordings []recording) (lists []list, notes []string, err error) {
	if err := checkOneDay(recordings); err != nil {
		return nil, nil, err
	}
	matches, serving, tellsWork := make([]gps.Match, len(recordings)), make([][]bool, len(recordings)), true
	slowest := map[roads.Task]time.Duration{}
	for i, r := range recordings {
		if matches[i] = t.m.Match(r.fixes); len(matches[i].Passes) == 0 {
			return nil, nil, fmt.Errorf("the trace of %.80q lies on no street of this map", r.name)
		}
		if off := len(r.fixes) - matches[i].Used + matches[i].OffMap; 10*off > len(r.fixes) {
			notes = append(notes, fmt.Sprintf("%d of the %d fixes of %s are on no street, or of no use. What it did there is left out of both sides.", off, len(r.fixes), r.name))
		}
		tells := slices.ContainsFunc(matches[i].Passes, func(p gps.Pass) bool { return p.Working > 0 })
		tellsWork = tellsWork && tells
		serving[i] = make([]bool, len(matches[i].Passes))
		for k, p := range matches[i].Passes {
			if serving[i][k] = t.serves(&p, tells); serving[i][k] {
				slowest[t.g.TaskOf(p.Arc)] = max(slowest[t.g.TaskOf(p.Arc)], p.Left.Sub(p.Entered))
			}
		}
	}
	for i, r := range recordings {
		l, tipped := list{name: r.name}, false
		for k, p := range matches[i].Passes {
			if task := t.g.TaskOf(p.Arc); serving[i][k] && p.Left.Sub(p.Entered)+timingDoubt >= slowest[task]*2/3 {
				l.streets, tipped = append(l.streets, street{tasks: []roads.Task{task}, tipFirst: tipped}), false
			}
			tipped = tipped || t.tipsAfter(matches[i].Passes, k)
		}
		lists = append(lists, l)
	}
	if !tellsWork {
		notes = append(notes, `A trace that has no "working" column is taken to serve every street with work that it drives.`)
	}
	return lists, notes, nil
}

// serves reports whether a pass could be the one that served its street.
func (t *tracer) serves(p *gps.Pass, tellsWork bool) bool {
	mostOfIt := 2*math.Abs(p.To-p.From) >= t.m.Length(p.Arc.Edge())
	// A short street may have had no fix on it, and so says nothing of work.
	idle := tellsWork && p.Working >= 0 && p.Working < 0.5
	return t.inWork(t.g.TaskOf(p.Arc)) && mostOfIt && !idle
}

// tipsAfter reports whether the vehicle called at a refill site at the end of a pass. Where tipping takes time, it
// must have lost half of that time there.
func (t *tracer) tipsAfter(passes []gps.Pass, k int) bool {
	cost := t.g.RefillCost(t.g.To(passes[k].Arc))
	if math.IsInf(cost, 1) || k+1 == len(passes) {
		return false
	}
	seconds, _ := t.g.Network().SecondsPerCost()
	driving := t.g.Cost(passes[k].Arc.Edge()) + t.g.Cost(passes[k+1].Arc.Edge())
	return cost == 0 || passes[k+1].Left.Sub(passes[k].Entered).Seconds() >= (driving+cost/2)*seconds
}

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
