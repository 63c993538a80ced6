package roads

import "slices"

// Place is where a vehicle is, as far as its onward route is concerned. A junction's own number is the
// place of a vehicle that may leave it in any direction. Where turns matter, a junction has further
// places, numbered after all the junctions: one for each way of arriving and one for each way of leaving.
type Place = Node

// Places is the network as vehicles of one size may drive it: a graph of places, in which every path is
// legal and costs its streets and its turns. With no turn rules and no limits it is the graph of
// junctions itself. It never changes, so shifts and goroutines share it.
type Places struct {
	g       *Graph
	permits []permit // by edge; nil if all are open
	// The places are numbered: junctions, arrivals, departures (from firstDeparture), and then (from
	// firstMerge) one for each arc that has several departures, to stand for them all. Turns lead only to
	// higher numbers, so a search settles their ends in order even where they cost nothing.
	count                      int
	firstDeparture, firstMerge Place
	junction                   []Node // by place
	// noStop marks the arrivals at which a way may not end.
	noStop []bool
	// A link that is not a plain drive along an arc has a number after the arcs', and an entry in special.
	out, in adjacency
	special []specialLink
	tail    []Place // by link number
	// starts lists the arcs that begin at each place.
	starts adjacency
	// within lists each junction's arrivals and departures.
	within adjacency
	// begin is by arc, and end by history.
	begin, end []Place
}

// specialLink is a turn, or a street driven with a history or a right of access that limits what follows.
type specialLink struct {
	// arc is the street driven, or None for a turn.
	arc Arc
	// end is set on a link into a merge place: where serving the arc then leaves the vehicle.
	end Place
	// waysOn is set on a banned U-turn, which is allowed only while all of these are closed.
	waysOn []Edge
	// trap marks a link that would begin a task from which there is no way back.
	trap bool
}

// Places is the network for vehicles of a size. Sizes that fit the same streets get the same value.
func (g *Graph) Places(size Size) *Places {
	permits := g.permits(size)
	if permits == nil {
		return g.anySize()
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	p := g.bySize[string(permits)]
	if p == nil {
		p = newPlaces(g, permits)
		g.bySize[string(permits)] = p
	}
	return p
}

// Len is the number of places.
func (p *Places) Len() int { return p.count }

// Plain reports whether there are no turn rules and no limits, so that places are junctions.
func (p *Places) Plain() bool { return p == p.g.junctions }

// Fits reports whether the vehicles may use a street at all.
func (p *Places) Fits(e Edge) bool { return p.permits == nil || p.permits[e] != tooLarge }

// Junction is the junction of a place.
func (p *Places) Junction(at Place) Node { return p.junction[at] }

// At is the place of a vehicle at a junction, given the last arcs that it drove, in order. With none it
// may leave in any direction.
func (p *Places) At(n Node, arrived []Arc) Place {
	if len(arrived) == 0 {
		return n
	}
	bans := &p.g.turns.bans
	h := history(arrived[0])
	for _, a := range arrived[1:] {
		if h = bans.after(h, a); bans.banned(h) {
			h = history(a)
		}
	}
	return p.end[h]
}

// Begin is the place from which an arc is served, the turn into it already made. It is None for an arc
// that the vehicles may not drive.
func (p *Places) Begin(a Arc) Place { return p.begin[a] }

// End is the place after driving an arc. A ban over several junctions may leave a vehicle with fewer
// ways on than that: see Search.End.
func (p *Places) End(a Arc) Place { return p.end[a] }

// Starts is the arcs that Begin at a place, by rank. Only the links' Arc is meaningful.
func (p *Places) Starts(at Place) []Link { return p.starts.of(at) }

// mayStop reports whether a way to a junction may end at one of its places.
func (p *Places) mayStop(at Place) bool { return at < p.firstDeparture && !p.noStop[at] }

// blocked reports whether closures rule a link out.
func (p *Places) blocked(link Arc, closed Closures) bool {
	if int(link) < 2*len(closed) {
		return closed[link.Edge()]
	}
	return p.special[int(link)-2*len(closed)].blocked(closed)
}

func (l *specialLink) blocked(closed Closures) bool {
	if l.arc != None {
		return closed[l.arc.Edge()]
	}
	return l.trap || slices.ContainsFunc(l.waysOn, func(e Edge) bool { return !closed[e] })
}

// street is the arc that a link drives, or None for a turn.
func (p *Places) street(link Arc) Arc {
	if int(link) < len(p.g.from) {
		return link
	}
	return p.special[int(link)-len(p.g.from)].arc
}

// appendAt adds all the places of a junction from which its streets or turns lead.
func (p *Places) appendAt(list []Place, n Node) []Place {
	list = append(list, n)
	if p.count > p.g.Nodes() {
		for _, link := range p.within.of(n) {
			list = append(list, link.Node)
		}
	}
	return list
}
