package compare

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/arcfleet/arcfleet/cmd/internal/streetmap"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

//go:embed page.html
var pageSource string

var pageParts = template.Must(template.New("page").Parse(pageSource))

// WritePage writes the comparison as one page that loads nothing.
func (c *Comparison) WritePage(w io.Writer) error {
	streets, coordinates, err := drawable(c.g)
	if err != nil {
		return err
	}
	above, errAbove := c.part("above")
	below, errBelow := c.part("below")
	if err := cmp.Or(errAbove, errBelow); err != nil {
		return err
	}
	page := streetmap.Page{
		Title: "Today's rounds against arcfleet: " + c.Network,
		Summary: fmt.Sprintf("%d rounds with %d street pieces, and the policy %q, on the same %d simulated days (seed %d), with %q drivers.",
			c.Rounds.Vehicles, c.Tasks, c.Policy, c.Samples, c.Seed, c.Drivers),
		Figure: streetmap.Figure{
			Coordinates: coordinates,
			Maps:        []streetmap.Map{c.draw("Today's rounds", streets, &c.Rounds), c.draw("The policy", streets, &c.Dispatched)},
		},
		Above: above, Below: below,
	}
	return page.Write(w)
}

func (c *Comparison) part(name string) (template.HTML, error) {
	var html strings.Builder
	err := pageParts.ExecuteTemplate(&html, name, struct {
		*Comparison
		Table table
	}{c, c.table()})
	return template.HTML(html.String()), err //nolint:gosec // html/template has escaped it
}

// drawable lays out a network that has no coordinates.
func drawable(g *roads.Graph) (*streetmap.Streets, contracts.Coordinates, error) {
	doc := *g.Network()
	if streets, err := streetmap.NewStreets(&doc); err == nil {
		return streets, doc.Coordinates, nil
	}
	doc.Coordinates, doc.Nodes = contracts.Plane, nil
	for n, at := range g.Layout() {
		doc.Nodes = append(doc.Nodes, contracts.Node{ID: g.NodeID(roads.Node(n)), At: &at})
	}
	streets, err := streetmap.NewStreets(&doc)
	return streets, doc.Coordinates, err
}

// draw maps a side's first day.
func (c *Comparison) draw(title string, streets *streetmap.Streets, side *Side) streetmap.Map {
	doc := c.g.Network()
	line := func(arc roads.Arc, label string) streetmap.Line {
		edge := &doc.Edges[arc.Edge()]
		return streetmap.Line{Points: streets.Points(int(arc.Edge()), arc.Reversed()), Label: cmp.Or(edge.Name, edge.ID) + label}
	}
	driven := streetmap.Layer{Name: "Driven, not served", Colour: "#57606a", Width: 1.5, Dashed: true}
	var served []streetmap.Layer
	for i, route := range side.routes.Routes {
		layer := streetmap.Layer{Name: cmp.Or(side.fleet[i].Name, side.fleet[i].ID), Colour: streetmap.Colour(i), Width: 3}
		for k, id := range route.Edges {
			e, _ := c.g.FindEdge(id)
			l := line(e.Arc(doc.Edges[e].From != route.Nodes[k]), fmt.Sprintf(": %s, after %s", layer.Name, c.amount(route.Times[k]*timeScale(doc))))
			if l.Arrow = route.Fractions[k] > 0; l.Arrow {
				layer.Lines = append(layer.Lines, l)
			} else {
				driven.Lines = append(driven.Lines, l)
			}
		}
		served = append(served, layer)
	}
	missed := streetmap.Layer{Name: "Missed", Colour: "#000", Width: 5, Tour: true}
	for _, t := range side.days[0].missed {
		missed.Lines = append(missed.Lines, line(c.g.Jobs()[t].Arcs[0], ": missed"))
	}
	layers := append([]streetmap.Layer{streets.Background(), driven}, served...)
	if len(missed.Lines) > 0 {
		layers = append(layers, missed)
	}
	return streetmap.Map{Title: title, Layers: append(layers, c.sites(streets))}
}

func (c *Comparison) sites(streets *streetmap.Streets) streetmap.Layer {
	layer := streetmap.Layer{Name: "Depot and tips", Colour: "#1c2128", Width: 2}
	mark := func(n roads.Node, caption string) {
		if at, ok := streets.At(c.g.NodeID(n)); ok {
			layer.Marks = append(layer.Marks, streetmap.Mark{At: at, Caption: caption})
		}
	}
	mark(c.g.Depot(), "Depot")
	for _, site := range c.g.Sites() {
		if site.Node != c.g.Depot() {
			mark(site.Node, "Tip")
		}
	}
	return layer
}
