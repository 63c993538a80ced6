package roads

import "slices"

// These keep a table under 60 MiB and a few tenths of a second.
const (
	maxTableNodes = 1024
	maxTableTasks = 4096
)

// Table is every Search of a small graph, done ahead, with no street closed.
type Table struct {
	// stride is the length of a row in memory: a multiple of 8, for vector loads.
	nodes, stride, tasks int
	dist                 []float64
	via                  []Arc
	refills              []bool
	nearest              []Approach
}

// Approach is a task, and the junction at which it is soonest begun.
type Approach struct {
	Task  Task
	Start Node
}

// Table returns nil for a graph that is large, has turn rules, or in which some junction
// cannot reach another. It ignores limits on vehicles' sizes.
func (g *Graph) Table() *Table { return g.table() }

func (g *Graph) buildTable() *Table {
	n, tasks := g.Nodes(), len(g.tasks)
	if n > maxTableNodes || tasks > maxTableTasks || g.HasTurns() {
		return nil
	}
	stride := (n + 7) &^ 7
	t := &Table{
		nodes: n, stride: stride, tasks: tasks, nearest: make([]Approach, 0, n*tasks),
		dist: make([]float64, n*stride), via: make([]Arc, n*stride), refills: make([]bool, n*stride),
	}
	s := NewSearch(g, make(Closures, g.Edges()))
	listedFrom := slices.Repeat([]int{None}, tasks)
	for from := range n {
		s.Clear()
		s.Seed(Node(from), 0)
		for range n {
			to := s.Next()
			if to == None {
				return nil
			}
			at := from*stride + int(to)
			t.dist[at], t.via[at], t.refills[at] = s.Dist(to), s.Via(to), s.Refills(to)
			for _, link := range g.Out(to) {
				if task := g.TaskOf(link.Arc); listedFrom[task] != from {
					listedFrom[task], t.nearest = from, append(t.nearest, Approach{task, to})
				}
			}
		}
	}
	return t
}

// Dist is the distances from a junction, by junction.
func (t *Table) Dist(from Node) []float64 { return t.dist[int(from)*t.stride:][:t.nodes] }

// Via is the last arc of the way from a junction, by junction.
func (t *Table) Via(from Node) []Arc { return t.via[int(from)*t.stride:][:t.nodes] }

// Refills says, by junction, whether the way there reaches a free refill site.
func (t *Table) Refills(from Node) []bool { return t.refills[int(from)*t.stride:][:t.nodes] }

// Nearest is every task, by distance from a junction and then by rank.
func (t *Table) Nearest(from Node) []Approach { return t.nearest[int(from)*t.tasks:][:t.tasks] }
