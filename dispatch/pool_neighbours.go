package dispatch

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/internal/kernel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

const (
	unknownNeighbour = -2
	// After maxStale changes, every row's neighbour is found anew.
	maxStale = 32
)

// invalidate notes that the rows with this neighbour must look again.
func (p *pool) invalidate(neighbour int32) {
	if len(p.stale) < maxStale {
		p.stale = append(p.stale, neighbour)
	}
}

// forgetNeighbours has every row look again from the start. It is needed when a finished task
// becomes unfinished, as a row's cursor may have passed it.
func (p *pool) forgetNeighbours() { p.stale = slices.Grow(p.stale[:0], maxStale)[:maxStale] }

func (p *pool) findNeighbours() {
	if len(p.stale) == maxStale {
		for row := range p.len {
			p.cursor[row] = 0
			p.findNeighbour(row)
		}
	} else {
		list := p.neighbour[:p.len]
		for _, t := range p.stale {
			for row := kernel.Find(list, 0, t); row < len(list); row = kernel.Find(list, row+1, t) {
				p.findNeighbour(row)
			}
		}
	}
	p.stale = p.stale[:0]
}

func (p *pool) findNeighbour(row int) {
	s, arc := p.s, roads.Arc(p.arc[row])
	end, own := s.g.To(arc), s.g.TaskOf(arc)
	nearest := p.table.Nearest(end)
	for i := int(p.cursor[row]); i < len(nearest); i++ {
		if next := nearest[i]; s.tasks.states[next.Task].Unfinished() && next.Task != own {
			p.neighbour[row], p.cursor[row] = int32(next.Task), int32(i)
			p.ctt1[row], p.dem1[row] = p.table.Dist(end)[next.Start], s.tasks.states[next.Task].Remaining
			return
		}
	}
	p.neighbour[row], p.ctt1[row], p.dem1[row] = roads.None, 0, 0
}
