package live_test

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/internal/randomshift"
	"github.com/arcfleet/arcfleet/simulator/live"
)

// Two dispatchers share each shift, so each must learn from the journal how vehicles arrived and how large they are.
func TestTurnsAndSizesHoldAcrossDispatchers(t *testing.T) {
	system, seeds := start(t, 2), uint64(30)
	if testing.Short() {
		seeds = 8
	}
	for seed := range seeds {
		doc, _ := policy.Builtin([]string{"ps5", "lookahead"}[seed%2])
		s, sample := randomshift.Restricted(seed)
		s.Options = wire.Options(doc.Options)
		runner := simulator.NewRunner(s, true)
		want := must(runner.Play(must(policy.Compile(doc, s.Graph))(), sample))
		c := system.shift(fmt.Sprint("s", seed))
		must(c.Client.PutPolicy(t.Context(), c.Shift, *doc))
		got := must(live.Play(t.Context(), c, s, c.Shift, sample))
		if diff := cmp.Diff(runner.Fleet().Solution(), got.Solution); diff != "" || got.Shift.Status != contracts.ShiftFinished {
			t.Errorf("seed %d is %s and cost %v, want %v; routes (-in process +live):\n%s", seed, got.Shift.Status, got.Outcome.Cost, want.Cost, diff)
		}
	}
}
