package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var edgeValues = []float64{0, math.Copysign(0, -1), 1, -1, 2, 0.1, 1e308, -1e308, 5e-324, math.Inf(1), math.Inf(-1), math.NaN()}

// column draws rows and padding alike.
func column(rows int, draw func() float64) []float64 {
	c := make([]float64, Padded(rows))
	for i := range c {
		c[i] = draw()
	}
	return c[:rows]
}

// sameBits lets NaNs differ, as no decision sees their payload.
func sameBits(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool {
		return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
	})
}

func compareImplementations(t *testing.T, compare func(rng *rand.Rand, rows int, draw func() float64) bool) {
	if !fast {
		t.Skip("this processor runs only the portable kernels")
	}
	for seed := range uint64(2000) {
		rng := rand.New(rand.NewPCG(seed, 0))
		if !compare(rng, 1+rng.IntN(40), func() float64 { return edgeValues[rng.IntN(len(edgeValues))] }) {
			t.Fatalf("seed %d: the fast and portable versions differ", seed)
		}
	}
}

func TestRunMatchesPortable(t *testing.T) {
	compareImplementations(t, func(rng *rand.Rand, rows int, draw func() float64) bool {
		scalars, got := column(2, draw), [][]float64{column(rows, draw), column(rows, draw), column(rows, draw)}
		want := [][]float64{slices.Clone(got[0]), slices.Clone(got[1]), slices.Clone(got[2])}
		steps := make([]Step, rng.IntN(4))
		for i := range steps {
			s := Step{Op: Op(rng.IntN(6)), Dst: rng.Int32N(3), A: rng.Int32N(5) - 2, B: rng.Int32N(3)}
			if rng.IntN(2) == 0 {
				s.A, s.B = s.B, s.A
			}
			steps[i] = s
		}
		Run(steps, got, scalars, rows)
		runPortable(steps, want, scalars, rows)
		return slices.EqualFunc(got, want, sameBits)
	})
}

func TestLowestMatchesPortable(t *testing.T) {
	compareImplementations(t, func(rng *rand.Rand, rows int, draw func() float64) bool {
		priority, rank, need := column(rows, draw), column(rows, rng.Float64), column(rows, math.NaN)
		copy(need, column(rows, draw))
		limit := draw()
		return Lowest(priority, need, rank, limit) == lowestPortable(priority, need, rank, limit)
	})
}

func TestNearestMatchesPortable(t *testing.T) {
	compareImplementations(t, func(rng *rand.Rand, rows int, draw func() float64) bool {
		dist := make([][]float64, 1+rng.IntN(5))
		for k := range dist {
			dist[k] = column(rows, func() float64 { return float64(rng.IntN(4)) / 2 })
		}
		got, want := column(rows, draw), column(rows, draw)
		Nearest(got, dist)
		nearestPortable(want, dist)
		return sameBits(got, want)
	})
}

func TestGatherAndFindMatchPortable(t *testing.T) {
	compareImplementations(t, func(rng *rand.Rand, rows int, draw func() float64) bool {
		index := make([]int32, rows, Padded(rows))
		for i := range index {
			index[i] = rng.Int32N(9)
		}
		src, got, want := column(9, draw), column(rows, draw), column(rows, draw)
		Gather(got, src, index)
		gatherPortable(want, src, index)
		start, x := rng.IntN(rows+1), 1+rng.Int32N(8)
		return sameBits(got, want) && Find(index, start, x) == findPortable(index, start, x)
	})
}
