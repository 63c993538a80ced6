package osm

import (
	"fmt"
	"maps"
	"strings"
)

// pedestrian is drivable only where the fleet may enter pedestrian zones.
const pedestrian = "pedestrian"

// exemptions are the kinds of closed street that the fleet may enter all the same, as refuse lorries often may.
type exemptions struct{ private, hgv, pedestrian bool }

// parseExemptions reads --allow.
func parseExemptions(kinds []string) (x exemptions, err error) {
	for _, kind := range kinds {
		switch strings.ToLower(strings.TrimSpace(kind)) {
		case "private":
			x.private = true
		case "hgv":
			x.hgv = true
		case pedestrian:
			x.pedestrian = true
		case "all":
			x = exemptions{true, true, true}
		default:
			return x, fmt.Errorf("--allow: %.40q is not one of private, hgv, pedestrian and all", kind)
		}
	}
	return x, nil
}

func isPrivate(access string) bool {
	return access == "private" || access == "permit" || access == "residents"
}

// lift gives the tags as they bind an exempt fleet. It leaves t as it is.
func (x exemptions) lift(t tags) tags {
	inZone := x.pedestrian && t.value("highway") == pedestrian
	if !x.private && !x.hgv && !inZone {
		return t
	}
	lifted := maps.Clone(t)
	for _, mode := range modes {
		for _, key := range []string{mode, mode + ":forward", mode + ":backward"} {
			switch access := t.value(key); {
			// The fleet may enter to work there, which is no licence to cut through.
			case x.private && isPrivate(access), inZone && key == mode && access != "" && !admits[access]:
				lifted[key] = "destination"
			case x.hgv && mode == "hgv" && access == "no":
				if light, _ := t.access(0, &report{}, modes[1:]); light != 0 || x.private && isOnlyPrivate(t) {
					lifted[key] = "destination"
				}
			}
		}
	}
	if key, _ := t.first(modes...); inZone && key == "" {
		lifted["access"] = "destination"
	}
	return lifted
}

// isOnlyPrivate reports whether a way is closed to light vehicles only by being private.
func isOnlyPrivate(t tags) bool {
	_, access := t.first(modes[1:]...)
	return isPrivate(access)
}

// isImpassable reports whether a way's tags say that no ordinary vehicle can use it, whatever its access.
func (t tags) isImpassable() (tag string, impassable bool) {
	for _, closed := range [][2]string{{"impassable", "yes"}, {"smoothness", "impassable"}, {"status", "impassable"}, {"service", "emergency_access"}} {
		if t.value(closed[0]) == closed[1] {
			return closed[0] + "=" + closed[1], true
		}
	}
	return "", false
}

// atGate is lift for a node. A fleet that may use private streets is let through their gates, but no bollard moves for it.
func (x exemptions) atGate(t tags) tags {
	if !x.private || !passable[t.value("barrier")] {
		return t
	}
	return exemptions{private: true}.lift(t)
}
