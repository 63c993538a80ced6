package roads

import (
	"slices"
)

// pass is one way of driving an arc. Most arcs have just one, and others have more for each history
// that can end with them, and for driving into an access-only area.
type pass struct {
	history history
	// inbound says that the vehicle has entered an access-only area. It may leave only after serving
	// a street or stopping there, which is what keeps it from cutting through.
	inbound bool
}

// placeBuilder makes the graph of places for one size of vehicle.
type placeBuilder struct {
	*Places
	// area says, by arc, whether it is in an access-only area; nil if there is none.
	area []bool
	// split says, by junction, whether it needs places of its own.
	split  []bool
	passes []pass
	index  map[pass]int
	// arrival and departure are by pass.
	arrival, departure []Place
	links              []placedLink
}

type placedLink struct {
	from Place
	Link
}

// junctionPlaces is the places of a network with no turn rules and no limits.
func junctionPlaces(g *Graph) *Places {
	n := g.Nodes()
	p := &Places{
		g: g, count: n, firstDeparture: Place(n), firstMerge: Place(n), out: g.out, in: g.in, starts: g.out,
		junction: make([]Node, n), noStop: make([]bool, n), tail: g.from, begin: g.from, end: make([]Place, len(g.from)),
	}
	for i := range p.junction {
		p.junction[i] = Node(i)
	}
	for a := range p.end {
		p.end[a] = g.To(Arc(a))
	}
	return p
}

func newPlaces(g *Graph, permits []permit) *Places {
	b := buildPlaces(g, permits, nil)
	if slices.Contains(permits, accessOnly) {
		b = buildPlaces(g, permits, b.accessAreas())
	}
	b.markTraps(g.endsAwayFromDepot(), Site{Node: g.depot})
	return b.Places
}

func buildPlaces(g *Graph, permits []permit, area []bool) *placeBuilder {
	b := &placeBuilder{Places: &Places{g: g, permits: permits}, area: area, split: slices.Clone(g.turns.ruled), index: map[pass]int{}}
	for a, inArea := range area {
		if inArea {
			b.split[g.From(Arc(a))], b.split[g.To(Arc(a))] = true, true
		}
	}
	for _, site := range g.sites {
		b.split[site.Node] = b.split[site.Node] && !g.FreeSite(site.Node)
	}
	b.listPasses()
	b.numberPlaces()
	b.linkStreets()
	b.linkTurns()
	b.linkBeginnings()
	b.out = groupLinks(b.count, b.links)
	for i, l := range b.links {
		b.links[i] = placedLink{l.Node, Link{Arc: l.Arc, Node: l.from, Cost: l.Cost}}
	}
	b.in = groupLinks(b.count, b.links)
	return b
}

// drivable reports whether the vehicles may drive an arc in that direction.
func (b *placeBuilder) drivable(a Arc) bool {
	return b.Fits(a.Edge()) && (!a.Reversed() || twoWay(&b.g.doc.Edges[a.Edge()]))
}

func (b *placeBuilder) inArea(a Arc) bool { return b.area != nil && b.area[a] }

// outsideArea reports whether any of some arcs is open to through traffic.
func (b *placeBuilder) outsideArea(links []Link) bool {
	return slices.ContainsFunc(links, func(l Link) bool { return b.drivable(l.Arc) && !b.inArea(l.Arc) })
}

func (b *placeBuilder) arcOf(p pass) Arc { return b.g.turns.bans.last(p.history) }

// listPasses puts each arc's ordinary pass first, by rank, so that ties fall as they do between junctions.
func (b *placeBuilder) listPasses() {
	bans := &b.g.turns.bans
	add := func(p pass) {
		if a := b.arcOf(p); b.drivable(a) && !bans.banned(p.history) && (!p.inbound || b.inArea(a)) {
			b.index[p], b.passes = len(b.passes), append(b.passes, p)
		}
	}
	for _, link := range b.g.out.links {
		add(pass{history: history(link.Arc)})
	}
	for h := bans.arcs; h < bans.histories(); h++ {
		add(pass{history: history(h)})
	}
	for h := 0; b.area != nil && h < bans.histories(); h++ {
		add(pass{history(h), true})
	}
}

func (b *placeBuilder) numberPlaces() {
	g := b.g
	b.junction = slices.Clone(g.junctions.junction)
	var within []placedLink
	number := func(end func(Arc) Node) []Place {
		places := make([]Place, len(b.passes))
		for i, p := range b.passes {
			n := end(b.arcOf(p))
			if places[i] = n; b.split[n] {
				places[i] = b.addPlace(n)
				within = append(within, placedLink{n, Link{Node: places[i]}})
			}
		}
		return places
	}
	b.arrival = number(g.To)
	b.firstDeparture = Place(len(b.junction))
	b.departure = number(g.From)
	b.firstMerge, b.count = Place(len(b.junction)), len(b.junction)
	b.within = groupLinks(g.Nodes(), within)

	// A driver who went where the vehicle may not is taken to be free to leave in any direction.
	b.end = make([]Place, g.turns.bans.histories())
	for h := range history(len(b.end)) {
		b.end[h] = g.To(g.turns.bans.last(h))
		if i, ok := b.index[pass{history: h}]; ok {
			b.end[h] = b.arrival[i]
		}
	}
}

