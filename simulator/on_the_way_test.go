package simulator_test

import (
	"testing"

	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/check"
	"github.com/arcfleet/arcfleet/simulator/internal/randomshift"
)

func TestServingOnTheWayBreaksNoOtherRule(t *testing.T) {
	for _, policy := range []string{everyTerminal, hastyPlanner} {
		outOfTurn := 0
		for _, generate := range []func(uint64) (simulator.Setup, *simulator.Sample){randomshift.Random, randomshift.RandomTurns} {
			for seed := range seedCount(*seeds / 3) {
				s, sample := generate(seed)
				s.Options.OnTheWay = true
				c, err := randomshift.Play(s, sample, rule(t, s.Graph, policy)())
				if err == nil {
					err = check.Check(c)
				}
				if err != nil {
					t.Errorf("%.20s, seed %d: %v", policy, seed, err)
				}
				if c.OnTheWay = false; check.Check(c) != nil {
					outOfTurn++
				}
			}
		}
		if outOfTurn == 0 {
			t.Errorf("%.20s: no shift would fail the checker without the option, so this shows nothing", policy)
		}
	}
}
