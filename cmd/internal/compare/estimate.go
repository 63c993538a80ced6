package compare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Spread is a figure's mean, and the range in which it lies on 9 days in 10.
type Spread struct {
	Mean float64 `json:"mean"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

func spreadOf(values []float64) Spread {
	sorted := slices.Sorted(slices.Values(values))
	return Spread{
		Mean: stat.Mean(values, nil),
		Low:  stat.Quantile(0.05, stat.Empirical, sorted, nil), High: stat.Quantile(0.95, stat.Empirical, sorted, nil),
	}
}

// Change is the mean by which a figure exceeds that of the rounds, and the half-width of its 95% confidence interval.
type Change struct {
	Mean   float64 `json:"mean"`
	Margin float64 `json:"margin"`
}

// changeOf pairs the days, which cancels most of the luck of a heavy or a light one. It needs at least two.
func changeOf(values, base []float64) Change {
	differences := make([]float64, len(values))
	for i := range values {
		differences[i] = values[i] - base[i]
		// The same streets, added up in another order, differ in the last digits.
		if math.Abs(differences[i]) < 1e-9*math.Abs(base[i]) {
			differences[i] = 0
		}
	}
	mean, sd := stat.MeanStdDev(differences, nil)
	n := float64(len(values))
	return Change{Mean: mean, Margin: distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * sd / math.Sqrt(n)}
}

func (c Change) higher() bool { return c.Mean > c.Margin }

func (c Change) lower() bool { return c.Mean < -c.Margin }

// Figure is one measure of one way of working.
type Figure struct {
	Spread
	// Change is absent for the rounds themselves.
	Change *Change `json:"change,omitempty"`
}

// figureOf summarises one measure of some days. base is nil for the rounds themselves.
func figureOf(days, base []day, read func(*day) float64) Figure {
	column := func(days []day) []float64 {
		values := make([]float64, len(days))
		for i := range days {
			values[i] = read(&days[i])
		}
		return values
	}
	f := Figure{Spread: spreadOf(column(days))}
	if base != nil {
		f.Change = new(changeOf(column(days), column(base)))
	}
	return f
}
