package value

import (
	"encoding/json"
	"slices"
	"strings"
)

// Number is a cell's value. Given is false for an empty cell, NULL, NA and the like.
type Number struct {
	Value float64
	Given bool
}

// IsNull reports whether a cell is empty, or holds one of the words that exports write for nothing.
func IsNull(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "-", "na", "n/a", "#n/a", "<na>", "nan", "null", "<null>", "none", `\n`:
		return true
	}
	return false
}

// Items is the sorted members of a JSON or Python list, or else the cell alone.
// osmnx writes such a list where it has merged ways whose tags differ.
func Items(cell string) []string {
	if len(cell) < 2 || cell[0] != '[' || cell[len(cell)-1] != ']' {
		return []string{cell}
	}
	var members []string
	if json.Unmarshal([]byte(cell), &members) != nil || len(members) == 0 {
		members = strings.Split(cell[1:len(cell)-1], ",")
		for i, m := range members {
			members[i] = strings.Trim(m, "'\" \t\n")
		}
	}
	slices.Sort(members)
	return members
}
