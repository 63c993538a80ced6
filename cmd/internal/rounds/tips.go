package rounds

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"github.com/arcfleet/arcfleet/dispatch/gps"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// siteRadius is in metres. The fixes of a vehicle that stands at a site are matched to any of the streets this near.
const siteRadius = 40

// visit is a call at a refill site. It takes up the passes from first to last, whose times say nothing of their
// streets, and the vehicle tips at the end of the pass called at.
type visit struct {
	first, last, at int
	site            roads.Node
}

// visits finds where a vehicle tipped. Where tipping takes time, it must have lost half of that time near the site.
func (t *tracer) visits(passes []gps.Pass) (visits []visit) {
	seconds, _ := t.g.Network().SecondsPerCost()
	for _, site := range t.g.Sites() {
		arrives := func(p gps.Pass) bool { return t.g.To(p.Arc) == site.Node }
		for k := 0; k < len(passes); k++ {
			if site.Cost == 0 && arrives(passes[k]) {
				visits = append(visits, visit{first: k + 1, last: k, at: k, site: site.Node})
			}
			if site.Cost == 0 || !t.isNear(passes[k].Arc, site.Node) {
				continue
			}
			v, lost, most := visit{first: k, at: k, site: site.Node}, 0.0, 0.0
			for ; k < len(passes) && t.isNear(passes[k].Arc, site.Node); k++ {
				// A vehicle that goes into a yard leaves the map between two passes.
				until := passes[k].Left
				if k+1 < len(passes) {
					until = passes[k+1].Entered
				}
				here := until.Sub(passes[k].Entered).Seconds() - t.g.Cost(passes[k].Arc.Edge())*seconds
				if lost += here; here > most {
					v.at, most = k, here
				}
			}
			v.last = k - 1
			if i := slices.IndexFunc(passes[v.first:k], arrives); i >= 0 {
				v.at = v.first + i
			}
			if lost >= site.Cost*seconds/2 {
				visits = append(visits, v)
			}
		}
	}
	return visits
}

func (t *tracer) isNear(a roads.Arc, site roads.Node) bool {
	nodes, nearest := t.g.Network().Nodes, math.Inf(1)
	for _, end := range []roads.Node{t.g.From(a), t.g.To(a)} {
		if at, there := nodes[end].At, nodes[site].At; at != nil && there != nil {
			nearest = min(nearest, geo.Distance(orb.Point(*at), orb.Point(*there)))
		}
	}
	return nearest <= siteRadius
}

// workEnds is the number of passes that may have served a street. Where vehicles must come home empty, a crew that
// drives straight home from its last tip serves nothing on the way.
func (t *tracer) workEnds(passes []gps.Pass, visits []visit) int {
	// straight allows for turns and limits, which the shortest way here ignores.
	const straight = 2
	if !t.g.Network().FinalUnload || len(visits) == 0 {
		return len(passes)
	}
	last := slices.MaxFunc(visits, func(a, b visit) int { return cmp.Compare(a.at, b.at) })
	driven := 0.0
	for _, p := range passes[last.last+1:] {
		driven += t.g.Cost(p.Arc.Edge())
	}
	search := roads.NewSearch(t.g, make(roads.Closures, t.g.Edges()))
	search.Seed(last.site, 0)
	if shortest := search.Reach(t.g.To(passes[len(passes)-1].Arc)); driven > straight*shortest || math.IsInf(shortest, 1) {
		return len(passes)
	}
	return last.at + 1
}
