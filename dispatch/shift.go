// Package dispatch is the solution construction procedure (SCP) with vehicle
// collaboration: a shift's state and one event give new state and instructions.
//
// The trainer, the simulator and the live service all run this code. It has no I/O,
// clock, goroutine or randomness, and it learns a demand only from an event.
package dispatch

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Options are the switches of the SCP. The zero value is the paper's SCP without
// collaboration.
type Options struct {
	// FailureCollaboration returns a failed task to the pool.
	FailureCollaboration bool
	// RefillCollaboration serves tasks on the way to refill.
	RefillCollaboration bool
	// ActualDemand trusts a reported remaining demand over the truncated estimate.
	ActualDemand bool
	// Nearest limits a decision to about this many candidates; 0 chooses by network size.
	Nearest int
	// StartAfield adds a sample of the whole network to a full vehicle's limited candidates.
	StartAfield bool
	// DirectOnly leaves out candidates whose way leads through a free refill site.
	DirectOnly bool
	// OnTheWay has a vehicle also serve tasks of lower classes that it drives along anyway, if it has the load to spare.
	OnTheWay bool
}

// Policy chooses a vehicle's next task.
type Policy interface {
	// Choose returns an eligible candidate, or roads.None to send a vehicle that is not
	// full to refill.
	Choose(d *Decision) roads.Arc
}

// Config sets up a shift.
type Config struct {
	Graph   *roads.Graph
	Fleet   []Vehicle
	Policy  Policy
	Options Options
	// Journal keeps the costs in Books and tracks Changes. A trainer needs neither.
	Journal bool
	Terms   Terms
}

// Shift is the state of one fleet's work on one network. It is not safe for
// concurrent use.
type Shift struct {
	g       *roads.Graph
	policy  Policy
	plans   bool // policy is a Planner
	options Options
	nearest int
	terms   Terms
	// timeMargin is the share by which a drive may take longer than expected, at the shift's confidence.
	timeMargin float64
	// How the shift opened, for Reset.
	openingFleet []Vehicle
	openingTasks []TaskState
	openingTally tally

	fleet   fleet
	tasks   taskTable
	records records
	closed  roads.Closures
	plan    []Visit
	books   Books
	ending  ending

	// All below follows from the state above.
	routing routing
	// allOpen is the routing as if no street were closed. It is made on first use.
	allOpen  *routing
	pool     *pool // nil where the graph has no table
	decision Decision
	journal  *journal // nil unless Config.Journal
	answer   answer
	offers   offers
}

// New opens a shift: every task waits, and every vehicle is yet to sign on.
func New(c Config) *Shift {
	g := c.Graph
	s := &Shift{g: g, openingFleet: slices.Clone(c.Fleet), closed: make(roads.Closures, g.Edges())}
	s.terms, s.timeMargin = c.Terms, timeMargin(g, c.Terms.Confidence)
	s.fleet.s = s
	s.tasks = taskTable{s: s, specs: g.Jobs(), states: c.Terms.openingTasks(g)}
	s.routing.init(g, s.closed)
	if g.Table() != nil {
		s.pool = newPool(s)
	}
	s.decision.shift = s
	for t := range roads.Task(len(s.tasks.states)) {
		s.tasks.enter(t)
	}
	s.openingTasks, s.openingTally = slices.Clone(s.tasks.states), s.tasks.tally
	if s.pool != nil {
		s.pool.saveOpening()
	}
	s.Reset()
	s.SetPolicy(c.Policy, c.Options)
	if c.Journal {
		s.journal = &journal{}
	}
	return s
}

// Reset returns the shift to how it opened, reusing its memory.
func (s *Shift) Reset() {
	for e := 0; s.routing.closures > 0; e++ {
		s.setClosed(roads.Edge(e), false)
	}
	s.books, s.ending, s.offers = Books{}, ending{s: s}, offers{s: s}
	s.tasks.tally, s.fleet.count = s.openingTally, [activities]int32{}
	s.fleet.vehicles, s.plan = s.fleet.vehicles[:0], s.plan[:0]
	for _, v := range s.openingFleet {
		s.fleet.add(v)
	}
	if s.pool != nil {
		s.pool.reset()
	}
	copy(s.tasks.states, s.openingTasks)
	s.records = nil
	s.begin()
}

// On a network of more than fewTasks tasks, a decision looks only at the defaultNearest nearest.
// Without a table of distances, listing every candidate takes a search of the whole network, so
// there the limit already applies above fewNodes junctions.
const (
	fewTasks       = 1000
	fewNodes       = 150
	defaultNearest = 24
)

// SetPolicy changes how the decisions from now on are made.
func (s *Shift) SetPolicy(p Policy, o Options) {
	if o != s.options || s.policy == nil {
		s.nearest = o.Nearest
		if tasks, _ := s.g.Work(); o.Nearest == 0 && (tasks > fewTasks || s.pool == nil && s.g.Nodes() > fewNodes) {
			s.nearest = defaultNearest
		}
	}
	s.policy, s.options = p, o
	_, s.plans = p.(Planner)
}

// Forecast is what the policy expects of the shift, and false if it keeps no plan.
func (s *Shift) Forecast() (Forecast, bool) {
	if planner, ok := s.policy.(Planner); ok {
		return planner.Forecast(s)
	}
	return Forecast{}, false
}

// Graph is the shift's network.
func (s *Shift) Graph() *roads.Graph { return s.g }

// Finished reports whether every vehicle is done.
func (s *Shift) Finished() bool { return s.ending.finished }
