package value_test

import (
	"testing"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

func TestLimitsInTheirUsualUnits(t *testing.T) {
	for _, kind := range []struct {
		parse func(string) (float64, bool)
		good  map[string]float64
		bad   []string
	}{
		{value.ParseWeight, map[string]float64{
			"7.5": 7.5, " 7,5 T ": 7.5, "3500kg": 3.5, "10,000 lbs": 4.536, "5 st": 4.536, "7,500": 7.5, "": 0, "None": 0,
		}, []string{"heavy", "-3", "3 m", "NaN", "1e400"}},
		{value.ParseLength, map[string]float64{
			"3.5": 3.5, "3,5 m": 3.5, "350 cm": 3.5, `12'6"`: 3.81, "12’ 6”": 3.81, "12 ft 6 in": 3.81, "12'": 3.658, "default": 0,
		}, []string{"low", "3 t", "below_default", "3.5.1"}},
	} {
		for given, want := range kind.good {
			if got, ok := kind.parse(given); !ok || got != want {
				t.Errorf("%q is %v, %v; want %v", given, got, ok, want)
			}
		}
		for _, given := range kind.bad {
			if got, ok := kind.parse(given); ok {
				t.Errorf("%q was read as %v", given, got)
			}
		}
	}
}
