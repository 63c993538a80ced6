package roads

import (
	"cmp"
	"math"
	"slices"
)

// markTraps keeps a vehicle from beginning a task by a way after which bans would leave it no way
// back, where another way in would leave it one. Vehicles that end at different junctions share the places,
// so a way stays open if any of them could get home by it. depot is given if they may end there too.
func (p *Places) markTraps(ends []Site, depot ...Site) {
	if p.count == int(p.firstMerge) {
		return
	}
	home := p.NewField(make(Closures, p.g.Edges()), slices.Concat(depot, ends))
	if p.g.doc.FinalUnload {
		// The way back is then by a site, which the vehicle leaves in any direction.
		sites := slices.DeleteFunc(slices.Clone(p.g.sites), func(site Site) bool { return math.IsInf(home.Dist(site.Node), 1) })
		home.Aim(append(sites, ends...))
	}
	for at := p.firstMerge; int(at) < p.count; at++ {
		hasWayBack := !math.IsInf(home.Dist(p.End(p.Starts(at)[0].Arc)), 1)
		for _, link := range p.in.of(at) {
			l := &p.special[int(link.Arc)-len(p.g.from)]
			l.trap = hasWayBack && math.IsInf(home.Dist(l.end), 1)
		}
	}
}

// endsAwayFromDepot lists the other junctions at which the network's own vehicles end.
func (g *Graph) endsAwayFromDepot() (ends []Site) {
	for _, v := range g.doc.Vehicles {
		if n, found := g.FindNode(cmp.Or(v.End, v.Start)); found && n != g.depot {
			ends = append(ends, Site{Node: n})
		}
	}
	return ends
}

// EndingAt is the places for a vehicle that ends at a junction. They are p, unless the network does not name that
// junction and other ways are traps for such a vehicle. The places then keep their numbers. The result is not cached.
func (p *Places) EndingAt(end Node) *Places {
	if p.count == int(p.firstMerge) || end == p.g.depot || slices.Contains(p.g.endsAwayFromDepot(), Site{Node: end}) {
		return p
	}
	own := *p
	own.special = slices.Clone(p.special)
	own.markTraps([]Site{{Node: end}})
	if slices.EqualFunc(own.special, p.special, func(a, b specialLink) bool { return a.trap == b.trap }) {
		return p
	}
	return &own
}
