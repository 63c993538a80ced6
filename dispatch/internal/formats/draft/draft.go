// Package draft is what a parser gets and gives: the user's options, and a network
// that may still lack a depot, demands and a capacity.
package draft

import (
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
)

// Options tells parsers what a file leaves open. An error about one names its flag.
type Options struct {
	// Fields maps a role to a column or property: --field ROLE=NAME. Package lines lists the roles.
	// The name "-" means none.
	Fields map[string]string
	// Values says what a field's values mean, by role and then by value: --values ROLE:VALUE=MEANING.
	Values map[string]map[string]string
	// ServeWhere and DriveWhere are conditions on fields, as typed: --serve-where and --drive-where.
	ServeWhere, DriveWhere []string
	// JoinCrossings makes a junction wherever lines cross: --join-crossings.
	JoinCrossings bool
	// DriveSpeed and ServeSpeed are the user's, in metres a second. A parser that applies them sets Draft.Timed.
	DriveSpeed, ServeSpeed float64
	// NeedsTimes says that the user gave a duration, so a map's lengths must become times even if no speed is given.
	NeedsTimes bool
	// NodeList is the raw content of the CSV that --nodes names.
	NodeList []byte
	// Decimal is "." or ",", or empty to work it out: --decimal.
	Decimal string
	// Coordinates overrides what the file says or suggests: --coordinates.
	Coordinates contracts.Coordinates
	// Snap joins the ends of lines to vertices this near, in metres: --snap.
	Snap float64
	// Roads is the OpenStreetMap highway classes to serve, if not the usual: --roads.
	Roads []string
	// Allow is the kinds of closed OpenStreetMap street that the fleet may enter all the same: --allow.
	Allow []string
	// Plain reads the streets alone, with no turn rules, barriers, limits or top speed: --plain-streets.
	Plain bool
	// TopSpeed caps speed limits, in km/h, if not at the usual: --top-speed.
	TopSpeed float64
	// Weighed says that every vehicle has a weight, so that a limit is enough to keep lorries out of a street.
	Weighed bool
}

// Draft is a file's streets. Required is settled for every edge; the rest of the network
// is filled in where the file has it.
type Draft struct {
	Network *contracts.Network
	// Metres is each edge's length, for demand per kilometre.
	Metres []float64
	// Timed says that the costs are seconds, in which the user's speeds have had their part.
	Timed bool
	// TimedByTags says that those seconds come from OpenStreetMap's tags on lines, whose costs are otherwise metres.
	TimedByTags bool
	// Projection is the one that the file was converted from, or nil. The user may give places in it too.
	Projection layer.Projection
	// HasDemand says that the file gave the demands.
	HasDemand bool
	// Side is the side of the road that the file shows traffic to keep to, if any, and SideEvidence says how.
	Side         contracts.Side
	SideEvidence string
	// LightOnly says that streets for light vehicles were left out, which Options.Weighed would keep.
	LightOnly bool
	// Guessed and Skipped tell the user, a sentence each, with counts and an example.
	Guessed, Skipped []string
	// Warnings marks those of Guessed and Skipped that the user should act on. Warn and WarnSkipped add to it.
	Warnings []string
}

// Warn adds a guess that the user should act on. Such notes are shown before the routine ones.
func (d *Draft) Warn(note string) {
	d.Guessed, d.Warnings = append(d.Guessed, note), append(d.Warnings, note)
}

// WarnSkipped is Warn for something that was left out.
func (d *Draft) WarnSkipped(note string) {
	d.Skipped, d.Warnings = append(d.Skipped, note), append(d.Warnings, note)
}
