package report

import (
	"fmt"
	"io"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// FirstForecast is a shift that keeps its forecast, without the trips, as of its first event.
type FirstForecast struct {
	*dispatch.Shift
	// Forecast is nil under a rule.
	Forecast *contracts.Forecast
}

// Apply implements simulator.Dispatcher.
func (f *FirstForecast) Apply(e *dispatch.Event) ([]dispatch.Instruction, error) {
	out, err := f.Shift.Apply(e)
	if f.Forecast == nil {
		if f.Forecast = wire.Forecast(f.Shift); f.Forecast != nil {
			f.Forecast.Trips = nil
		}
	}
	return out, err
}

// printForecast says what a planner expected at its first decision. It prints nothing for nil.
func printForecast(w io.Writer, f *contracts.Forecast) {
	if f == nil {
		return
	}
	fmt.Fprintf(w, "\nThe first plan expected a cost of %.2f, and to finish at %.2f.\n", f.FinalCost, f.Finish)
	for _, c := range f.Clear {
		fmt.Fprintf(w, "%s: its planned tasks done at %.2f.\n", className(c.Priority), c.Time)
	}
	if len(f.Left) == 0 {
		return
	}
	fmt.Fprintf(w, "It had no time for %s (%s).\n", taskCount(len(f.Left)), someIDs(f.Left))
	switch longer := fmt.Sprintf("shifts longer by %.0f", f.MoreTime); {
	case f.MoreVehicles == 1:
		fmt.Fprintf(w, "That would take about 1 more vehicle, or %s.\n", longer)
	case f.MoreVehicles > 1:
		fmt.Fprintf(w, "That would take about %d more vehicles, or %s.\n", f.MoreVehicles, longer)
	case f.MoreTime > 0:
		fmt.Fprintf(w, "That would take %s. More vehicles would not help.\n", longer)
	}
}
