package value_test

import (
	"math"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

func TestOneWayAndPriority(t *testing.T) {
	const refused = 99
	check := func(read func(string) (int, bool), cases map[string]int) {
		t.Helper()
		for s, want := range cases {
			if got, ok := read(s); ok != (want != refused) || ok && got != want {
				t.Errorf("%q: got %d, %v, want %d", s, got, ok, want)
			}
		}
	}
	check(func(s string) (int, bool) { d, ok := value.OneWay(s); return int(d), ok }, map[string]int{
		"  Yes  ": 1, "1.0": 1, "FT": 1, "WAHR": 1, "-1,0": -1, "tf": -1, "reverse": -1, "": 0, "B": 0, "Two-way": 0, "False": 0,
		"2": refused, "0.5": refused, "NaN": refused, "reversible": int(value.Closed), "One way (Against digitizing direction)": -1, "one way street": refused, "?": refused,
	})
	check(value.Priority, map[string]int{"": 0, "2.0": 2, "P3": 3, "Priority 1": 1, "High": 1, "-1": refused, "64": refused, "1.5": refused})
}

func TestRole(t *testing.T) {
	for name, want := range map[string]string{
		"From_Node": "from", "V": "to", "Length (km)": "length", "length in metres": "length", "distanceMiles": "length",
		"travel_time_s": "cost", "Demand [bins]": "demand", "ONE WAY": "one_way", "WKT": "geometry", "Latitude": "y",
		"u_orig": "", "to_m": "", "M": "", "": "",
	} {
		if got := value.Role(name); got != want {
			t.Errorf("%q: got %q, want %q", name, got, want)
		}
	}
}

func TestMetres(t *testing.T) {
	line := []contracts.Point{{0, 0}, {0, 45}, {0, 90}}
	if globe, plane := value.Metres(line, contracts.LonLat), value.Metres(line, contracts.Plane); math.Abs(globe-10_007_557) > 1 || plane != 90 {
		t.Errorf("got %v on the globe and %v on a plane", globe, plane)
	}
}
