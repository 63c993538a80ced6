package edasls

// splitter cuts orders into trips, reusing its memory. Its slices are by position in the order.
type splitter struct {
	*Problem
	// load is the expected demand up to and including a position.
	load []float64
	// startCost is the cost of the best split before this position plus the drive from the depot to
	// it, minus the deadheading along the order up to it. The subtraction makes positions comparable.
	startCost []float64
	// start is where the last trip starts, in the best split that ends here.
	start []int
	queue []int
	trips [][]visit
}

func newSplitter(p *Problem) *splitter {
	n := len(p.tasks) + 1
	return &splitter{
		Problem: p, load: make([]float64, n), startCost: make([]float64, n),
		start: make([]int, n), queue: make([]int, n), trips: make([][]visit, n),
	}
}

// split cuts an order into the trips with the least expected deadheading whose expected demand fits a
// vehicle. A task larger than a vehicle is a trip by itself. The trips are valid until the next call.
//
// The best start of a trip is the minimum of startCost over a sliding window, so a monotonic queue
// finds it in linear time.
func (s *splitter) split(o order) [][]visit {
	const rounding = 1e-9
	limit, n := s.capacity*(1+rounding), len(o)-2
	var best, along float64
	head, tail := 0, 0
	for i := 1; i <= n; i++ {
		along += s.gap(o[i-1], o[i])
		s.load[i] = s.load[i-1] + s.visits[o[i]].demand
		s.startCost[i] = best + s.gap(depotVisit, o[i]) - along
		for tail > head && s.startCost[s.queue[tail-1]] >= s.startCost[i] {
			tail--
		}
		s.queue[tail] = i
		tail++
		for s.queue[head] < i && s.load[i]-s.load[s.queue[head]-1] > limit {
			head++
		}
		s.start[i] = s.queue[head]
		best = s.startCost[s.start[i]] + along + s.gap(o[i], depotVisit)
	}
	first := len(s.trips)
	for end := n; end > 0; end = s.start[end] - 1 {
		first--
		s.trips[first] = o[s.start[end] : end+1]
	}
	return s.trips[first:]
}
