package report

import (
	"math"
	"slices"
)

const (
	significance = 0.05
	// exactUpTo is the largest number of values for which the p-value is computed exactly.
	exactUpTo = 24
)

// Verdict is how a method compares with the reference on one instance.
type Verdict string

const (
	win    Verdict = "win"
	draw   Verdict = "draw"
	lose   Verdict = "lose"
	tooFew Verdict = "too few runs"
)

// compare judges costs a against costs b.
func compare(a, b []float64) Verdict {
	splits := 1.0
	for i := range a {
		splits *= float64(len(b)+i+1) / float64(i+1)
	}
	if 2/splits >= significance {
		return tooFew // not even a clean separation would be significant
	}
	switch p, lower := rankSum(a, b); {
	case p >= significance:
		return draw
	case lower:
		return win
	}
	return lose
}

// rankSum is the two-sided p-value of Wilcoxon's rank-sum test, and whether a ranks below
// b. Ties share their mean rank; ranks are doubled to keep them whole.
func rankSum(a, b []float64) (p float64, lower bool) {
	all := slices.Concat(a, b)
	ranks := make([]int, len(all))
	for i, x := range all {
		ranks[i] = 1
		for _, y := range all {
			if y < x {
				ranks[i] += 2
			} else if y == x {
				ranks[i]++
			}
		}
	}
	n, total := len(a), len(all)
	shift := -n * (total + 1)
	for _, r := range ranks[:n] {
		shift += r
	}
	distance := max(shift, -shift)
	if total <= exactUpTo {
		return exactTail(ranks, n, distance), shift < 0
	}
	squares := 0.0
	for _, r := range ranks {
		squares += float64((r - total - 1) * (r - total - 1))
	}
	if squares == 0 {
		return 1, false
	}
	variance := squares * float64(n*len(b)) / float64(total*(total-1))
	return math.Erfc(float64(max(distance-1, 0)) / math.Sqrt(2*variance)), shift < 0
}

// exactTail is the share of the choices of n ranks whose sum is this far from its mean, or further.
func exactTail(ranks []int, n, distance int) float64 {
	ways := make([][]float64, n+1)
	for k := range ways {
		ways[k] = make([]float64, 2*n*len(ranks)+1)
	}
	ways[0][0] = 1
	for _, r := range ranks {
		for k := n; k > 0; k-- {
			for sum := r; sum < len(ways[k]); sum++ {
				ways[k][sum] += ways[k-1][sum-r]
			}
		}
	}
	var tail, all float64
	for sum, count := range ways[n] {
		all += count
		if shift := sum - n*(len(ranks)+1); max(shift, -shift) >= distance {
			tail += count
		}
	}
	return tail / all
}
