package value

import (
	"regexp"
	"strconv"
	"strings"
)

var (
	secondsPer   = map[string]float64{"h": 3600, "min": 60, "m": 60, "s": 1}
	clockFace    = regexp.MustCompile(`^(\d{1,3}):([0-5]\d)(?::([0-5]\d))?$`)
	durationPart = regexp.MustCompile(`^(\d+(?:\.\d*|,\d\d?)?|\.\d+)([a-z]*)`)
	speed        = regexp.MustCompile(`^(\d+(?:\.\d+|,\d\d?)?)([a-z/]*)$`)
	speedUnits   = map[string]float64{
		"": 1 / 3.6, "km/h": 1 / 3.6, "kmh": 1 / 3.6, "kph": 1 / 3.6, "kmph": 1 / 3.6, "km/hr": 1 / 3.6, "mph": 0.44704, "mi/h": 0.44704, "m/s": 1,
	}
)

// Seconds reads a duration as people type it: 7h30m, 45 min, 1h30, 4,5 hours, 0:30 or 00:30:00. A plain number is not one.
func Seconds(s string) (total float64, ok bool) {
	s = squeeze(s)
	if m := clockFace.FindStringSubmatch(s); m != nil {
		return 3600*decimal(m[1]) + 60*decimal(m[2]) + decimal(m[3]), true
	}
	previous := 0.0
	for s != "" {
		m := durationPart.FindStringSubmatch(s)
		if m == nil {
			return 0, false
		}
		unit := secondsPer[units[m[2]]]
		if m[2] == "" && previous == 3600 {
			unit = 60
		}
		// A metre and a minute share their symbol, but not their names.
		if unit == 0 || strings.HasPrefix(m[2], "met") {
			return 0, false
		}
		total, previous, s = total+unit*decimal(m[1]), unit, s[len(m[0]):]
	}
	return total, previous > 0
}

// MetresPerSecond reads a speed, which is in km/h unless it ends in mph or m/s.
func MetresPerSecond(s string) (float64, bool) {
	m := speed.FindStringSubmatch(squeeze(s))
	if m == nil || speedUnits[m[2]] == 0 {
		return 0, false
	}
	return decimal(m[1]) * speedUnits[m[2]], true
}

func squeeze(s string) string { return strings.Join(strings.Fields(strings.ToLower(s)), "") }

// decimal reads digits with a decimal point or comma. Empty is 0.
func decimal(s string) float64 {
	x, _ := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	return x
}
