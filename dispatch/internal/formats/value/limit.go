package value

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

const (
	pound, shortTon, longTon = 0.00045359237, 2000 * pound, 2240 * pound
	inch, foot               = 0.0254, 12 * inch
)

var (
	tonnesIn = map[string]float64{
		"": 1, "t": 1, "to": 1, "ton": 1, "tons": 1, "tonne": 1, "tonnes": 1, "mt": 1, "kg": 0.001, "kgs": 0.001,
		"lb": pound, "lbs": pound, "pounds": pound, "st": shortTon, "lt": longTon,
	}
	metresIn = map[string]float64{
		"": 1, "m": 1, "metre": 1, "metres": 1, "meter": 1, "meters": 1, "cm": 0.01, "mm": 0.001,
		"ft": foot, "foot": foot, "feet": foot, "'": foot, "in": inch, "inches": inch, `"`: inch,
	}

	measure       = regexp.MustCompile(`^(\d{1,9}(?:[.,]\d+)?|\.\d+) *([a-z'"]*)\.?$`)
	thousands     = regexp.MustCompile(`^(\d{1,3})[, ](\d{3} *(?:kgs?|lbs?|pounds|mm)\.?)$`)
	feetAndInches = regexp.MustCompile(`^(\d{1,3}) *(?:'|ft|feet)[ -]*(\d{1,2}(?:\.\d+)?) *(?:"|in|inches)?$`)
	plainMarks    = strings.NewReplacer("''", `"`, "’’", `"`, "’", "'", "′", "'", "”", `"`, "″", `"`, "\u00a0", " ", "\u202f", " ")
)

// ParseWeight reads a weight as tonnes: "7.5", "7,5 t", "3500 kg", "10,000 lbs" or "5 st" (short tons).
// Empty, "none" and the like are 0, which is no limit.
func ParseWeight(s string) (tonnes float64, ok bool) { return parseMeasure(plain(s), tonnesIn) }

// ParseLength reads a height, width or length as metres: "3.5", "3,5 m", "350 cm", "12 ft" or 12'6".
// Empty, "none" and the like are 0, which is no limit.
func ParseLength(s string) (metres float64, ok bool) {
	s = plain(s)
	if m := feetAndInches.FindStringSubmatch(s); m != nil {
		// The pattern lets through only what ParseFloat reads.
		feet, _ := strconv.ParseFloat(m[1], 64)
		inches, _ := strconv.ParseFloat(m[2], 64)
		return thousandths(feet*foot + inches*inch), true
	}
	return parseMeasure(s, metresIn)
}

func plain(s string) string { return strings.TrimSpace(plainMarks.Replace(strings.ToLower(s))) }

func parseMeasure(s string, units map[string]float64) (float64, bool) {
	switch s {
	case "", "none", "no", "default", "unsigned", "no_sign", "no_indications", "unlimited":
		return 0, true
	}
	// With a small unit, a comma before three digits groups thousands. Anywhere else it is a decimal mark.
	m := measure.FindStringSubmatch(thousands.ReplaceAllString(s, "$1$2"))
	if m == nil {
		return 0, false
	}
	x, _ := strconv.ParseFloat(strings.Replace(m[1], ",", ".", 1), 64)
	unit, known := units[m[2]]
	return thousandths(x * unit), known
}

// thousandths rounds to the kilogram or millimetre, so that one size written in two units compares equal.
func thousandths(x float64) float64 { return math.Round(x*1000) / 1000 }
