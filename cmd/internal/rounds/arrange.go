package rounds

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// A list of street names leaves much open: the order and direction of a street's pieces, and which pieces belong to
// which row where a street is listed more than once. A crew has had years to settle these well, so they are
// searched for, by ruin and recreate with annealing. The rows keep their order.
const (
	stepsPerTask = 150
	longestRun   = 20
	mostRuns     = 3
)

// listing is a row that names a task, and the directions in which its vehicle can serve it.
type listing struct {
	round int
	row   int32
	arcs  []roads.Arc
}

// arrangement is all the tours, and where each task may go in them.
type arrangement struct {
	g     *roads.Graph
	tours []*tour
	// tasks are in the order in which they are first listed. listings and roundOf are by task.
	tasks    []roads.Task
	listings [][]listing
	roundOf  []int
	// outOfReach counts the tasks that are left out, as no vehicle that lists them can do them.
	outOfReach int

	rng *rand.Rand
	// touched lists the tours that a step has changed, and before is what they were.
	touched []int
	before  []tourState
	price   float64
}

func newArrangement(g *roads.Graph, fleet []dispatch.Vehicle, lists []list) *arrangement {
	a := &arrangement{
		g: g, listings: make([][]listing, len(g.Jobs())), roundOf: make([]int, len(g.Jobs())),
		before: make([]tourState, len(lists)), rng: rand.New(rand.NewPCG(1, 1)),
	}
	listed := make([]bool, len(g.Jobs()))
	for _, l := range lists {
		for _, s := range l.streets {
			for _, task := range s.tasks {
				if !listed[task] {
					listed[task], a.tasks = true, append(a.tasks, task)
				}
			}
		}
	}
	bySize := map[*roads.Places]*distances{}
	for r, l := range lists {
		places := g.Places(fleet[r].Size)
		if bySize[places] == nil {
			bySize[places] = newDistances(g, places, a.tasks)
		}
		t := newTour(g, fleet[r], bySize[places], l)
		a.tours = append(a.tours, t)
		for i, s := range l.streets {
			for _, task := range s.tasks {
				if arcs := t.ways(rowOf(i), task); len(arcs) > 0 {
					a.listings[task] = append(a.listings[task], listing{r, rowOf(i), arcs})
				}
			}
		}
	}
	all := len(a.tasks)
	a.tasks = slices.DeleteFunc(a.tasks, func(task roads.Task) bool { return a.listings[task] == nil })
	a.outOfReach = all - len(a.tasks)
	return a
}

// shared counts the tasks that several rows of spreadsheets name, and those that have several passes in traces.
func (a *arrangement) shared() (listed, traced int) {
	for _, task := range a.tasks {
		switch l := a.listings[task]; {
		case len(l) == 1:
		case a.tours[l[0].round].passes == nil:
			listed++
		default:
			traced++
		}
	}
	return listed, traced
}

// stops searches, and gives each round's stops.
func (a *arrangement) stops() [][]Stop {
	// Tasks with little choice go in first, and mark out the way for the rest.
	first := slices.Clone(a.tasks)
	slices.SortStableFunc(first, func(x, y roads.Task) int { return cmp.Compare(len(a.listings[x]), len(a.listings[y])) })
	for _, task := range first {
		a.insert(task)
	}
	a.direct()
	if open := a.openTasks(); len(open) > 0 {
		a.anneal(open)
		a.direct()
	}
	stops := make([][]Stop, len(a.tours))
	for r, t := range a.tours {
		stops[r] = t.stops()
	}
	return stops
}

func (a *arrangement) direct() {
	for _, t := range a.tours {
		t.direct()
	}
}

// openTasks lists those whose place the files leave open.
func (a *arrangement) openTasks() []roads.Task {
	return slices.DeleteFunc(slices.Clone(a.tasks), func(task roads.Task) bool {
		l := a.listings[task]
		first, last := a.tours[l[0].round].span(l[0].row)
		return len(l) == 1 && last-first == 1
	})
}

func (a *arrangement) anneal(open []roads.Task) {
	perTask := 0.0
	for _, t := range a.tours {
		perTask += min(t.duration, noWay/2) / float64(len(a.tasks))
	}
	steps := stepsPerTask * len(open)
	var removed []roads.Task
	for step := range steps {
		temperature := perTask * math.Pow(0.02, float64(step)/float64(steps))
		a.touched, a.price = a.touched[:0], 0
		removed = a.ruin(open[a.rng.IntN(len(open))], removed[:0])
		if how := a.rng.IntN(3); how == 0 {
			slices.Reverse(removed)
		} else if how == 1 {
			a.rng.Shuffle(len(removed), func(i, j int) { removed[i], removed[j] = removed[j], removed[i] })
		}
		for _, task := range removed {
			a.insert(task)
		}
		added := -a.price
		for _, r := range a.touched {
			added += a.tours[r].price()
		}
		if added > temperature*a.rng.ExpFloat64() {
			a.undo()
		}
	}
}

// ruin removes a run of tasks around one, and perhaps runs at other rows that name it.
func (a *arrangement) ruin(task roads.Task, removed []roads.Task) []roads.Task {
	r := a.roundOf[task]
	at := slices.IndexFunc(a.tours[r].calls, func(c call) bool { return c.arc != roads.None && a.g.TaskOf(c.arc) == task })
	for range 1 + a.rng.IntN(mostRuns) {
		t, length := a.touch(r), 1+a.rng.IntN(longestRun)
		end := at + a.rng.IntN(length)
		for i := min(end, len(t.calls)-1); i > max(end-length, 0); i-- {
			if arc := t.calls[i].arc; arc != roads.None {
				removed = append(removed, a.g.TaskOf(arc))
				t.remove(i)
			}
		}
		other := a.listings[task][a.rng.IntN(len(a.listings[task]))]
		first, last := a.tours[other.round].span(other.row)
		r, at = other.round, first+a.rng.IntN(last-first+1)
	}
	return removed
}

func (a *arrangement) insert(task roads.Task) {
	var best call
	at, least := 0, math.Inf(1)
	for _, l := range a.listings[task] {
		if i, c, added := a.tours[l.round].cheapest(l.row, l.arcs); added < least {
			a.roundOf[task], at, best, least = l.round, i, c, added
		}
	}
	a.touch(a.roundOf[task]).insert(at, best)
}

// touch returns a tour that is about to change.
func (a *arrangement) touch(r int) *tour {
	t := a.tours[r]
	if !slices.Contains(a.touched, r) {
		a.touched, a.price = append(a.touched, r), a.price+t.price()
		a.before[r].copyFrom(&t.tourState)
	}
	return t
}

func (a *arrangement) undo() {
	for _, r := range a.touched {
		t := a.tours[r]
		t.tourState, a.before[r] = a.before[r], t.tourState
		for _, c := range t.calls {
			if c.arc != roads.None {
				a.roundOf[a.g.TaskOf(c.arc)] = r
			}
		}
	}
}
