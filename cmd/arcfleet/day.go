package main

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
)

// dayFlags say what a simulated day is like: its drivers, its hours and its work.
type dayFlags struct {
	drivers    string
	clock      bool
	endsAfter  time.Duration
	confidence float64
	districts  []string
}

func addDayFlags(cmd *cobra.Command) *dayFlags {
	f, flags := &dayFlags{}, cmd.Flags()
	flags.StringVar(&f.drivers, "drivers", "perfect",
		"perfect, typical, or a `list` such as skip=0.02,no-scales, of skip, break, wrong-turn, early-tip, no-scales, weighbridge, late, repeat and slow")
	flags.BoolVar(&f.clock, "clock", false, "run on the clock, so the shift waits for closed streets and absent vehicles")
	flags.DurationVar(&f.endsAfter, "ends-after", 0, "stop the work and send the vehicles home after this much of the shift's time; implies --clock")
	flags.Float64Var(&f.confidence, "confidence", 0, "how sure a vehicle must be of getting home within its shift length, such as 0.95 (default: mean costs)")
	flags.StringArrayVar(&f.districts, "district", nil, "serve only the district of this `name`; may be repeated")
	return f
}

// termFlags is the flag behind each field of a shift's terms.
var termFlags = map[string]string{"starts_at": "--clock", "confidence": "--confidence"}

func (f *dayFlags) resolve(g *roads.Graph) (simulator.Drivers, dispatch.Terms, error) {
	drivers, err := simulator.ParseDrivers(f.drivers)
	if err != nil {
		return drivers, dispatch.Terms{}, fmt.Errorf("--drivers: %w", err)
	}
	terms, err := f.terms(g)
	return drivers, terms, err
}

func (f *dayFlags) terms(g *roads.Graph) (dispatch.Terms, error) {
	if f.endsAfter < 0 {
		return dispatch.Terms{}, fmt.Errorf("--ends-after: %v is below 0", f.endsAfter)
	}
	asked := contracts.ShiftTerms{Confidence: f.confidence, Districts: f.districts}
	if f.clock || f.endsAfter > 0 {
		asked.StartsAt = new(time.Now())
	}
	if f.endsAfter > 0 {
		asked.EndsAt = new(asked.StartsAt.Add(f.endsAfter))
	}
	terms, err := wire.Terms(g, &asked)
	if fault, ok := errors.AsType[*contracts.FieldError](err); ok {
		err = fmt.Errorf("%s: %s", cmp.Or(termFlags[fault.Field], "--district"), fault.Cause)
	}
	return terms, err
}
