package history

import (
	"math"
	"math/rand/v2"
	"testing"
)

// world is 200 streets that are stated as 10 ± 2, and whose true means are off by some share.
type world struct {
	rng     *rand.Rand
	truth   []Normal
	streets []street
}

func newWorld(level, wrong, spread float64) *world {
	w := &world{rng: rand.New(rand.NewPCG(1, 2))}
	for range 200 {
		mean := 10 * level * math.Exp(wrong*w.rng.NormFloat64()-wrong*wrong/2)
		w.truth, w.streets = append(w.truth, Normal{mean, spread * mean}), append(w.streets, street{stated: Normal{10, 2}})
	}
	return w
}

// observe has half the passes, if cut is above 0, stop at that share of the true mean.
func (w *world) observe(days int, cut float64) {
	for i, d := range w.truth {
		for day := range days {
			o := observation{amount: d.Mean + d.SD*w.rng.NormFloat64()}
			if cut > 0 && day%2 == 0 && o.amount > cut*d.Mean {
				o = observation{amount: cut * d.Mean, atLeast: true}
			}
			w.streets[i].seen = append(w.streets[i].seen, o)
		}
	}
	estimate(w.streets, days)
}

// errors are the bias and the root mean square error of a figure, as shares.
func (w *world) errors(ratio func(s *street, truth Normal) float64) (bias, rms float64) {
	for i := range w.streets {
		e := ratio(&w.streets[i], w.truth[i]) - 1
		bias, rms = bias+e, rms+e*e
	}
	n := float64(len(w.streets))
	return bias / n, math.Sqrt(rms / n)
}

func fittedMean(s *street, truth Normal) float64 { return s.fitted.Mean / truth.Mean }
func fittedSD(s *street, truth Normal) float64   { return s.fitted.SD / truth.SD }
func statedMean(s *street, truth Normal) float64 { return s.stated.Mean / truth.Mean }
func plainMean(s *street, truth Normal) float64  { return s.mean / truth.Mean }

func TestRightFiguresAreLeftAlmostAlone(t *testing.T) {
	for _, days := range []int{1, 3, 20} {
		w := newWorld(1, 0, 0.2)
		w.observe(days, 0)
		_, fitted := w.errors(fittedMean)
		if _, plain := w.errors(plainMean); fitted > 0.04 || fitted > plain/2 {
			t.Errorf("%d days: the fit is off by %.3f, and plain averages by %.3f", days, fitted, plain)
		}
	}
}

func TestWrongFiguresAreCorrected(t *testing.T) {
	for _, days := range []int{1, 3, 20} {
		w := newWorld(1.2, 0.4, 0.2)
		w.observe(days, 0)
		_, fitted := w.errors(fittedMean)
		_, stated := w.errors(statedMean)
		if _, plain := w.errors(plainMean); fitted > 0.7*stated || fitted > 1.15*plain {
			t.Errorf("%d days: the fit is off by %.3f, the stated means by %.3f, and plain averages by %.3f", days, fitted, stated, plain)
		}
	}
}

func TestTheSpreadIsLearnt(t *testing.T) {
	for _, spread := range []float64{0.05, 0.3} {
		w := newWorld(1, 0.3, spread)
		w.observe(10, 0)
		if bias, rms := w.errors(fittedSD); math.Abs(bias) > 0.08 || rms > 0.2 {
			t.Errorf("a spread of %v is fitted with a bias of %.3f and an error of %.3f", spread, bias, rms)
		}
	}
}

// Taken as whole demands, these would put the means 7% low. Left out, they would put them 5% low.
func TestPartServedStreetsDoNotBiasTheFit(t *testing.T) {
	w := newWorld(1, 0.3, 0.2)
	w.observe(30, 0.9)
	mean, _ := w.errors(fittedMean)
	if sd, _ := w.errors(fittedSD); math.Abs(mean) > 0.015 || math.Abs(sd) > 0.05 {
		t.Errorf("the means have a bias of %.3f, and the spreads of %.3f", mean, sd)
	}
}

func TestOddStreets(t *testing.T) {
	whole := func(amounts ...float64) (seen []observation) {
		for _, a := range amounts {
			seen = append(seen, observation{amount: a})
		}
		return seen
	}
	cut := observation{amount: 1000, atLeast: true}
	for name, c := range map[string]struct {
		street    street
		low, high float64
	}{
		"stated as empty":         {street{seen: whole(4, 5, 6)}, 4, 5},
		"always empty":            {street{stated: Normal{10, 2}, seen: whole(0, 0, 0, 0)}, 0, 1},
		"empty, as stated":        {street{seen: whole(0, 0)}, 0, 0},
		"stated with no spread":   {street{stated: Normal{10, 0}, seen: whole(12)}, 12, 12},
		"never finished":          {street{stated: Normal{10, 2}, seen: []observation{cut, cut, cut}}, 1000, 2000},
		"hardly begun":            {street{stated: Normal{10, 2}, seen: []observation{{amount: 0.1, atLeast: true}}}, 9.99, 10.01},
		"cut short, of no spread": {street{stated: Normal{10, 0}, seen: []observation{cut}}, 1000, 1000},
	} {
		streets := []street{c.street}
		estimate(streets, len(c.street.seen))
		if got := streets[0].fitted; got.Mean < c.low || got.Mean > c.high || math.IsNaN(got.Mean+got.SD) {
			t.Errorf("%s: got %+v, want a mean from %v to %v", name, got, c.low, c.high)
		}
	}
}
