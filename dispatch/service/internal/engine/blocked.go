package engine

import (
	"cmp"
	"fmt"

	"github.com/arcfleet/arcfleet/dispatch/roads/legal"
)

// blockedWarnings has a sentence for each cause that rules out tasks, with a count and an example.
func blockedWarnings(blocked []legal.Blocked) (warnings []string) {
	const mostCauses = 10
	counts := map[string]int{}
	var examples []legal.Blocked
	for _, b := range blocked {
		if counts[b.Detail]++; counts[b.Detail] == 1 {
			examples = append(examples, b)
		}
	}
	left := len(blocked)
	for _, b := range examples[:min(len(examples), mostCauses)] {
		warnings = append(warnings, fmt.Sprintf("tasks that bans and limits rule out: %d (such as %s, %s: %s)", counts[b.Detail], b.Task, cmp.Or(b.Name, "unnamed"), b.Detail))
		left -= counts[b.Detail]
	}
	if left > 0 {
		warnings = append(warnings, fmt.Sprintf("tasks that other limits rule out: %d", left))
	}
	return warnings
}
