package history

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// rounds is how many times the censored demands are imputed and the fit repeated. The mean of a
	// street that is always left part served rises a little in each round, so the limit also stops it
	// from drifting far above what was observed.
	rounds = 50
	// spreadWeight is the weight of the network's stated standard deviation, in observations.
	spreadWeight = 8
	// minPriorError is the smallest relative error assumed for the stated means. If it were 0, no
	// number of observations could change a mean.
	minPriorError = 0.03
)

type observation struct {
	amount  float64
	atLeast bool
	shift   string
}

type street struct {
	stated, fitted Normal
	seen           []observation
	// mean and squares are the sample mean and the sum of squared deviations from it, with censored
	// demands imputed. A demand is censored if only a lower bound is known, because the street was
	// left part served.
	mean, squares float64
}

func (s *street) count() float64 { return float64(len(s.seen)) }

// estimate fits each street's demand by empirical Bayes, with the network's stated figures as the
// prior. All streets together give the prior's error: a factor common to every street, and a spread
// between streets. Each street's mean then moves from the prior towards its own observations, further
// when it has more of them or the prior's error is larger.
func estimate(streets []street, shifts int) {
	typical := 0.0
	for i := range streets {
		s := &streets[i]
		s.fitted = s.stated
		s.imputeCensored()
		typical += s.mean / float64(len(streets))
	}
	for range rounds {
		var stated, observed float64
		for i := range streets {
			s := &streets[i]
			stated, observed = stated+s.stated.Mean, observed+s.mean
		}
		// One heavy day raises all streets at once, so the common factor is shrunk towards 1 by
		// counting the stated figures as one more shift.
		level := 1.0
		if stated > 0 {
			level = (1 + float64(shifts)*observed/stated) / float64(1+shifts)
		}
		scale := varianceScale(streets)
		for i := range streets {
			streets[i].fitSpread(scale)
		}
		priorError := priorError(streets, level, typical)
		for i := range streets {
			s := &streets[i]
			prior := level * s.stated.Mean
			dataWeight := 1.0
			if meanVariance := s.meanVariance(); meanVariance > 0 {
				dataWeight = 1 - meanVariance/(meanVariance+square(priorError*cmp.Or(prior, typical)))
			}
			s.fitted.Mean = prior + dataWeight*(s.mean-prior)
			s.imputeCensored()
		}
	}
}

// imputeCensored recomputes mean and squares. It replaces each censored demand by its expected value
// under the current fit, given that it is at least the amount observed.
func (s *street) imputeCensored() {
	var sum, squares, imputedVariance float64
	for _, o := range s.seen {
		x := o.amount
		if o.atLeast {
			var variance float64
			x, variance = s.fitted.truncatedMoments(x)
			imputedVariance += variance
		}
		sum, squares = sum+x, squares+square(x-s.stated.Mean)
	}
	n := s.count()
	s.mean = sum / n
	s.squares = max(squares-n*square(s.mean-s.stated.Mean), 0) + imputedVariance*(n-1)/n
}

// truncatedMoments returns the mean and variance of a demand that is known to exceed a bound.
func (d Normal) truncatedMoments(bound float64) (mean, variance float64) {
	const farTail = 6 // beyond it, the survival function has no digits left
	z := (bound - d.Mean) / d.SD
	switch {
	case d.SD == 0:
		return max(d.Mean, bound), 0
	case z > farTail:
		return bound + d.SD/z, square(d.SD / z)
	}
	hazard := distuv.UnitNormal.Prob(z) / distuv.UnitNormal.Survival(z)
	return d.Mean + d.SD*hazard, square(d.SD) * max(1+z*hazard-square(hazard), 0)
}

// statedSD is the stated standard deviation, scaled in proportion to the fitted mean.
func (s *street) statedSD() float64 {
	if s.stated.Mean == 0 {
		return s.stated.SD
	}
	return s.stated.SD * s.fitted.Mean / s.stated.Mean
}

// varianceScale estimates the ratio of observed to stated variance over all streets.
func varianceScale(streets []street) float64 {
	var observed, stated, weight float64
	for i := range streets {
		if s := &streets[i]; s.stated.SD > 0 && s.mean > 0 && s.fitted.Mean > 0 {
			// Variances are relative to the mean, so that streets with large demands do not dominate.
			variance := square(s.statedSD() / s.fitted.Mean)
			observed, stated = observed+s.squares/square(s.mean), stated+(s.count()-1)*variance
			weight = max(weight, spreadWeight*variance)
		}
	}
	if weight == 0 {
		return 1
	}
	return (weight + observed) / (weight + stated)
}

func (s *street) fitSpread(scale float64) {
	s.fitted.SD = math.Sqrt((spreadWeight*scale*square(s.statedSD()) + s.squares) / (spreadWeight + s.count() - 1))
}

// meanVariance is the variance of the street's observed mean.
func (s *street) meanVariance() float64 { return square(s.fitted.SD) / s.count() }

// priorError estimates the relative error of the stated means. It is the spread of the differences
// between observed and stated means, less the part that sampling noise explains.
func priorError(streets []street, level, typical float64) float64 {
	excess := 0.0
	for i := range streets {
		s := &streets[i]
		if scale := cmp.Or(level*s.stated.Mean, typical); scale > 0 {
			excess += (square(s.mean-level*s.stated.Mean) - s.meanVariance()) / square(scale)
		}
	}
	return math.Sqrt(max(excess/float64(len(streets)), square(minPriorError)))
}

func square(x float64) float64 { return x * x }
