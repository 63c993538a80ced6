package export

import (
	"encoding/json"
	"io"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/trace"
)

type collection struct {
	Type     string    `json:"type"`
	Format   string    `json:"format"`
	Name     string    `json:"name"`
	Features []feature `json:"features"`
}

type feature struct {
	Type       string   `json:"type"`
	Geometry   geometry `json:"geometry"`
	Properties stretch  `json:"properties"`
}

// geometry is a lineString or a point, or nil where a junction has no place.
type geometry interface{ isGeometry() }

func (*lineString) isGeometry() {}
func (point) isGeometry()       {}

type point struct {
	Type        string          `json:"type"`
	Coordinates contracts.Point `json:"coordinates"`
}

type lineString struct {
	Type        string            `json:"type"`
	Coordinates []contracts.Point `json:"coordinates"`
}

// stretch is a run of deadheading, one pass that serves, a skip or a break.
type stretch struct {
	Vehicle  string    `json:"vehicle"`
	Order    int       `json:"order"`
	Action   string    `json:"action"`
	Edges    []string  `json:"edges"`
	Task     string    `json:"task,omitempty"`
	Street   string    `json:"street,omitempty"`
	Served   *float64  `json:"served,omitempty"`
	Time     float64   `json:"time"`
	Reported time.Time `json:"reported_at"`
	Guessed  bool      `json:"guessed,omitempty"`

	Estimated   bool `json:"estimated,omitempty"`
	CarriedOver bool `json:"carried_over,omitempty"`
	// CorrectedTo is what the whole task is recorded as having had served, if an operator has mended that.
	CorrectedTo *float64 `json:"corrected_to,omitempty"`
	Reason      string   `json:"reason,omitempty"`
	Planned     bool     `json:"planned,omitempty"`
	Length      *float64 `json:"length,omitempty"`
	VehicleName string   `json:"vehicle_name,omitempty"`
}

// GeoJSON writes every vehicle's route, with deadheading apart from serving.
func GeoJSON(w io.Writer, day *trace.Day) error {
	out := collection{Type: "FeatureCollection", Format: routesFormat, Name: day.Shift, Features: []feature{}}
	for _, v := range day.Vehicles {
		first := len(out.Features)
		for i := range v.Legs {
			out.Features = append(out.Features, driving(day.Graph, &v, &v.Legs[i])...)
			out.Features = append(out.Features, stops(day.Graph, &v.Legs[i])...)
		}
		for i := range out.Features[first:] {
			s := &out.Features[first+i].Properties
			s.Vehicle, s.VehicleName, s.Order = v.ID, v.Name, i+1
		}
	}
	return json.NewEncoder(w).Encode(out)
}

// driving is a leg's deadheading, then its pass.
func driving(g *roads.Graph, v *trace.Vehicle, leg *trace.Leg) (list []feature) {
	s := stretch{Action: "deadhead", Time: leg.End, Reported: leg.Reported, Guessed: leg.Guessed}
	deadhead, service := leg.Arcs, leg.Service
	if service != nil {
		deadhead = leg.Arcs[:len(leg.Arcs)-1]
	}
	if len(deadhead) > 0 {
		list = append(list, newFeature(g, s, deadhead))
	}
	if service == nil {
		return list
	}
	s.Action, s.Task, s.Street, s.Guessed = "serve", g.TaskID(service.Task), streetName(g, service.Task), false
	s.Estimated, s.CarriedOver = leg.Estimated, service.CarriedOver
	if v.Weighs || leg.Estimated {
		s.Served = &leg.Served
	}
	if service.Corrections > 0 {
		s.CorrectedTo = &service.Served
	}
	return append(list, newFeature(g, s, leg.Arcs[len(deadhead):]))
}

// stops is the skip and the break at a leg's end, as points.
func stops(g *roads.Graph, leg *trace.Leg) (list []feature) {
	add := func(s stretch) {
		s.Edges = []string{}
		f := feature{Type: "Feature", Properties: s}
		if at := g.Network().Nodes[leg.Node].At; at != nil {
			f.Geometry = point{"Point", *at}
		}
		list = append(list, f)
	}
	if skip := leg.Skip; skip != nil {
		add(stretch{Action: "skip", Time: leg.End, Reported: leg.Reported, Task: g.TaskID(skip.Task), Street: streetName(g, skip.Task), Reason: skip.Reason})
	}
	if b := leg.Break; b != nil {
		s := stretch{Action: "break", Time: b.Start, Reported: b.StartedAt, Planned: b.Planned}
		if !b.EndedAt.IsZero() {
			s.Length = new(b.End - b.Start)
		}
		add(s)
	}
	return list
}

func newFeature(g *roads.Graph, s stretch, arcs []roads.Arc) feature {
	for _, arc := range arcs {
		s.Edges = append(s.Edges, g.EdgeID(arc.Edge()))
	}
	f := feature{Type: "Feature", Properties: s}
	if points := line(g, arcs); len(points) > 1 {
		f.Geometry = &lineString{"LineString", points}
	}
	return f
}
