package edasls

// histogram counts how often one visit follows another.
type histogram struct {
	problem *Problem
	size    int
	counts  []int32
}

func newHistogram(p *Problem) histogram {
	n := len(p.visits)
	return histogram{problem: p, size: n, counts: make([]int32, n*n)}
}

func (h *histogram) after(a visit) []int32 { return h.counts[int(a)*h.size:][:h.size] }

func (h *histogram) pair(a, b visit) int32 { return h.counts[int(a)*h.size+int(b)] }

// support scores a segment from first to last between two neighbours, by how often the histogram has
// seen the two joins.
func (h *histogram) support(before, first, last, after visit) int32 {
	return h.pair(before, first) + h.pair(last, after)
}

// count adds an order's pairs, and the same pairs driven backwards where they can be.
func (h *histogram) count(o order, weight int32) {
	for i, b := range o[1:] {
		a := o[i]
		h.after(a)[b] += weight
		if backA, backB := h.problem.back(a), h.problem.back(b); (backA != a || a == depotVisit) && (backB != b || b == depotVisit) {
			h.after(backB)[backA] += weight
		}
	}
}
