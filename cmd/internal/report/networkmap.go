package report

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/cmd/internal/networkmap"
	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/cmd/internal/streetmap"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
	"github.com/arcfleet/arcfleet/dispatch/roads/legal"
)

var notesHTML = template.Must(template.New("notes").Parse(
	`{{range .}}<h2>{{.Heading}}</h2><ul>{{range .Notes}}<li>{{.}}</li>{{end}}</ul>{{end}}`))

// WriteNetworkMap writes a page with a map of what was read, and the notes that Network prints.
func WriteNetworkMap(path string, read *importer.Result, g *roads.Graph) error {
	blocked := legal.BlockedWork(g)
	figure, err := networkmap.Draw(read, blocked)
	if err != nil {
		return err
	}
	var notes strings.Builder
	if err := notesHTML.Execute(&notes, noteLists(read, blocked)); err != nil {
		return err
	}
	tasks, _ := g.Work()
	summary := fmt.Sprintf("%d streets and %s. Point at a street to see what it is, or click for a place's coordinates.", g.Edges(), taskCount(tasks))
	if len(read.Warnings)+len(blocked) > 0 {
		summary += " Notes below the map need your attention."
	}
	if read.Format == "osm" || slices.ContainsFunc(read.Notes, func(note string) bool { return strings.Contains(note, "OpenStreetMap") }) {
		summary += " Map data © OpenStreetMap contributors."
	}
	page := streetmap.Page{Title: read.Network.Name, Summary: summary, Figure: figure, Below: template.HTML(notes.String())} //nolint:gosec // the template has escaped it
	return output.WriteFile(path, page.Write)
}
