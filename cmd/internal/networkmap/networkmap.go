// Package networkmap draws how a network was read, so that a user can see what is wrong with the file.
package networkmap

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/cmd/internal/streetmap"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
	"github.com/arcfleet/arcfleet/dispatch/roads/legal"
)

// kind is how a street is drawn. Later kinds are drawn over earlier ones.
type kind int

const (
	drivenOnly kind = iota
	served
	servedOneWay
	ruledOut
	noWayBack
	noWayIn
	notJoined
)

var styles = [...]streetmap.Layer{
	drivenOnly:   {Name: "Driven only", Colour: "#aab0b8", Width: 1.2},
	served:       {Name: "Served", Colour: "#0072b2", Width: 2},
	servedOneWay: {Name: "Served, one-way", Colour: "#009e73", Width: 2},
	ruledOut:     {Name: "Ruled out by bans or limits", Colour: "#8e44ad", Width: 3, Dashed: true, Tour: true},
	noWayBack:    {Name: "No way back", Colour: "#e69f00", Width: 3, Tour: true},
	noWayIn:      {Name: "No way in", Colour: "#7f4f24", Width: 3, Tour: true},
	notJoined:    {Name: "Not joined to the rest", Colour: "#e0182d", Width: 3, Tour: true},
}

// verdict is a street's kind, and the reason in words.
type verdict struct {
	kind kind
	why  string
}

// Draw fails if the network has no coordinates.
func Draw(read *importer.Result, blocked []legal.Blocked) (streetmap.Figure, error) {
	n := read.Network
	streets, err := streetmap.NewStreets(n)
	if err != nil {
		return streetmap.Figure{}, err
	}
	joins := newJoins(n)
	layers := slices.Clone(styles[:])
	for i, v := range verdicts(read, blocked, joins) {
		e := &n.Edges[i]
		label := describe(e) + "\n" + v.why
		if e.OneWay {
			label += "\nOne-way"
		}
		layers[v.kind].Lines = append(layers[v.kind].Lines, streetmap.Line{Points: streets.Points(i, false), Label: label, Arrow: e.OneWay})
	}
	layers = append(layers, streetmap.Layer{Name: "Ends that nearly meet", Colour: "#d6249f", Width: 2, Tour: true, Marks: nearMisses(n, streets, joins)})
	layers = slices.DeleteFunc(layers, func(l streetmap.Layer) bool { return len(l.Lines)+len(l.Marks) == 0 })
	for i := range layers {
		layers[i].Name += fmt.Sprint(": ", len(layers[i].Lines)+len(layers[i].Marks))
	}
	return streetmap.Figure{Coordinates: n.Coordinates, Maps: []streetmap.Map{{Layers: append(layers, sites(n, streets))}}}, nil
}

// verdicts has one for each edge.
func verdicts(read *importer.Result, blocked []legal.Blocked, joins *joins) []verdict {
	n := read.Network
	faults := map[string]verdict{}
	for _, b := range blocked {
		faults[b.Task] = verdict{ruledOut, "Ruled out: " + b.Detail}
	}
	for _, id := range read.NoWayBack {
		faults[id] = verdict{noWayBack, "No way back: vehicles can get here, but no street leads home. A one-way street may be cut at the map's edge"}
	}
	for _, id := range read.Unreachable {
		faults[id] = verdict{noWayIn, "Unreachable: it is joined to the rest only by one-way streets that lead away from it"}
	}
	withVehicles := map[string]bool{joins.part[n.Depot]: len(n.Vehicles) == 0}
	for i := range n.Vehicles {
		withVehicles[joins.part[cmp.Or(n.Vehicles[i].Start, n.Depot)]] = true
	}
	all := make([]verdict, len(n.Edges))
	for i := range n.Edges {
		e := &n.Edges[i]
		fault, faulty := faults[e.ID]
		if !faulty && e.BothSides {
			fault, faulty = faults[e.ID+contracts.BackSide]
		}
		switch {
		case !e.Required:
			all[i] = verdict{drivenOnly, "Driven, but not served"}
		case !withVehicles[joins.part[e.From]]:
			all[i] = verdict{notJoined, "Unreachable: no street joins it to where vehicles start"}
		case faulty:
			all[i] = fault
		case e.OneWay:
			all[i] = verdict{servedOneWay, work(e)}
		default:
			all[i] = verdict{served, work(e)}
		}
	}
	return all
}

func describe(e *contracts.Edge) string {
	return fmt.Sprintf("%s (%s)", cmp.Or(e.Name, "Unnamed"), e.ID)
}

func work(e *contracts.Edge) string {
	facts := []string{fmt.Sprintf("Served, with a demand of %.6g", e.Demand)}
	if e.BothSides {
		facts = append(facts, "once per side")
	}
	if e.Priority > 0 {
		facts = append(facts, fmt.Sprint("priority ", e.Priority))
	}
	if e.District != "" {
		facts = append(facts, "district "+e.District)
	}
	return strings.Join(facts, ", ")
}

func sites(n *contracts.Network, streets *streetmap.Streets) streetmap.Layer {
	layer := streetmap.Layer{Name: "Depot and refill sites", Colour: "#1c2128", Width: 3}
	add := func(caption, junction string) {
		if at, known := streets.At(junction); known {
			layer.Marks = append(layer.Marks, streetmap.Mark{At: at, Caption: caption, Label: caption + " at junction " + junction})
		}
	}
	add("Depot", n.Depot)
	for _, site := range n.RefillSites {
		if site.Node != n.Depot {
			add("Refill", site.Node)
		}
	}
	return layer
}
