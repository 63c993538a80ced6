package osm

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
)

// classes are the drivable values of the highway tag.
var classes = map[string]struct {
	kmh    float64
	served bool
}{
	"motorway": {80, false}, "motorway_link": {50, false},
	"trunk": {70, false}, "trunk_link": {40, false},
	"primary": {50, true}, "primary_link": {40, true},
	"secondary": {50, true}, "secondary_link": {40, true},
	"tertiary": {40, true}, "tertiary_link": {30, true},
	"unclassified": {30, true}, "residential": {30, true}, "living_street": {10, true},
	"service": {15, false}, "road": {30, false}, track: {15, false}, pedestrian: {10, false},
}

// track is drivable only where it is to be served, as most are unfit for a lorry.
const track = "track"

// modes are the kinds of traffic that a lorry belongs to, most specific first.
var modes = []string{"hgv", "motorcar", "motor_vehicle", "vehicle", "access"}

var conditionalAccess = []string{"hgv:conditional", "motorcar:conditional", "motor_vehicle:conditional", "vehicle:conditional", "access:conditional"}

// admits says whether an access value lets in a lorry with work to do.
var admits = map[string]bool{
	"yes": true, "true": true, "1": true, "designated": true, "official": true, "permissive": true,
	"public": true, "destination": true, "delivery": true, "customers": true, "local": true, "discouraged": true,
	"no": false, "false": false, "0": false, "private": false, "permit": false, "restricted": false,
	"residents": false, "agricultural": false, "forestry": false, "emergency": false, "military": false,
	"psv": false, "bus": false, "taxi": false,
}

// servedClasses reads --roads.
func servedClasses(roads []string) (map[string]bool, error) {
	served := map[string]bool{}
	for name, class := range classes {
		served[name] = class.served && len(roads) == 0
	}
	for _, given := range roads {
		wanted, known := strings.ToLower(strings.TrimSpace(given)), false
		for name := range classes {
			if name == wanted || name == wanted+"_link" || wanted == "all" && name != track && name != pedestrian {
				served[name], known = true, true
			}
		}
		if !known {
			return nil, fmt.Errorf("--roads: %q is not a road class: choose all, or from %s",
				given, strings.Join(slices.Sorted(maps.Keys(classes)), ", "))
		}
	}
	return served, nil
}

// maxTags bounds one object's tags. The most tagged have about a thousand.
const maxTags = 10_000

type tags map[string]string

func (t tags) set(key, value string) error {
	if len(t) == maxTags {
		return fmt.Errorf("an object has more than the limit of %d tags", maxTags)
	}
	t[strings.TrimSpace(key)] = value
	return nil
}

// reset empties t for the next object. Clearing a map takes as long as it was ever large.
func (t *tags) reset() {
	if len(*t) > 64 {
		*t = tags{}
	}
	clear(*t)
}

// value is a tag's value without regard to case or padding.
func (t tags) value(key string) string {
	return strings.ToLower(strings.TrimSpace(t[key]))
}

// first is the first of keys that has a value, and that value.
func (t tags) first(keys ...string) (key, value string) {
	for _, key := range keys {
		if value := t.value(key); value != "" {
			return key, value
		}
	}
	return "", ""
}

// direction is the set of senses in which a way may be driven.
type direction uint8

const (
	forward direction = 1 << iota
	backward
	both = forward | backward
)

// road is what a way's tags mean to a lorry.
type road struct {
	class, name string
	direction   direction
	served      bool
	// kmh is 0 where the way states no speed.
	kmh        float64
	limits     sizeLimits
	roundabout bool
	side       contracts.Side
}

