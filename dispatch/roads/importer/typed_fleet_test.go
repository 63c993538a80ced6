package importer_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// timedStreets costs seconds.
const timedStreets = `{"depot": "a", "capacity": 5, "cost_unit": "s", "nodes": [{"id": "a"}, {"id": "b"}],
 "edges": [{"id": "1", "from": "a", "to": "b", "cost": 60, "required": true, "demand": 3}]}`

func TestFleetsAsPeopleTypeThem(t *testing.T) {
	// Each vehicle is id|name|device|capacity|hours.
	for fleet, want := range map[string]string{
		"id,capacity,shift_length\nT12,900,8\nT13,400,7.5":                              "T12|||900|8 T13|||400|7.5",
		"id,shift_length\na,8:00\nb,07:30:00\nc,8:00:00 AM\nd,28800":                    "a|||0|8 b|||0|7.5 c|||0|8 d|||0|8",
		"Vehicle,Capacity (kg),Shift hours\nT12,900,8\nT13,1.5 t,6":                     "T12|||900|8 T13|||1500|6",
		"Vehicle;Shift (min)\nT12;450":                                                  "T12|||0|7.5",
		"id,shift\na,06:00-14:00\nb,22:00 - 05:30\nc,7am to 3pm":                        "a|||0|8 b|||0|7.5 c|||0|8",
		"id,Start time,End time\na,6:00,13:30":                                          "a|||0|7.5",
		"id,capacity\nTruck 12,9\nAB12 CDE,4\nMu\u0308llwagen-1,1\n垃圾车 7,1":             "Truck-12|Truck 12||9|0 AB12-CDE|AB12 CDE||4|0 Mullwagen-1|Müllwagen-1||1|0 vehicle-7|垃圾车 7||1|0",
		"Fleet no,Registration,IMEI\n12,AB12 CDE,356938035643809\n13,AB13 CDE,n/a":      "12|AB12 CDE|356938035643809|0|0 13|AB13 CDE||0|0",
		`[{"name": "Truck 12", "device": 77, "Capacity (kg)": "900", "shiftHours": 8}]`: "Truck-12|Truck 12|77|900|8",
	} {
		var got []string
		for _, v := range mustRead(t, timedStreets, "fleet="+fleet).Network.Vehicles {
			got = append(got, fmt.Sprintf("%s|%s|%s|%g|%g", v.ID, v.Name, v.Device, v.Capacity, v.ShiftLength/3600))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s:\ngot  %s\nwant %s", fleet, strings.Join(got, " "), want)
		}
	}
}

func TestDerivedIDsDifferAndIgnoreTheOrderOfRows(t *testing.T) {
	one := mustRead(t, timedStreets, "fleet=id,capacity\nTruck 1,1\nTruck/1,1\nTruck-1,1").Network.Vehicles
	other := mustRead(t, timedStreets, "fleet=id,capacity\nTruck-1,1\nTruck/1,1\nTruck 1,1").Network.Vehicles
	if slices.Reverse(other); !slices.Equal(one, other) || one[2].ID != "Truck-1" {
		t.Errorf("got %+v and %+v", one, other)
	}
}

func TestAnUnclearFleetIsRefused(t *testing.T) {
	for fleet, want := range map[string]string{
		"id,shift\na,9-5":                   "24-hour clock",
		"id,capacity\na,9 t\nb,12 m3":       "cannot be converted",
		"id,device\na,7\nb,7":               `line 3: device: "7" is used twice`,
		"id,device\na,3.56938E+14":          "line 2",
		"id,capacity\nTruck 1,1\nTruck 1,2": "used twice",
	} {
		if _, err := read(timedStreets, "fleet="+fleet); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", fleet, err, want)
		}
	}
}

func TestAShiftTooShortToBeMeantIsTheFirstNote(t *testing.T) {
	for streets, fleet := range map[string]string{
		timedStreets: "id,capacity,shift_length,driver\na,5,480,Jo",
		strings.Replace(timedStreets, `"s"`, `"m"`, 1): "id,capacity,shift_length,driver\na,5,8,Jo",
	} {
		got := mustRead(t, streets, "fleet="+fleet)
		if len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], "8h") || len(got.Notes) < 2 || got.Notes[0] != got.Warnings[0] {
			t.Errorf("%s: warnings %q, notes %q", fleet, got.Warnings, got.Notes)
		}
	}
}
