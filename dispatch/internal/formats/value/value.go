// Package value reads the names and values that tables, GeoJSON properties and map tags
// have in common. Letter case and padding never matter.
package value

import (
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"

	"github.com/arcfleet/arcfleet/contracts"
)

// Bool reads 1 or 0, or yes or no as spreadsheets write them in the usual languages.
// An empty value is not ok: what it means is the caller's to say.
func Bool(s string) (v, ok bool) {
	if n, ok := whole(s); ok {
		return n == 1, n == 0 || n == 1
	}
	switch strings.ToLower(strings.TrimSpace(s)) {
	case "yes", "y", "true", "t", "ja", "oui", "si", "sí", "sì", "sim", "tak", "kyllä", "да", "wahr", "vrai", "verdadero",
		"verdadeiro", "vero", "waar", "sand", "sant", "sann", "tosi", "prawda", "pravda", "igaz", "истина":
		return true, true
	case "no", "n", "false", "f", "nein", "non", "nee", "nej", "nei", "não", "nao", "nie", "ei", "нет", "falsch", "faux",
		"falso", "onwaar", "falsk", "falskt", "usann", "epätosi", "fałsz", "nepravda", "hamis", "ложь":
		return false, true
	}
	return false, false
}

// Priority reads a class: a number up to contracts.MaxPriority ("2", "2.0", "P2", "Priority 2"),
// or high, medium or low. Empty is 0, which comes after every numbered class.
func Priority(s string) (int, bool) {
	s = strings.ToLower(strings.TrimSpace(s))
	switch s {
	case "", "none":
		return 0, true
	case "high", "primary", "first":
		return 1, true
	case "medium", "secondary", "second":
		return 2, true
	case "low", "tertiary", "third":
		return 3, true
	}
	for _, prefix := range []string{"priority", "class", "p"} {
		s = strings.TrimPrefix(s, prefix)
	}
	if n, ok := whole(s); ok && n >= 0 && n <= contracts.MaxPriority {
		return n, true
	}
	return 0, false
}

// Whole writes a whole number plainly, as 1 for 1.0 or 01, and leaves any other text as it is.
func Whole(s string) string {
	if n, ok := whole(s); ok {
		return strconv.Itoa(n)
	}
	return s
}

var plainNumber = strings.NewReplacer(",", ".", "\u2212", "-")

// whole reads an integer, which an export may have written as 1.0 or 1,00.
func whole(s string) (int, bool) {
	s = plainNumber.Replace(strings.TrimSpace(s))
	f, err := strconv.ParseFloat(s, 64)
	if err != nil || f != math.Trunc(f) || math.Abs(f) > math.MaxInt32 {
		return 0, false
	}
	return int(f), true
}

// Metres is the length of a line: on the globe for LonLat, otherwise in the plane's own unit.
func Metres(points []contracts.Point, c contracts.Coordinates) float64 {
	distance := planar.Distance
	if c == contracts.LonLat {
		distance = geo.DistanceHaversine
	}
	var sum float64
	for i := 1; i < len(points); i++ {
		sum += distance(orb.Point(points[i-1]), orb.Point(points[i]))
	}
	if c == contracts.LonLat {
		sum *= meanRadius / orb.EarthRadius
	}
	return sum
}

// meanRadius is the Earth's, in metres. The library's is the equator's, which overstates lengths.
const meanRadius = 6371008.8
