package roads

// A distance in quanta and a junction share one word, so that one comparison orders by
// (distance, index).
const (
	nodeBits = 22
	// totalBits leaves room for a way twice as long as all the streets together.
	totalBits = 64 - nodeBits - 2
)

// queue is a min-heap of junctions. It is written out because container/heap boxes every
// element, and a shift must not allocate.
type queue struct {
	keys    []uint64
	quantum float64
	perUnit float64
}

func newQueue(g *Graph) queue { return queue{quantum: g.quantum, perUnit: 1 / g.quantum} }

func (q *queue) empty() bool { return len(q.keys) == 0 }

func (q *queue) push(n Node, dist float64) {
	q.keys = append(q.keys, 0)
	siftUp(q.keys, len(q.keys)-1, uint64(int64(dist*q.perUnit))<<nodeBits|uint64(n))
}

func siftUp(h []uint64, i int, key uint64) {
	for ; i > 0 && key < h[(i-1)>>1]; i = (i - 1) >> 1 {
		h[i] = h[(i-1)>>1]
	}
	h[i] = key
}

// pop removes the nearest junction. It moves the smaller child up at every level and then sifts the
// last key up from the bottom. That is faster than sifting down, whose branches are hard to predict.
func (q *queue) pop() (Node, float64) {
	h := q.keys
	top, n := h[0], len(h)-1
	i := 0
	for c := 1; c < n; c = 2*i + 1 {
		left, right := h[c], h[c+1]
		h[i] = min(left, right)
		i = c + oneIf(right < left)
	}
	if i < n {
		siftUp(h, i, h[n])
	}
	q.keys = h[:n]
	return Node(top & (1<<nodeBits - 1)), float64(int64(top>>nodeBits)) * q.quantum
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
