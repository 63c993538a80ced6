package value

import (
	"slices"
	"strings"
	"unicode"
)

// usual lists each role's names, the likeliest first, without case or spacing.
var usual = map[string][]string{
	"id":   strings.Fields("id edgeid streetid segmentid segid linkid arcid"),
	"name": strings.Fields("name streetname street roadname fullname stname road trail"),
	"from": strings.Fields("from fromnode fromnodeid fromid nodefrom u node1 startnode startnodeid startid sourcenode sourceid " +
		"fnode fnodeid anode nodea fromjunction start source src origin tail von desde"),
	"to": strings.Fields("to tonode tonodeid toid nodeto v node2 endnode endnodeid endid targetnode targetid " +
		"tnode tnodeid bnode nodeb tojunction end target dst dest destination head nach hasta"),
	"length": strings.Fields("length distance len dist edgelength segmentlength streetlength shapelength shapeleng shapelen " +
		"länge laenge longueur lengte længde längd"),
	"cost":       strings.Fields("cost travelcost travcost deadheadcost traveltime time duration weight coste kosten"),
	"serve_cost": strings.Fields("servecost servicecost servcost servetime servicetime"),
	"demand":     strings.Fields("demand dem demanda expecteddemand meandemand load waste salt quantity"),
	"one_way":    strings.Fields("oneway isoneway onewaydir directed direction traveldirection traveldir trafdir dir"),
	"required":   strings.Fields("required isrequired req serve mandatory"),
	"priority":   strings.Fields("priority prio priorityclass snowpriority"),
	"district": strings.Fields("district districtname districtid round roundname roundid collectionround collectionday serviceday pickupday " +
		"collectionzone zone zonename zoneid sector ward bezirk distrito day"),
	"both_sides": strings.Fields("bothsides twosided twosides"),
	"geometry":   strings.Fields("geometry wkt geom thegeom wktgeom geomwkt geometrywkt wktgeometry linestring shape"),
	"node":       strings.Fields("node nodeid junction junctionid vertex vertexid"),
	"x":          strings.Fields("x lon lng long longitude xcoord xcoordinate coordx pointx easting"),
	"y":          strings.Fields("y lat latitude ycoord ycoordinate coordy pointy northing"),
}

// units maps a unit's spellings to its symbol.
var units = func() map[string]string {
	symbols := map[string]string{}
	for _, line := range []string{
		"m metre metres meter meters", "km kms kilometre kilometres kilometer kilometers", "mi mile miles", "ft feet foot",
		"yd yard yards", "s sec secs second seconds", "min mins minute minutes", "h hr hrs hour hours",
		"kg kgs", "t ton tons tonne tonnes", "lb lbs", "l litre litres liter liters", "m3", "deg degrees",
	} {
		spellings := strings.Fields(line)
		for _, s := range spellings {
			symbols[s] = spellings[0]
		}
	}
	return symbols
}()

var metresPer = map[string]float64{"m": 1, "km": 1000, "mi": 1609.344, "ft": 0.3048, "yd": 0.9144}

// Role is the role of draft.Options.Fields that a usual column or property name suggests,
// whatever its case, spacing or unit suffix, or "".
func Role(name string) string {
	role, _ := Rank(name)
	return role
}

// Rank is Role, with how likely the name is to have that role: of two names the lower rank wins.
func Rank(name string) (role string, rank int) {
	stem, unit := splitUnit(name)
	for role, names := range usual {
		if i := slices.Index(names, Key(name)); i >= 0 {
			return role, i
		}
		measured := slices.Contains([]string{"length", "cost", "serve_cost", "demand", "x", "y"}, role)
		if i := slices.Index(names, stem); i >= 0 && measured {
			return role, i
		}
	}
	if size, rank, _ := matchSize(name, limitNames); size >= 0 {
		return LimitRoles[size], rank
	}
	if _, ok := metresPer[unit]; ok && stem == "" && Key(name) != "m" && Key(name) != "ft" {
		return "length", len(usual["length"])
	}
	return "", 0
}

// Key is a name without its case, spacing and punctuation.
func Key(name string) string { return strings.Join(words(name), "") }

// Unit is the symbol of the unit that ends a name, such as "km" for "Length (km)", or "".
func Unit(name string) string {
	_, unit := splitUnit(name)
	return unit
}

// Stem is the Key of a name without its Unit.
func Stem(name string) string {
	stem, _ := splitUnit(name)
	return stem
}

// MetresPer is the metres in a Unit, if it is one of length.
func MetresPer(unit string) (float64, bool) {
	metres, ok := metresPer[unit]
	return metres, ok
}

func splitUnit(name string) (stem, unit string) {
	all := words(name)
	if n := len(all); n > 0 && units[all[n-1]] != "" {
		return strings.TrimSuffix(strings.Join(all[:n-1], ""), "in"), units[all[n-1]]
	}
	key := strings.Join(all, "")
	for _, stem := range []string{"length", "distance", "dist", "len", "traveltime", "time", "cost", "demand"} {
		if rest, ok := strings.CutPrefix(key, stem); ok && units[rest] != "" {
			return stem, units[rest]
		}
	}
	if i := strings.IndexAny(name, "(["); i > 0 {
		return Key(name[:i]), ""
	}
	return key, ""
}

func words(s string) []string {
	return strings.FieldsFunc(strings.ToLower(s), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}
