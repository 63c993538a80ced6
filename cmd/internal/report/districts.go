package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// district is the work in one district. The work in none has an empty name.
type district struct {
	Name   string  `json:"name"`
	Tasks  int     `json:"tasks"`
	Demand float64 `json:"demand"`
}

// districtsOf lists them by name, and is nil for a network with no work in any district.
func districtsOf(g *roads.Graph) []district {
	byName := map[string]district{}
	for _, task := range g.Jobs() {
		if name := g.Network().Edges[task.Arcs[0].Edge()].District; task.Required {
			byName[name] = district{name, byName[name].Tasks + 1, byName[name].Demand + task.Demand}
		}
	}
	if _, outside := byName[""]; outside && len(byName) == 1 {
		return nil
	}
	return slices.SortedFunc(maps.Values(byName), func(a, b district) int { return cmp.Compare(a.Name, b.Name) })
}

func printDistricts(table io.Writer, districts []district) {
	const shown = 30
	for _, d := range districts[:min(len(districts), shown)] {
		label := "district " + output.Cell(d.Name)
		if d.Name == "" {
			label = "in no district"
		}
		fmt.Fprintf(table, "%s\t%s, demand %.7g\n", label, taskCount(d.Tasks), d.Demand)
	}
	if len(districts) > shown {
		fmt.Fprintf(table, "more districts\t%d, which --json lists\n", len(districts)-shown)
	}
}
