// Package roarnet reads the JSON of ROAR-NET's salt-spreading problem. Cost is time, in minutes.
package roarnet

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

var signature = regexp.MustCompile(`^\s*:\s*\[`)

// Recognise reports whether content is a JSON object with a list of required edges or arcs.
func Recognise(content []byte) bool {
	has := func(key string) bool {
		_, rest, found := bytes.Cut(content, []byte(key))
		return found && signature.Match(rest)
	}
	return bytes.HasPrefix(bytes.TrimSpace(content), []byte("{")) && (has(`"E_R"`) || has(`"A_R"`))
}

type street struct {
	Arc    []text.Label `json:"arc"`
	Edge   []text.Label `json:"edge"`
	Demand *float64     `json:"dem"`
	Metres float64      `json:"len"`
	Time   *float64     `json:"time"`
}

type file struct {
	Name    string  `json:"name"`
	MaxTime float64 `json:"max_time"`
	Nodes   []struct {
		Label    text.Label `json:"label"`
		Position []*float64 `json:"position"`
	} `json:"nodes"`
	Vehicles []struct {
		ID       text.Label `json:"id"`
		Home     text.Label `json:"home"`
		Capacity float64    `json:"capacity"`
	} `json:"vehicles"`
	Depots []struct {
		Label  text.Label `json:"label"`
		Refill *float64   `json:"refill"`
	} `json:"depots"`
	Arcs          []street `json:"A"`
	RequiredArcs  []street `json:"A_R"`
	RequiredEdges []street `json:"E_R"`
	Edges         []street `json:"E"`
	// UTurns are the nodes at which a vehicle may turn round.
	UTurns []struct {
		Label text.Label `json:"label"`
	} `json:"U"`
}

var members = strings.Fields("name max_time nodes vehicles depots A A_R E_R E U")

// Parse reads a file. Edges are numbered through A, A_R, E_R and E, in that order.
func Parse(content []byte, opts draft.Options) (*draft.Draft, error) {
	var f file
	var top map[string]json.RawMessage
	if err := cmp.Or(text.Unmarshal(content, &f), text.Unmarshal(content, &top)); err != nil {
		return nil, err
	}
	n := &contracts.Network{Name: f.Name, ShiftLength: f.MaxTime, CostUnit: "min"}
	d := &draft.Draft{Network: n, HasDemand: true}
	for _, member := range slices.Sorted(maps.Keys(top)) {
		if !slices.Contains(members, member) {
			d.Skipped = append(d.Skipped, fmt.Sprintf("the unknown member %.80q", member))
		}
	}
	r := reader{d, map[text.Label]bool{}}
	for _, node := range f.Nodes {
		r.known[node.Label] = true
		junction := contracts.Node{ID: string(node.Label)}
		if p := node.Position; len(p) >= 2 && p[0] != nil && p[1] != nil {
			junction.At, n.Coordinates = &contracts.Point{*p[0], *p[1]}, contracts.Plane
		}
		n.Nodes = append(n.Nodes, junction)
	}
	if err := cmp.Or(
		r.streets("A", f.Arcs), r.streets("A_R", f.RequiredArcs), r.streets("E_R", f.RequiredEdges), r.streets("E", f.Edges), r.fleet(&f),
	); err != nil {
		return nil, err
	}
	switch {
	case f.UTurns == nil:
	case opts.Plain:
		d.Skipped = append(d.Skipped, fmt.Sprintf("the U-turn rules (U lists %d nodes): vehicles may turn at any junction", len(f.UTurns)))
	default:
		return d, r.banUTurns(&f)
	}
	return d, nil
}

type reader struct {
	*draft.Draft
	known map[text.Label]bool
}

func (r reader) node(label text.Label) error {
	if !r.known[label] {
		return fmt.Errorf("%.80q is not the label of a node", label)
	}
	return nil
}

// streets adds a list, whose name says whether they are arcs and whether they are required.
func (r reader) streets(list string, streets []street) error {
	for i, s := range streets {
		ends, required := slices.Concat(s.Arc, s.Edge), strings.HasSuffix(list, "_R")
		var err error
		switch {
		case len(ends) != 2:
			err = errors.New("arc or edge must name two nodes")
		case s.Time == nil:
			err = errors.New("time is required")
		case required && s.Demand == nil:
			err = errors.New("dem is required")
		case *s.Time < 0 || s.Metres < 0 || required && *s.Demand < 0:
			err = errors.New("time, len and dem must not be negative")
		default:
			err = cmp.Or(r.node(ends[0]), r.node(ends[1]))
		}
		if err != nil {
			return fmt.Errorf("%s[%d]: %w", list, i, err)
		}
		edge := contracts.Edge{
			ID: strconv.Itoa(len(r.Metres) + 1), From: string(ends[0]), To: string(ends[1]),
			OneWay: list[0] == 'A', Cost: *s.Time, Required: required,
		}
		if required {
			edge.Demand = *s.Demand
		}
		r.Network.Edges, r.Metres = append(r.Network.Edges, edge), append(r.Metres, s.Metres)
	}
	return nil
}

func (r reader) fleet(f *file) error {
	n := r.Network
	for i, v := range f.Vehicles {
		if err := r.node(v.Home); err != nil {
			return fmt.Errorf("vehicles[%d].home: %w", i, err)
		}
		n.Vehicles = append(n.Vehicles, contracts.Vehicle{ID: string(v.ID), Start: string(v.Home), Capacity: v.Capacity})
		n.Capacity = max(n.Capacity, v.Capacity)
	}
	for i, depot := range f.Depots {
		if err := r.node(depot.Label); err != nil {
			return fmt.Errorf("depots[%d].label: %w", i, err)
		}
		if depot.Refill != nil && *depot.Refill < n.Capacity {
			r.Skipped = append(r.Skipped, fmt.Sprintf("the refill limit of %v at depot %s: a refill fills the vehicle", *depot.Refill, depot.Label))
		}
		n.RefillSites = append(n.RefillSites, contracts.RefillSite{Node: string(depot.Label)})
		n.Depot = n.RefillSites[0].Node
	}
	return nil
}
