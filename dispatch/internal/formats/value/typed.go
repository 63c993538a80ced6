package value

import (
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Fold is a value as it is compared with what the user typed.
func Fold(s string) string {
	return Whole(strings.ToLower(strings.TrimSuffix(strings.TrimSpace(norm.NFKC.String(s)), ".")))
}

var (
	groupedByCommas = regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	groupedByPoints = regexp.MustCompile(`^[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	spaces          = strings.NewReplacer("\u00a0", "", "\u202f", "", " ", "")
)

// ParseNumber reads a number that may have been saved as text, or says why it cannot.
func ParseNumber(s, decimal string) (x float64, cause string) {
	s = spaces.Replace(s)
	commas, point := strings.Count(s, ","), strings.Contains(s, ".")
	switch {
	case groupedByCommas.MatchString(s) && decimal == "" && commas == 1 && !point:
		return 0, "may have a decimal comma or a thousands separator (--decimal says which)"
	case groupedByCommas.MatchString(s) && decimal != ",":
		s = strings.ReplaceAll(s, ",", "")
	case groupedByPoints.MatchString(s) && (decimal == "," || decimal == "" && commas == 1):
		s = strings.ReplaceAll(s, ".", "")
	}
	if decimal != "." {
		s = strings.Replace(s, ",", ".", 1)
	}
	x, err := strconv.ParseFloat(s, 64)
	if err != nil {
		return 0, "is not a number"
	}
	return x, ""
}
