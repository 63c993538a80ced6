package compare

import (
	"math"
	"strings"
	"testing"
)

func TestAChangeHasStudentsMargin(t *testing.T) {
	// The differences are -1, -2 and -3, and t is 4.303 for two degrees of freedom.
	got := changeOf([]float64{9, 98, 997}, []float64{10, 100, 1000})
	if got.Mean != -2 || math.Abs(got.Margin-4.303/math.Sqrt(3)) > 1e-3 {
		t.Errorf("got %+v", got)
	}
}

func TestASavingIsClaimedOnlyForTheSameWorkAndBeyondChance(t *testing.T) {
	for _, c := range []struct {
		time, missed Change
		want         string
	}{
		{Change{-1, 0.5}, Change{}, "The policy saves 1 h 00 min (10.0%) a day, give or take 30 min."},
		{Change{-1, 1.5}, Change{}, "No saving: the difference is too small"},
		{Change{}, Change{}, "No saving: the difference is too small"},
		{Change{1, 0.5}, Change{}, "No saving: today's rounds are better by 1 h 00 min"},
		{Change{-1, 0.5}, Change{3, 1}, "No saving: the policy leaves 3.0 more street pieces undone"},
		{Change{1, 0.5}, Change{-3, 1}, "No saving in time, but the policy serves 3.0 more"},
	} {
		same := Figure{Change: &Change{}}
		side := Side{Time: Figure{Change: &c.time}, Missed: Figure{Change: &c.missed}, Finish: same, Overtime: same}
		v := (&Comparison{Unit: hours, Rounds: Side{Time: Figure{Spread: Spread{Mean: 10}}}, Dispatched: side, More: side}).judge()
		if !strings.HasPrefix(v.Headline, c.want) || v.Saving == strings.HasPrefix(c.want, "No saving") {
			t.Errorf("%+v: got %v, %q", c, v.Saving, v.Headline)
		}
	}
}
