package fleet

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

var camelCase = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)

const roleList = "id, name, device, capacity, start, end, shift_length, break_length, break_earliest, break_latest, weight, height, width and length"

// usual lists each role's headings, the likeliest first, without case, spacing or unit.
// "Vehicle" is the id, unless there is a better one. It is then the name.
var usual = []struct {
	role, headings string
	// measured roles may have a unit after the heading.
	measured bool
}{
	{"id", "id vehicleid vehicle truckid fleetno fleetnumber fleetid vehicleno vehiclenumber truckno trucknumber unitid unitno unitnumber " +
		"assetid truck lorry gritter unit fahrzeug véhicule vehículo voertuig", false},
	{"name", "name vehiclename truckname vehicle truck lorry gritter callsign registration reg regno registrationnumber vrm plate " +
		"numberplate licenceplate licenseplate fahrzeug kennzeichen immatriculation matrícula kenteken", false},
	{"device", "device deviceid tracker trackerid gpsid gpsdevice imei", false},
	{"capacity", "capacity vehiclecapacity loadcapacity maxcapacity saltcapacity hoppercapacity payload maxpayload maxload " +
		"kapazität nutzlast capacité capacidad capaciteit", true},
	{"start", "start home", false},
	{"end", "end", false},
	{"shift_length", "shiftlength shift shiftduration maxshift maxshiftlength working work max schichtlänge schicht", true},
	{"shift_start", "shiftstart starttime", false},
	{"shift_end", "shiftend endtime finishtime", false},
	{"break_length", "breaklength break breakduration lunch lunchbreak", true},
	{"break_earliest", "breakearliest earliestbreak breakafter", true},
	{"break_latest", "breaklatest latestbreak breakby", true},
}

// rank says how likely a heading is to have the role usual[i]. The lowest wins, and -1 is not at all.
func rank(i int, heading string) int {
	headings, key := strings.Fields(usual[i].headings), value.Key(heading)
	isShift := usual[i].role == "shift_length"
	// These mean a shift only before a unit of time, as in "Max hours" or "Hours".
	needsUnit := func(stem string) bool { return stem == "working" || stem == "work" || stem == "max" }
	if at := slices.Index(headings, key); at >= 0 && !needsUnit(key) {
		return 2 * at
	}
	if !usual[i].measured {
		return -1
	}
	stem, _ := splitHeading(heading)
	if isShift && stem == "" && timeUnit(heading) == "h" {
		return 2 * len(headings)
	}
	if at := slices.Index(headings, stem); at >= 0 && (usual[i].role == "capacity" || timeUnit(heading) != "") {
		return 2*at + 1
	}
	return -1
}

// splitHeading parts "Capacity (cu yd)", "capacity_kg" or "ShiftHours" into a key and a unit as it is written.
func splitHeading(heading string) (stem, unit string) {
	if i := strings.IndexAny(heading, "(["); i > 0 {
		return value.Key(heading[:i]), strings.Trim(heading[i:], "()[] ")
	}
	heading = camelCase.ReplaceAllString(heading, "$1 $2")
	if value.Unit(heading) == "" {
		return value.Key(heading), ""
	}
	return value.Stem(heading), heading[strings.LastIndexAny(heading, " _-/")+1:]
}

// IsHeading reports whether a heading is one that a fleet has.
func IsHeading(heading string) bool {
	for i := range usual {
		if rank(i, heading) >= 0 {
			return true
		}
	}
	return value.SizeRole(heading) != ""
}

// assignRoles gives each heading its role, or "" if it has none or a likelier heading has it.
func assignRoles(headings []string) ([]string, error) {
	roles := make([]string, len(headings))
	twice := func(a, b int, role string) error {
		return fmt.Errorf("the columns %.40q and %.40q both give the %s", headings[a], headings[b], role)
	}
	for i := range usual {
		best, lowest, tie := -1, 0, -1
		for column, heading := range headings {
			switch r := rank(i, heading); {
			case r < 0 || roles[column] != "":
			case best < 0 || r < lowest:
				best, lowest, tie = column, r, -1
			case r == lowest:
				tie = column
			}
		}
		if tie >= 0 {
			return nil, twice(best, tie, usual[i].role)
		}
		if best >= 0 {
			roles[best] = usual[i].role
		}
	}
	for column, heading := range headings {
		if role := value.SizeRole(heading); role != "" && roles[column] == "" {
			if first := slices.Index(roles, role); first >= 0 {
				return nil, twice(first, column, role)
			}
			roles[column] = role
		}
	}
	return roles, nil
}
