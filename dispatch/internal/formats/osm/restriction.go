package osm

import (
	"slices"
	"strings"
)

// member is a node or way of a relation.
type member struct {
	kind, role string
	ref        int64
}

// restriction is a turn restriction that binds lorries.
type restriction struct {
	// kind is such as "no_left_turn" or "only_straight_on".
	kind                        string
	from, to, viaNodes, viaWays []int64
}

// addRelation keeps neither members nor t.
func (e *extract) addRelation(id int64, members []member, t tags) {
	mode, isRestriction := strings.CutPrefix(t.value("type"), "restriction")
	if !isRestriction {
		return
	}
	if e.plain {
		e.report.add(ignoredRestriction, id, "")
		return
	}
	delete(e.restrictions, id)
	keys, timedKeys := []string{}, []string{"day_on", "hour_on", "date_on", "time", "opening_hours", "restriction:conditional"}
	for _, mode := range modes {
		keys, timedKeys = append(keys, "restriction:"+mode), append(timedKeys, "restriction:"+mode+":conditional")
	}
	_, kind := t.first(append(keys, "restriction")...)
	timed, _ := t.first(timedKeys...)
	exempt := slices.ContainsFunc(strings.FieldsFunc(t.value("except"), func(c rune) bool { return strings.ContainsRune(";, ", c) }),
		func(mode string) bool { return mode == "hgv" || mode == "motor_vehicle" || mode == "vehicle" })
	switch {
	case exempt, mode != "" && !slices.Contains(modes, mode[1:]), kind == "none", strings.HasSuffix(kind, "_on_red"),
		kind == "" && timed == "" && t.hasPrefix("restriction:"):
		e.report.add(otherTraffic, id, "")
	case kind == "" && timed != "":
		e.report.add(conditionalRestriction, id, "")
	case !strings.HasPrefix(kind, "no_") && !strings.HasPrefix(kind, "only_"):
		e.report.add(brokenRestriction, id, "")
	default:
		if timed != "" {
			e.report.add(timedRestriction, id, "")
		}
		e.restrictions[id] = newRestriction(kind, members)
	}
}

func (t tags) hasPrefix(prefix string) bool {
	for key := range t {
		if strings.HasPrefix(key, prefix) {
			return true
		}
	}
	return false
}

func newRestriction(kind string, members []member) restriction {
	r := restriction{kind: kind}
	lists := map[[2]string]*[]int64{{"way", "from"}: &r.from, {"way", "to"}: &r.to, {"node", "via"}: &r.viaNodes, {"way", "via"}: &r.viaWays}
	for _, m := range members {
		if list := lists[[2]string{m.kind, strings.ToLower(strings.TrimSpace(m.role))}]; list != nil {
			*list = append(*list, m.ref)
		}
	}
	return r
}

// maxMembers is far more than any real restriction has, and bounds the work of following one.
const maxMembers = 64

func (r restriction) wellFormed() bool {
	return (len(r.from) == 1 || len(r.from) > 1 && r.kind == "no_entry") &&
		(len(r.to) == 1 || len(r.to) > 1 && r.kind == "no_exit") &&
		(len(r.viaNodes) == 1 && len(r.viaWays) == 0 || len(r.viaNodes) == 0 && len(r.viaWays) > 0) &&
		len(r.from)+len(r.to)+len(r.viaWays) <= maxMembers
}
