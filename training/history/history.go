// Package history fits each street's demand to what recorded shifts found there.
package history

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator/replay"
)

// History gathers the observations of one network's streets.
type History struct {
	g      *roads.Graph
	shifts map[shiftKey]shift
}

// shiftKey identifies a shift. It includes the opening time because ids such as "mon" are reused.
type shiftKey struct {
	opened int64
	id     string
}

type shift struct {
	entries int
	seen    map[roads.Edge][]observation
	// shares are the streets' shares of the loads that a weighbridge weighed.
	shares map[roads.Edge][]observation
}

// New starts a network's history.
func New(g *roads.Graph) *History { return &History{g: g, shifts: map[shiftKey]shift{}} }

// Add records a shift's observed demands, or returns an error if the shift is from another network.
// Streets are matched by their id and their ends rather than by the network's fingerprint, so that old
// shifts stay usable after a fit or a change to the map. If a shift is added twice, the longer
// recording is kept.
func (h *History) Add(r *replay.Recording) error {
	theirs := r.Graph()
	match := func(t roads.Task) (roads.Edge, bool) {
		was := &theirs.Network().Edges[theirs.Jobs()[t].Arcs[0].Edge()]
		e, found := h.g.FindEdge(was.ID)
		if !found {
			return e, false
		}
		is := &h.g.Network().Edges[e]
		return e, is.Required && (is.From == was.From && is.To == was.To || is.From == was.To && is.To == was.From)
	}
	matches := 0
	for t, spec := range theirs.Jobs() {
		if _, ok := match(roads.Task(t)); ok && spec.Required {
			matches++
		}
	}
	// Unrelated networks with numbered streets share a few by chance.
	tasks, _ := theirs.Work()
	if ours, _ := h.g.Work(); 2*matches <= min(tasks, ours) {
		return fmt.Errorf("shift %s is of another network: only %d of its %d tasks are streets of this one, with the same id and ends", r.Shift(), matches, tasks)
	}

	byStreet := func(demands []replay.Demand) map[roads.Edge][]observation {
		seen := map[roads.Edge][]observation{}
		for _, d := range demands {
			if e, ok := match(d.Task); ok {
				if street := theirs.Jobs()[d.Task].Arcs[0].Edge(); hasBothSides(theirs, street) {
					d.Amount *= 2 // each side of a two-sided street has half the street's mean and spread
				}
				seen[e] = append(seen[e], observation{d.Amount, d.AtLeast, r.Shift()})
			}
		}
		return seen
	}
	s := shift{r.Entries(), byStreet(r.Demands()), byStreet(r.WeighedShares())}
	if key := (shiftKey{r.Opened().UnixNano(), r.Shift()}); s.entries >= h.shifts[key].entries {
		h.shifts[key] = s
	}
	return nil
}

func hasBothSides(g *roads.Graph, e roads.Edge) bool { return int(g.TaskOf(e.Arc(true))) >= g.Edges() }

// Fit is a network with fitted demands, and a summary of the observations behind them.
type Fit struct {
	Graph  *roads.Graph
	Shifts int
	// Observations counts all, and Censored those of streets that were left part served.
	Observations, Censored int
	// Streets are the observed ones, in the network's order. Unobserved ones keep their figures.
	Streets    []Street
	Unobserved int
	// Outliers were left out, and are not among the Observations.
	Outliers []Outlier
	// Weighbridge is about the streets that were weighed only as part of a load. They are not among the Unobserved.
	Weighbridge Weighbridge
}

// Street is one street's figures.
type Street struct {
	Edge           roads.Edge
	Observations   int
	Stated, Fitted Normal
}

// Normal is a demand's distribution.
type Normal struct{ Mean, SD float64 }

// Fit gives the same network whatever the order in which shifts were added.
func (h *History) Fit() (*Fit, error) {
	fit := &Fit{}
	seen := make([][]observation, h.g.Edges())
	var shifts []shift
	for _, key := range slices.SortedFunc(maps.Keys(h.shifts), func(a, b shiftKey) int {
		return cmp.Or(cmp.Compare(a.opened, b.opened), cmp.Compare(a.id, b.id))
	}) {
		if shifts = append(shifts, h.shifts[key]); len(h.shifts[key].seen) > 0 {
			fit.Shifts++
		}
		for e, list := range h.shifts[key].seen {
			seen[e] = append(seen[e], list...)
		}
	}
	network := *h.g.Network()
	network.Edges = slices.Clone(network.Edges)
	fit.Outliers = dropOutliers(network.Edges, seen)
	var streets []street
	for e, edge := range network.Edges {
		if len(seen[e]) > 0 {
			stated := statedDemand(&edge)
			streets = append(streets, street{stated: stated, seen: seen[e]})
			fit.Streets = append(fit.Streets, Street{Edge: roads.Edge(e), Observations: len(seen[e]), Stated: stated})
		} else if edge.Required {
			fit.Unobserved++
		}
		for _, o := range seen[e] {
			if fit.Observations++; o.atLeast {
				fit.Censored++
			}
		}
	}
	var err error
	if fit.Weighbridge, err = scaleByWeighbridge(network.Edges, shifts, seen); err != nil {
		return nil, err
	}
	fit.Unobserved -= fit.Weighbridge.Streets
	if len(streets) > 0 {
		estimate(streets, fit.Shifts)
	} else if fit.Weighbridge.Streets == 0 {
		return nil, errors.New("no shift has an amount served on any of its streets, or a weighbridge's total: estimates do not count")
	}
	for i, s := range streets {
		fitted := Normal{round(s.fitted.Mean), round(s.fitted.SD)}
		edge := &network.Edges[fit.Streets[i].Edge]
		fit.Streets[i].Fitted, edge.Demand, edge.DemandSD = fitted, fitted.Mean, &fitted.SD
	}
	fit.Graph, err = h.compile(&network)
	return fit, err
}

// compile keeps the fleet's size, which would otherwise follow the total demand.
func (h *History) compile(network *contracts.Network) (*roads.Graph, error) {
	g, err := roads.New(network)
	if err != nil || len(network.Vehicles) > 0 || g.FleetSize() == h.g.FleetSize() {
		return g, err
	}
	for _, v := range wire.DefaultFleet(h.g, 0) {
		network.Vehicles = append(network.Vehicles, contracts.Vehicle{ID: v.ID})
	}
	return roads.New(network)
}

// round keeps five digits, so that the last bits, which differ between processors, stay out of
// the fingerprint.
func round(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 5, 64), 64)
	return rounded
}
