package osm

import (
	"regexp"
	"strconv"
	"strings"
)

const (
	// WorkingSpeed is that of a lorry serving a street, in km/h.
	WorkingSpeed = 10
	// DefaultTopSpeed is the fastest that a lorry drives, whatever the limit.
	DefaultTopSpeed = 80
	mph             = 1.609344
	knot            = 1.852
)

var (
	statedSpeed  = regexp.MustCompile(`^(\d{1,3}(?:[.,]\d+)?) *(km/h|kmh|kph|kmph|mph|knots|kn)?$`)
	numberedZone = regexp.MustCompile(`^(?:([a-z]{2})[a-z-]*:)?(?:zone:?)?(\d{1,3})$`)
)

// zones holds usual speeds in km/h, by a zone code's last part. Countries differ a little.
var zones = map[string]float64{
	"walk": 7, "living_street": 10, "bicycle_road": 30, "cyclestreet": 30, "urban": 50, "rural": 80,
	"trunk": 100, "expressway": 100, "motorroad": 100, "motorway": 110,
	"nsl_restricted": 30 * mph, "nsl_single": 60 * mph, "national": 60 * mph, "nsl_dual": 70 * mph,
}

// speedKeys are tried in order. The keys of one row count together, as an edge has one cost.
var speedKeys = [][]string{
	{"maxspeed", "maxspeed:hgv", "maxspeed:forward", "maxspeed:backward"},
	{"maxspeed:type"}, {"zone:maxspeed"}, {"source:maxspeed"},
}

// speed is the lowest limit on way id in km/h, or 0 if it states none.
func (t tags) speed(id int64, r *report) float64 {
	var lowest float64
	var zone, unknown string
	for row, keys := range speedKeys {
		for _, key := range keys {
			for value := range strings.FieldsFuncSeq(t.value(key), func(c rune) bool { return c == ';' || c == '|' }) {
				switch kmh, isZone := parseSpeed(strings.TrimSpace(value)); {
				case kmh < 1 && row == 0:
					unknown = key + "=" + value
				case kmh >= 1 && (row == 0 || isZone) && (lowest == 0 || kmh < lowest):
					if lowest, zone = kmh, ""; isZone {
						zone = key + "=" + value
					}
				}
			}
		}
		if lowest > 0 {
			break
		}
	}
	if zone != "" {
		r.add(zoneSpeed, id, zone)
	}
	if unknown != "" && lowest == 0 {
		r.add(unknownSpeed, id, unknown)
	}
	return lowest
}

// parseSpeed reads one lower-case value, giving 0 if it is not a speed.
func parseSpeed(value string) (kmh float64, isZone bool) {
	// The patterns let through only what ParseFloat reads.
	if m := statedSpeed.FindStringSubmatch(value); m != nil {
		kmh, _ = strconv.ParseFloat(strings.Replace(m[1], ",", ".", 1), 64)
		switch m[2] {
		case "mph":
			kmh *= mph
		case "knots", "kn":
			kmh *= knot
		}
		return kmh, false
	}
	if m := numberedZone.FindStringSubmatch(value); m != nil {
		kmh, _ = strconv.ParseFloat(m[2], 64)
		if country := m[1]; country == "gb" || country == "uk" || country == "us" {
			kmh *= mph
		}
		return kmh, true
	}
	return zones[value[strings.LastIndexByte(value, ':')+1:]], true
}
