// Package osm reads OpenStreetMap extracts: PBF (raw or zlib blocks), Overpass's JSON, and XML as the
// website, JOSM, osmium, osmnx and Overpass write it, with elements in any order.
//
// Roads. The drivable highway classes are motorway, trunk, primary, secondary, tertiary,
// their links, unclassified, residential, living_street, service and road; track is one
// only if --roads names it. Primary down to living_street are served, or those that
// --roads names (a class brings its links; "all" is every drivable class). The rest are
// for deadheading. Areas and deleted objects are left out.
//
// Access. The first of hgv, motorcar, motor_vehicle, vehicle and access with a known value
// decides, for each direction (":forward" and ":backward" come first). Destination and
// delivery traffic may enter; private, permit and the like may not. --allow opens private streets,
// those with hgv=no and pedestrian zones, for access only.
//
// One-way. yes, true, 1 and Geofabrik's F follow the way; -1, reverse and T go against it. Roundabouts,
// motorways and their links are one-way unless tagged no, false, 0 or alternating.
// "yes; no" is one-way, which is lawful on either reading. Reversible ways are left out.
//
// Cost is in seconds: length over maxspeed (km/h, mph, knots or a zone code such as
// DE:urban; the lowest of several), or over the class's usual speed, up to a lorry's top
// speed. Serving is at 10 km/h.
//
// Graph. Ways are split where they share a node and where a node is missing from the file.
// A junction's id is its node's, and the third street of way 42 is "w42-3". A barrier
// that stops lorries ends the street, and each side has a junction of its own: "7" and "7-2".
//
// Turn restrictions become bans between the finished streets, and signs become limits by
// size. Rules that depend on the time are reported by id.
//
// Limits: 30 million nodes, 10 million nodes along drivable ways, 1 GiB of PBF after
// decompression in blocks of 32 MiB, and XML nested 32 deep.
package osm

import (
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
)

// Recognise reports whether raw content is OpenStreetMap PBF, XML or JSON.
func Recognise(content []byte) bool {
	return isPBF(content) || isXML(content) || isJSON(content)
}

// Parse reads the drivable streets of raw content.
func Parse(content []byte, opts draft.Options) (*draft.Draft, error) {
	profile, err := NewProfile(opts)
	if err != nil {
		return nil, err
	}
	e := &extract{Profile: profile, wayAt: map[int64]int{}, closedEnds: map[int64][2]int64{}, obstacles: map[int64]obstacle{}, restrictions: map[int64]restriction{}}
	if e.filters, err = newFilters(opts); err != nil {
		return nil, err
	}
	read := e.readXML
	if isPBF(content) {
		read = e.readPBF
	} else if isJSON(content) {
		read = e.readJSON
	}
	if err := read(content); err != nil {
		return nil, err
	}
	d, err := e.draft(len(opts.Roads) > 0)
	if err == nil {
		d.Timed = opts.DriveSpeed == 0 // --drive-speed is left to be refused, as the map has its own
	}
	return d, err
}
