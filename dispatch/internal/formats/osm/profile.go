package osm

import (
	"cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
)

// Profile says what a way's tags mean to a lorry, whatever kind of file they come from.
type Profile struct {
	served               map[string]bool
	plain, weighed       bool
	topSpeed, serveSpeed float64
	exempt               exemptions
	report               report
}

// NewProfile fails if the options name an unknown road class.
func NewProfile(opts draft.Options) (*Profile, error) {
	served, err := servedClasses(opts.Roads)
	if err != nil {
		return nil, err
	}
	exempt, err := parseExemptions(opts.Allow)
	// Asking for pedestrian zones in either way both opens and serves them, unless --roads chooses other classes.
	exempt.pedestrian = exempt.pedestrian || served[pedestrian]
	served[pedestrian] = served[pedestrian] || exempt.pedestrian && (len(opts.Roads) == 0 || served["living_street"])
	return &Profile{
		served: served, exempt: exempt, plain: opts.Plain, weighed: opts.Weighed,
		topSpeed: cmp.Or(opts.TopSpeed, DefaultTopSpeed), serveSpeed: cmp.Or(3.6*opts.ServeSpeed, WorkingSpeed),
	}, err
}

// Street reads the tags of a way of some length, and reports whether it may be driven. The edge lacks
// its id, junctions and shape. reversed says that it is one-way against the order of the way's points.
func (p *Profile) Street(id int64, wayTags map[string]string, metres float64) (edge contracts.Edge, reversed, drivable bool) {
	r, drivable := p.road(id, wayTags)
	if !drivable {
		return edge, false, false
	}
	return p.edge(r, metres), r.direction == backward, true
}

// Drives reports whether lorries drive a class of highway, where its other tags let them.
func (p *Profile) Drives(class string) bool {
	return classes[class].kmh > 0 && (class != track || p.served[track]) && (class != pedestrian || p.exempt.pedestrian)
}

// LightOnly reports whether streets were left out that vehicles with a weight could keep.
func (p *Profile) LightOnly() bool {
	return p.report.tallies[noLorries].count+p.report.tallies[noLorriesToServe].count > 0
}

// Notes words what was guessed and skipped in the tags read so far.
func (p *Profile) Notes() (guessed, skipped []string) {
	return p.report.sentences(0, notHighway), p.report.sentences(notHighway, findings)
}

// Warnings is those of Notes that the user should act on.
func (p *Profile) Warnings() (notes []string) {
	for _, f := range needAction {
		notes = append(notes, p.report.sentences(f, f+1)...)
	}
	return notes
}

func (p *Profile) edge(r road, metres float64) contracts.Edge {
	kmh := cmp.Or(r.kmh, classes[r.class].kmh)
	if !p.plain {
		kmh = min(kmh, p.topSpeed)
	}
	edge := contracts.Edge{Name: r.name, OneWay: r.direction != both, Cost: Seconds(metres, kmh), Required: r.served}
	if edge.Required {
		edge.ServeCost = new(Seconds(metres, min(kmh, p.serveSpeed)))
	}
	r.limits.apply(&edge)
	return edge
}
