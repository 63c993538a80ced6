// Package legal changes a network's turn bans, and finds the work that bans and size limits rule out.
package legal

import (
	"fmt"
	"math"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// Blocked is a task that the network's fleet could do, were it not for bans and limits.
type Blocked struct {
	Task string `json:"task"`
	Name string `json:"name,omitempty"`
	// Reason is unreachable or no_way_back if bans rule it out for a vehicle of any size, and otherwise no_vehicle_fits.
	Reason contracts.Reason `json:"reason"`
	// Detail gives the cause in words.
	Detail string `json:"detail"`
}

// progress is how far a vehicle gets with a task.
type progress int

const (
	tooLarge progress = iota
	noWayThere
	noWayBack
	done
)

// trip is what vehicles have in common if they can do the same tasks.
type trip struct {
	places     *roads.Places
	start, end roads.Node
}

// BlockedWork lists the blocked tasks, with every street open. It leaves out those that one-way streets
// and gaps in the map rule out anyway.
func BlockedWork(g *roads.Graph) []Blocked {
	doc, open := g.Network(), make(roads.Closures, g.Edges())
	sized, anySize, possible := map[trip]bool{}, map[trip]bool{}, make([]bool, len(g.Jobs()))
	plain := true
	for _, v := range wire.DefaultFleet(g, 0) {
		places := g.Places(v.Size)
		sized[trip{places, v.Start, v.End}], anySize[trip{g.Places(roads.Size{}), v.Start, v.End}] = true, true
		plain = plain && places.Plain()
	}
	if plain {
		return nil
	}
	for t := range anySize {
		search, home := roads.NewSearch(g, open), roads.NewField(g, open, []roads.Site{{Node: t.end}})
		search.Seed(t.start, 0)
		for task := range possible {
			for _, a := range g.Jobs()[task].Directions() {
				possible[task] = possible[task] || !math.IsInf(search.Reach(g.From(a))+home.Dist(g.To(a)), 1)
			}
		}
	}
	var blocked []Blocked
	bansAlone := furthest(g, anySize)
	for task, p := range furthest(g, sized) {
		job := &g.Jobs()[task]
		if p == done || !job.Required || !possible[task] {
			continue
		}
		e := &doc.Edges[job.Arcs[0].Edge()]
		b := Blocked{Task: g.TaskID(roads.Task(task)), Name: e.Name, Reason: contracts.NoVehicleFits}
		switch {
		case bansAlone[task] == noWayThere:
			b.Reason, b.Detail = contracts.Unreachable, "turn bans leave no way to it"
		case bansAlone[task] == noWayBack:
			b.Reason, b.Detail = contracts.NoWayBack, "turn bans leave no way back from it"
		case p == tooLarge:
			b.Detail = "no vehicle fits its limit of " + describeLimits(e.Limits())
		case p == noWayThere:
			b.Detail = "limits on other streets leave no way to it"
		default:
			b.Detail = "limits on other streets leave no way back from it"
		}
		blocked = append(blocked, b)
	}
	return blocked
}

// furthest is, by task, the most progress that any of the trips makes.
func furthest(g *roads.Graph, trips map[trip]bool) []progress {
	best, open := make([]progress, len(g.Jobs())), make(roads.Closures, g.Edges())
	for t := range trips {
		search, home := t.places.NewSearch(open), t.places.NewField(open, []roads.Site{{Node: t.end}})
		search.Seed(t.start, 0)
		for task := range best {
			for _, a := range g.Jobs()[task].Directions() {
				p := done
				switch begin := t.places.Begin(a); {
				case !t.places.Fits(a.Edge()):
					p = tooLarge
				case begin == roads.None || math.IsInf(search.Reach(begin), 1):
					p = noWayThere
				case math.IsInf(home.Dist(search.End(a)), 1):
					p = noWayBack
				}
				best[task] = max(best[task], p)
			}
		}
	}
	return best
}

func describeLimits(l contracts.Limits) string {
	var parts []string
	for i, x := range [...]float64{l.MaxWeight, l.MaxHeight, l.MaxWidth, l.MaxLength} {
		if x > 0 {
			parts = append(parts, fmt.Sprintf("%g %s", x, [...]string{"t", "m high", "m wide", "m long"}[i]))
		}
	}
	return strings.Join(parts, ", ")
}
