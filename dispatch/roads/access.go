package roads

import "slices"

// accessAreas says, by arc, whether it is in an access-only area. Besides the streets so marked, that is
// every street which cannot be reached or left without them: a limit is often signed only at the entrance.
func (b *placeBuilder) accessAreas() []bool {
	allOpen := make(Closures, b.g.Edges())
	part := strongComponents(b.Places, func(link Arc) bool {
		street := b.street(link)
		return !b.blocked(link, allOpen) && (street == None || b.permits[street.Edge()] == open)
	})
	arcs := make([][]Arc, b.count)
	for i, p := range b.passes {
		if a, in := b.arcOf(p), part[b.arrival[i]]; b.permits[a.Edge()] == open && part[b.departure[i]] == in {
			arcs[in] = append(arcs[in], a)
		}
	}
	// The main network is the part with the most arcs, and of equal parts the one with the first street.
	var main []Arc
	for _, list := range arcs {
		slices.Sort(list)
		if list = slices.Compact(list); len(list) > len(main) || len(list) == len(main) && slices.Compare(list, main) < 0 {
			main = list
		}
	}
	area := slices.Repeat([]bool{true}, len(b.g.from))
	for _, a := range main {
		area[a] = false
	}
	for a := range area {
		area[a] = area[a] && b.drivable(Arc(a))
	}
	return area
}

// strongComponents names, for each place, one place of its strongly connected component. It is
// Kosaraju's algorithm with a stack of its own, as a county's streets would be too deep to recurse on.
func strongComponents(p *Places, usable func(link Arc) bool) []Place {
	var finished, stack []Place
	tried, seen := make([]int, p.count), make([]bool, p.count)
	for root := range Place(p.count) {
		if !seen[root] {
			seen[root], stack = true, append(stack, root)
		}
		for len(stack) > 0 {
			at := stack[len(stack)-1]
			links := p.out.of(at)
			if tried[at] == len(links) {
				finished, stack = append(finished, at), stack[:len(stack)-1]
				continue
			}
			if link := links[tried[at]]; !seen[link.Node] && usable(link.Arc) {
				seen[link.Node], stack = true, append(stack, link.Node)
			}
			tried[at]++
		}
	}
	part := slices.Repeat([]Place{None}, p.count)
	for _, root := range slices.Backward(finished) {
		if part[root] == None {
			part[root], stack = root, append(stack, root)
		}
		for len(stack) > 0 {
			at := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, link := range p.in.of(at) {
				if part[link.Node] == None && usable(link.Arc) {
					part[link.Node], stack = root, append(stack, link.Node)
				}
			}
		}
	}
	return part
}