func (b *placeBuilder) addPlace(n Node) Place {
	b.junction = append(b.junction, n)
	b.count = len(b.junction)
	return Place(b.count - 1)
}

func (b *placeBuilder) addSpecial(from, to Place, cost float64, l specialLink) {
	b.links = append(b.links, placedLink{from, Link{Arc: Arc(len(b.tail)), Node: to, Cost: cost}})
	b.special, b.tail = append(b.special, l), append(b.tail, from)
}

func (b *placeBuilder) ordinary(p pass) bool { return p == pass{history: history(b.arcOf(p))} }

func (b *placeBuilder) linkStreets() {
	g := b.g
	b.tail, b.noStop = slices.Clone(g.from), make([]bool, b.firstDeparture)
	for i, p := range b.passes {
		a := b.arcOf(p)
		// A vehicle that sets out from the edge of an access-only area enters it, like any other.
		setsOut := p == pass{history(a), b.inArea(a) && b.outsideArea(g.out.of(g.From(a)))}
		if setsOut && b.split[g.From(a)] {
			b.addSpecial(g.From(a), b.departure[i], 0, specialLink{arc: None})
		}
		// One that drove through the area to stop at its edge would have cut through.
		cutsThrough := p.inbound && b.outsideArea(g.in.of(g.To(a)))
		if cutsThrough && b.split[g.To(a)] {
			b.noStop[b.arrival[i]] = true
		}
		switch cost := g.Cost(a.Edge()); {
		case !setsOut && !b.split[g.From(a)], cutsThrough && !b.split[g.To(a)]:
		case b.ordinary(p):
			b.tail[a] = b.departure[i]
			b.links = append(b.links, placedLink{b.departure[i], Link{Arc: a, Node: b.arrival[i], Cost: cost}})
		default:
			b.addSpecial(b.departure[i], b.arrival[i], cost, specialLink{arc: a})
		}
	}
}

func (b *placeBuilder) linkTurns() {
	g, bans := b.g, &b.g.turns.bans
	var waysOn []Edge
	for i, p := range b.passes {
		from := b.arcOf(p)
		if !b.split[g.To(from)] {
			continue
		}
		turn := func(h history, l specialLink) {
			to := bans.last(h)
			if next, ok := b.index[pass{h, b.inArea(to) && (p.inbound || !b.inArea(from))}]; ok && (!p.inbound || b.inArea(to)) {
				b.addSpecial(b.arrival[i], b.departure[next], g.TurnCost(from, to), l)
			}
		}
		waysOn = waysOn[:0]
		for _, link := range g.Out(g.To(from)) {
			if h := bans.after(p.history, link.Arc); b.drivable(link.Arc) && !bans.banned(h) {
				turn(h, specialLink{arc: None})
				waysOn = append(waysOn, link.Arc.Edge())
			}
		}
		if back := from ^ 1; b.drivable(back) && bans.banned(bans.after(p.history, back)) {
			turn(history(back), specialLink{arc: None, waysOn: slices.Clone(waysOn)})
		}
	}
}

// linkBeginnings gives every arc one place at which its service begins.
func (b *placeBuilder) linkBeginnings() {
	g := b.g
	b.begin = slices.Repeat([]Place{None}, len(g.from))
	for i, p := range b.passes {
		a := b.arcOf(p)
		if b.ordinary(p) {
			b.begin[a] = b.departure[i]
			continue
		}
		if !b.split[g.From(a)] {
			continue
		}
		if only := b.begin[a]; only < b.firstMerge {
			b.begin[a] = b.addPlace(g.From(a))
			b.addSpecial(only, b.begin[a], 0, specialLink{arc: None, end: b.end[a]})
		}
		b.addSpecial(b.departure[i], b.begin[a], 0, specialLink{arc: None, end: b.end[p.history]})
	}
	var starts []placedLink
	for _, link := range g.out.links {
		if at := b.begin[link.Arc]; at != None {
			starts = append(starts, placedLink{at, link})
		}
	}
	b.starts = groupLinks(b.count, starts)
}

// groupLinks indexes links by the place that they leave, keeping their order.
func groupLinks(places int, links []placedLink) adjacency {
	adj := adjacency{first: make([]int32, places+1), links: make([]Link, len(links))}
	for _, l := range links {
		adj.first[l.from+1]++
	}
	for at := range places {
		adj.first[at+1] += adj.first[at]
	}
	next := slices.Clone(adj.first)
	for _, l := range links {
		adj.links[next[l.from]] = l.Link
		next[l.from]++
	}
	return adj
}
