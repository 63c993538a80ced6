package export

import (
	"cmp"
	"encoding/xml"
	"io"
	"strconv"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/trace"
)

type gpx struct {
	XMLName xml.Name     `xml:"http://www.topografix.com/GPX/1/1 gpx"`
	Version string       `xml:"version,attr"`
	Creator string       `xml:"creator,attr"`
	Name    string       `xml:"metadata>name"`
	Stops   []trackPoint `xml:"wpt"`
	Tracks  []track      `xml:"trk"`
}

type track struct {
	Name   string       `xml:"name"`
	Points []trackPoint `xml:"trkseg>trkpt"`
}

// trackPoint has its place as text, since GPX allows no exponent.
type trackPoint struct {
	Lat  string     `xml:"lat,attr"`
	Lon  string     `xml:"lon,attr"`
	Time *time.Time `xml:"time,omitempty"`
	Name string     `xml:"name,omitempty"`
	Note string     `xml:"desc,omitempty"`
}

func newPoint(p contracts.Point) trackPoint {
	return trackPoint{Lat: strconv.FormatFloat(p[1], 'f', -1, 64), Lon: strconv.FormatFloat(p[0], 'f', -1, 64)}
}

// GPX writes a track for each of some vehicles.
func GPX(w io.Writer, day *trace.Day, vehicles []trace.Vehicle) error {
	out := gpx{Version: "1.1", Creator: routesFormat, Name: day.Shift}
	for _, v := range vehicles {
		out.Tracks = append(out.Tracks, track{Name: cmp.Or(v.Name, v.ID), Points: trackPoints(day.Graph, v.Legs)})
		out.Stops = append(out.Stops, waypoints(day.Graph, &v)...)
	}
	text, err := xml.MarshalIndent(out, "", " ")
	if err == nil {
		_, err = io.WriteString(w, xml.Header+string(text)+"\n")
	}
	return err
}

// trackPoints has times only where the vehicle reported, and names where it had just served.
func trackPoints(g *roads.Graph, legs []trace.Leg) (points []trackPoint) {
	for _, leg := range legs {
		for _, p := range line(g, leg.Arcs) {
			next := newPoint(p)
			if n := len(points); n == 0 || points[n-1].Lat != next.Lat || points[n-1].Lon != next.Lon {
				points = append(points, next)
			}
		}
		if len(points) == 0 || len(leg.Arcs) == 0 {
			continue
		}
		end := &points[len(points)-1]
		end.Time = new(leg.Reported.UTC())
		if leg.Service != nil {
			end.Name = cmp.Or(streetName(g, leg.Service.Task), g.TaskID(leg.Service.Task))
		}
	}
	return points
}

// waypoints are where a vehicle skipped a street or took a break.
func waypoints(g *roads.Graph, v *trace.Vehicle) (points []trackPoint) {
	for _, leg := range v.Legs {
		add := func(when time.Time, name, note string) {
			if at := g.Network().Nodes[leg.Node].At; at != nil {
				p := newPoint(*at)
				p.Time, p.Name, p.Note = new(when.UTC()), name, note
				points = append(points, p)
			}
		}
		if skip := leg.Skip; skip != nil {
			add(leg.Reported, cmp.Or(v.Name, v.ID)+" skipped "+cmp.Or(streetName(g, skip.Task), g.TaskID(skip.Task)), skip.Reason)
		}
		if leg.Break != nil {
			add(leg.Break.StartedAt, cmp.Or(v.Name, v.ID)+" took a break", "")
		}
	}
	return points
}
