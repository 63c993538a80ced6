package osm

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// finding is a kind of thing that the user is told of, with a count and an example.
type finding int

const (
	impliedOneWay finding = iota
	mixedOneWay
	unknownOneWay
	unknownAccess
	zoneSpeed
	unknownSpeed
	barrier
	openGate
	timedRestriction
	sizeCondition
	filteredUnserved
	notHighway // the first of the things skipped
	notDrivable
	ferry
	area
	impassable
	pedestrianZone
	privateToServe
	noLorriesToServe
	noAccess
	noLorries
	noDirection
	filteredOut
	deleted
	repeatedWay
	twinWay
	shortWay
	missingNode
	cutWay
	lostWay
	otherTraffic
	outsideRestriction
	brokenRestriction
	conditionalRestriction
	conditionalWay
	conditionalNode
	unknownLimit
	axleLoad
	ignoredRestriction
	ignoredBarrier
	ignoredLimit
	findings
)

var wording = [findings]struct{ text, object string }{
	impliedOneWay:          {"roundabouts, motorways and their links with no oneway tag, taken as one-way", "way"},
	mixedOneWay:            {"ways tagged both one-way and two-way, taken as one-way", "way"},
	unknownOneWay:          {"ways with an unknown oneway value, read as if they had none", "way"},
	unknownAccess:          {"ways with an unknown access value, read as if they had none", "way"},
	zoneSpeed:              {"ways with a zone for a speed limit, given that zone's usual speed", "way"},
	unknownSpeed:           {"ways whose maxspeed is not a speed, read as if they had none", "way"},
	notHighway:             {"ways that are not highways", "way"},
	notDrivable:            {"highways of a class that lorries do not drive", "way"},
	area:                   {"highways drawn as areas", "way"},
	ferry:                  {"ferries, which routes do not take", "way"},
	impassable:             {"ways that are impassable or for emergencies only", "way"},
	pedestrianZone:         {"pedestrian streets, which --allow pedestrian would serve", "way"},
	privateToServe:         {"private streets, which --allow private would serve", "way"},
	noLorriesToServe:       {"ways closed to lorries alone, which --allow hgv would serve, or vehicles of up to 3.5 t once every vehicle has a weight", "way"},
	twinWay:                {"two-way ways that repeat another in reverse, as osmnx saves them", "way"},
	noAccess:               {"ways closed to lorries", "way"},
	noDirection:            {"ways with no fixed direction in which lorries may drive", "way"},
	deleted:                {"objects marked as deleted", "id"},
	repeatedWay:            {"earlier copies of ways that the file repeats", "way"},
	shortWay:               {"ways with fewer than two nodes", "way"},
	missingNode:            {"nodes of drivable ways that are not in the file", "node"},
	cutWay:                 {"ways kept only in part, cut at missing nodes", "way"},
	lostWay:                {"ways left out for want of two successive nodes in the file", "way"},
	noLorries:              {"ways closed to lorries alone, which are kept with a limit of 3.5 t once every vehicle has a weight", "way"},
	barrier:                {"bollards and other barriers, at which streets end", "node"},
	openGate:               {"gates that are not tagged as locked or closed to lorries, taken as open", "node"},
	timedRestriction:       {"turn restrictions that vary with the time, obeyed at all times", "relation"},
	sizeCondition:          {"conditional rules that depend on size alone, obeyed as limits", "way"},
	filteredUnserved:       {"ways that are driven but, by --serve-where, not served", "way"},
	filteredOut:            {"ways that --drive-where leaves out", "way"},
	otherTraffic:           {"turn restrictions that do not bind lorries", "relation"},
	outsideRestriction:     {"turn restrictions with a way that is not in the file or not driven", "relation"},
	brokenRestriction:      {"turn restrictions that are incomplete, or whose ways cannot be driven in turn", "relation"},
	conditionalRestriction: {"timed or conditional turn restrictions, which routes do not obey", "relation"},
	conditionalWay:         {"timed or conditional rules on ways, which routes do not obey", "way"},
	conditionalNode:        {"timed or conditional rules at barriers, which routes do not obey", "node"},
	unknownLimit:           {"limits that are not a weight or a length, which routes do not obey", "way"},
	axleLoad:               {"limits by axle load, which routes do not obey", "way"},
	ignoredRestriction:     {"turn restrictions, which routes do not obey", "relation"},
	ignoredBarrier:         {"bollards and other barriers on streets, which routes do not avoid", "node"},
	ignoredLimit:           {"limits on ways by size, weight or time, which routes do not obey", "way"},
}

// listed are the findings that someone should check one by one, so each is named, up to maxListed.
var listed = []finding{timedRestriction, sizeCondition, brokenRestriction, conditionalRestriction, conditionalWay, conditionalNode}

// needAction are the findings that leave work undone, or may send a lorry where it must not go.
var needAction = []finding{
	unknownOneWay, pedestrianZone, privateToServe, noLorriesToServe, brokenRestriction, conditionalRestriction, conditionalWay, conditionalNode, unknownLimit,
}

const maxListed = 200

// tally counts a finding and keeps its first case.
type tally struct {
	count  int
	id     int64
	detail string
	// ids are kept for listed findings.
	ids []int64
}

type report struct {
	tallies [findings]tally
	// notes are whole sentences about guesses.
	notes []string
}

func (r *report) add(f finding, id int64, detail string) {
	t := &r.tallies[f]
	if t.count++; t.count == 1 {
		t.id, t.detail = id, detail
	}
	if slices.Contains(listed, f) && len(t.ids) < maxListed {
		t.ids = append(t.ids, id)
	}
}

func (r *report) notef(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}

// sentences words the findings in [from, to).
func (r *report) sentences(from, to finding) []string {
	var out []string
	for f := from; f < to; f++ {
		t := r.tallies[f]
		if t.count == 0 {
			continue
		}
		example := fmt.Sprintf("such as %s %d", wording[f].object, t.id)
		if len(t.ids) > 0 {
			ids := strings.Fields(strings.Trim(fmt.Sprint(slices.Sorted(slices.Values(t.ids))), "[]"))
			if example = wording[f].object + " " + strings.Join(ids, ", "); t.count > len(ids) {
				example += ", ..."
			}
		}
		if t.detail != "" {
			example += fmt.Sprintf(", %.60q", t.detail)
		}
		out = append(out, fmt.Sprintf("%s: %d (%s)", wording[f].text, t.count, example))
	}
	return out
}

// byClass counts ways or streets by highway class.
type byClass map[string]int

func (b byClass) String() string {
	return b.list(func(class string) string { return fmt.Sprintf("%s %d", class, b[class]) })
}

func (b byClass) speeds() string {
	return b.list(func(class string) string {
		return fmt.Sprintf("%d %s at %g km/h", b[class], class, classes[class].kmh)
	})
}

func (b byClass) list(word func(class string) string) string {
	items := slices.Sorted(maps.Keys(b))
	for i, class := range items {
		items[i] = word(class)
	}
	return strings.Join(items, ", ")
}
