package value

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// Commonest lists some values for a message, given how often each occurs.
func Commonest(counts map[string]int) string {
	return Quoted(slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) }), 12)
}

// Quoted gives the start of a list for a message.
func Quoted(list []string, most int) string {
	if len(list) > most {
		return fmt.Sprintf("%.40q and more", list[:most])
	}
	return fmt.Sprintf("%.40q", list)
}
