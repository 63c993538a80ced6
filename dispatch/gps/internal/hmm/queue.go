package hmm

// queued is a visit whose arc's end has been reached at some cost.
type queued struct {
	rank, cost float64
	visit      int32
}

// queue is a binary heap by rank. container/heap would allocate for every entry.
type queue []queued

func (q *queue) push(entry queued) {
	h := append(*q, entry)
	i := len(h) - 1
	for ; i > 0 && h[(i-1)/2].rank > entry.rank; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i], *q = entry, h
}

func (q *queue) pop() queued {
	h := *q
	top, last := h[0], h[len(h)-1]
	h = h[:len(h)-1]
	i := 0
	for child := 1; child < len(h); child = 2*i + 1 {
		if child+1 < len(h) && h[child+1].rank < h[child].rank {
			child++
		}
		if h[child].rank >= last.rank {
			break
		}
		h[i], i = h[child], child
	}
	if *q = h; len(h) > 0 {
		h[i] = last
	}
	return top
}
