package roads

import (
	"math"
	"runtime"
	"sync"
)

// MaxMatrixNodes keeps a matrix within 512 MiB.
const MaxMatrixNodes = 1 << 14

// Far is a matrix's distance between junctions that have no way between them.
const Far = math.MaxUint16

// Matrix is all distances, rounded to 16 bits, for a planner that reads millions. It ignores
// turns and limits.
type Matrix struct {
	// Unit is the cost of one step of a distance.
	Unit  float64
	nodes int
	cells []uint16
}

// Matrix is the graph's matrix with no street closed; nil above MaxMatrixNodes. The first
// call takes some seconds on a large graph.
func (g *Graph) Matrix() *Matrix { return g.matrix() }

// NewMatrix searches from every junction, on all cores.
func NewMatrix(g *Graph, closed Closures) *Matrix {
	n := g.Nodes()
	if n > MaxMatrixNodes {
		return nil
	}
	m := &Matrix{Unit: matrixUnit(g, closed), nodes: n, cells: make([]uint16, n*n)}
	var group sync.WaitGroup
	workers := runtime.GOMAXPROCS(0)
	for worker := range workers {
		group.Go(func() {
			s := NewSearch(g, closed)
			for from := worker; from < n; from += workers {
				m.fill(s, Node(from))
			}
		})
	}
	group.Wait()
	return m
}

// matrixUnit fits the longest way by the depot into half the range. It is a power of two, so
// whole costs stay whole.
func matrixUnit(g *Graph, closed Closures) float64 {
	out, back := NewSearch(g, closed), NewField(g, closed, []Site{{Node: g.depot}})
	out.Seed(g.depot, 0)
	longest := g.quantum
	for n := range Node(g.Nodes()) {
		for _, d := range [...]float64{out.Reach(n), back.Dist(n)} {
			if !math.IsInf(d, 1) {
				longest = max(longest, d)
			}
		}
	}
	for e := range Edge(g.Edges()) {
		longest = max(longest, g.Cost(e))
	}
	_, exp := math.Frexp(longest)
	return math.Ldexp(1, exp-14)
}

func (m *Matrix) fill(s *Search, from Node) {
	row := m.Row(from)
	for to := range row {
		row[to] = Far
	}
	s.Clear()
	s.Seed(from, 0)
	for to := s.Next(); to != None; to = s.Next() {
		row[to] = uint16(min(s.Dist(to)/m.Unit+0.5, Far-1))
	}
}

// Row is the distances from a junction, by junction.
func (m *Matrix) Row(from Node) []uint16 { return m.cells[int(from)*m.nodes:][:m.nodes] }

// Dist is the distance between two junctions, in units.
func (m *Matrix) Dist(from, to Node) uint16 { return m.cells[int(from)*m.nodes+int(to)] }