// road reads the tags of way id, and reports whether a lorry may drive it.
func (p *Profile) road(id int64, t tags) (road, bool) {
	r := &p.report
	skip := func(why finding, detail string) (road, bool) {
		r.add(why, id, detail)
		return road{}, false
	}
	class := t.value("highway")
	switch _, known := classes[class]; {
	case class == "" && t.value("route") == "ferry":
		return skip(ferry, "")
	case class == "":
		return skip(notHighway, "")
	case !known, class == track && !p.served[track]:
		return skip(notDrivable, "highway="+class)
	case t.value("area") == "yes":
		return skip(area, "")
	case class == pedestrian && !p.exempt.pedestrian:
		return skip(pedestrianZone, t["name"])
	}
	if tag, closed := t.isImpassable(); closed {
		return skip(impassable, tag)
	}
	t = p.exempt.lift(t)
	open, why := t.access(id, r, modes)
	// A vehicle with no weight is taken for a lorry, and would pass any limit.
	lightOnly := false
	if open == 0 && !p.plain && strings.HasPrefix(why, "hgv") {
		if light, _ := t.access(id, &report{}, modes[1:]); light != 0 {
			if !p.weighed && p.served[class] {
				return skip(noLorriesToServe, why)
			} else if !p.weighed {
				return skip(noLorries, why)
			}
			open, lightOnly = light, true
		}
	}
	if open == 0 {
		if key, _ := t.first(conditionalAccess...); key != "" && !p.plain {
			r.add(conditionalWay, id, "")
		}
		if _, access, _ := strings.Cut(why, "="); isPrivate(access) && p.served[class] {
			return skip(privateToServe, why)
		}
		return skip(noAccess, why)
	}
	allowed, why := t.oneWay(id, r)
	if allowed&open == 0 {
		return skip(noDirection, why)
	}
	name, _ := t.first("name", "ref")
	found := road{
		class: class, served: p.served[class], name: strings.Join(strings.Fields(t[name]), " "), direction: allowed & open, kmh: t.speed(id, r),
		roundabout: t.value("junction") == "roundabout", side: contracts.Side(t.value("driving_side")),
	}
	if !p.plain {
		found.limits = t.wayLimits(id, found.direction, r)
	} else if l := t.limits(found.direction); l.sizeLimits != (sizeLimits{}) || l.conditional != "" {
		r.add(ignoredLimit, id, "")
	}
	if lightOnly {
		tighten(&found.limits.always.MaxWeight, lightTonnes)
	}
	return found, true
}

// access is the directions that the access tags leave open, and a tag that closes one.
func (t tags) access(id int64, r *report, modes []string) (open direction, closedBy string) {
	var unknown string
	admitted := func(suffix string) bool {
		for _, mode := range modes {
			for _, key := range []string{mode + suffix, mode} {
				values := t.value(key)
				if values == "" {
					continue
				}
				refused := false
				for value := range strings.SplitSeq(values, ";") {
					yes, known := admits[strings.TrimSpace(value)]
					if yes {
						return true
					}
					refused = refused || known
				}
				if refused {
					closedBy = key + "=" + values
					return false
				}
				unknown = key + "=" + values
			}
		}
		return true
	}
	if admitted(":forward") {
		open |= forward
	}
	if admitted(":backward") {
		open |= backward
	}
	if unknown != "" {
		r.add(unknownAccess, id, unknown)
	}
	return open, closedBy
}

// oneWay is the directions that are lawful on every reading of the oneway tag, and that tag.
func (t tags) oneWay(id int64, r *report) (allowed direction, tag string) {
	key, values := t.first("oneway:hgv", "oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
	tag, allowed = key+"="+values, both
	var known, twoWay bool
	for value := range strings.SplitSeq(values, ";") {
		switch strings.TrimSpace(value) {
		case "yes", "true", "1", "f":
			allowed &= forward
		case "-1", "reverse", "t":
			allowed &= backward
		case "reversible":
			allowed = 0
		case "no", "false", "0", "alternating", "b":
			twoWay = true
		default:
			continue
		}
		known = true
	}
	if known {
		if twoWay && (allowed == forward || allowed == backward) {
			r.add(mixedOneWay, id, tag)
		}
		return allowed, tag
	}
	if values != "" {
		r.add(unknownOneWay, id, tag)
	}
	junction := t.value("junction")
	if junction == "roundabout" || junction == "circular" || strings.HasPrefix(t.value("highway"), "motorway") {
		r.add(impliedOneWay, id, "")
		return forward, ""
	}
	return both, ""
}
