// Package streetmap draws streets and routes as HTML that needs no server and loads nothing.
// The maps of one figure pan and zoom together, so that two sets of routes can be compared.
package streetmap

import (
	_ "embed"
	"errors"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
)

// Figure is one map, or several side by side. A page may hold several figures.
type Figure struct {
	Coordinates contracts.Coordinates `json:"coordinates"`
	Maps        []Map                 `json:"maps"`
}

// Map is layers, drawn from first to last, and their legend.
type Map struct {
	Title  string  `json:"title"`
	Layers []Layer `json:"layers"`
}

// Layer is lines and marks that look alike, and one entry of the legend, where it can be turned off.
type Layer struct {
	Name string `json:"name"`
	// Colour is as in CSS, and Width is in pixels.
	Colour string  `json:"colour"`
	Width  float64 `json:"width"`
	Dashed bool    `json:"dashed,omitempty"`
	// Tour gives the legend a button that zooms to each line or mark in turn.
	Tour  bool   `json:"tour,omitempty"`
	Lines []Line `json:"lines,omitempty"`
	Marks []Mark `json:"marks,omitempty"`
}

// Line is a street or a part of a route. Its label is plain text, shown under the pointer.
type Line struct {
	Points []contracts.Point `json:"points"`
	Label  string            `json:"label,omitempty"`
	// Arrow shows its direction, where there is room.
	Arrow bool `json:"arrow,omitempty"`
}

// Mark is a ring around a point. Its caption is always shown, and its label under the pointer.
type Mark struct {
	At      contracts.Point `json:"at"`
	Label   string          `json:"label,omitempty"`
	Caption string          `json:"caption,omitempty"`
}

// Page is a whole document. Its title and summary come first, then the figure, and then the rest.
type Page struct {
	Title, Summary string
	Figure         Figure
	// Above and Below are the caller's own HTML, which must come from html/template.
	Above, Below template.HTML
}

var (
	//go:embed page.html
	pageText string
	//go:embed figure.js
	script template.JS
	//go:embed figure.css
	style template.CSS

	templates = template.Must(template.New("page").Funcs(template.FuncMap{
		"script": func() template.JS { return script },
		"style":  func() template.CSS { return style },
	}).Parse(pageText))
)

// Write writes the page.
func (p *Page) Write(w io.Writer) error { return templates.Execute(w, p) }

// HTML is the figure with its own style and script, for a page that the caller lays out.
func (f Figure) HTML() (template.HTML, error) {
	var out strings.Builder
	err := templates.ExecuteTemplate(&out, "figure", f)
	return template.HTML(out.String()), err //nolint:gosec // the template has escaped it
}

// Streets is where a network's junctions and streets lie.
type Streets struct {
	edges     []contracts.Edge
	junctions map[string]contracts.Point
}

// NewStreets fails if no street can be drawn.
func NewStreets(n *contracts.Network) (*Streets, error) {
	s := &Streets{edges: n.Edges, junctions: make(map[string]contracts.Point, len(n.Nodes))}
	for _, node := range n.Nodes {
		if node.At != nil {
			s.junctions[node.ID] = *node.At
		}
	}
	for edge := range n.Edges {
		if s.Points(edge, false) != nil {
			return s, nil
		}
	}
	return nil, errors.New("the network has no coordinates, so it cannot be drawn")
}

// At is where a junction lies, if the network says.
func (s *Streets) At(junction string) (contracts.Point, bool) {
	at, known := s.junctions[junction]
	return at, known
}

// Points is the course of the edge at that position in the network. It is nil if an end has no coordinates.
func (s *Streets) Points(edge int, reversed bool) []contracts.Point {
	e := &s.edges[edge]
	from, hasFrom := s.At(e.From)
	to, hasTo := s.At(e.To)
	if !hasFrom || !hasTo {
		return nil
	}
	points := slices.Concat([]contracts.Point{from}, e.Shape, []contracts.Point{to})
	if reversed {
		slices.Reverse(points)
	}
	return points
}

// Background is every street in pale grey, to draw routes over.
func (s *Streets) Background() Layer {
	layer := Layer{Name: "Streets", Colour: "#c9cdd3", Width: 1}
	for edge := range s.edges {
		layer.Lines = append(layer.Lines, Line{Points: s.Points(edge, false), Label: s.edges[edge].Name})
	}
	return layer
}

// Colour is the i-th of a series that are easy to tell apart, such as one for each vehicle. It repeats after ten.
func Colour(i int) string {
	colours := [...]string{"#0072b2", "#d55e00", "#009e73", "#8e44ad", "#b8860b", "#cc79a7", "#17a2b8", "#7f4f24", "#6b8e23", "#333333"}
	return colours[i%len(colours)]
}
