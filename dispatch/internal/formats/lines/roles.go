package lines

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// roles is what --field takes. A table's reader adds geometry, and the roles of a node list.
var roles = slices.Concat(strings.Fields("id name from to length cost serve_cost demand one_way reverse_cost forward backward "+
	"required priority district both_sides speed highway level from_level to_level"), value.LimitRoles[:])

var tableRoles = []string{"geometry", "node", "x", "y"}

// meaningExamples has the roles that --values applies to.
var meaningExamples = map[string]string{
	"one_way": "forward (or backward, both, closed)", "forward": "yes", "backward": "yes", "required": "yes", "both_sides": "yes",
	"priority": "1", "speed": "30", "demand": "10", "district": "NAME", "highway": "residential",
}

// mapNames adds the names that centreline files use to those of value.Rank. They are keys, the likeliest first.
var mapNames = map[string][]string{
	"one_way": strings.Fields("directionality dirtravel diroftravel directionoftravel trafficdir trafficdirection trafficflow trafflow " +
		"flowdir flowdirection travdir traveldire trafficdi trafficflo directiona senscir senscirc sensdecirculation sens sensunique " +
		"einbahn einbahnstrasse fahrtrichtung verkehrsrichtung rijrichtng rijrichting ajosuunta sentido sensomarcia ensrettet enveis flow"),
	"name": strings.Fields("fullstreetname streetnam stnamefull strname rdname linearnamefull name1 roadname1 " +
		"strassenname straßenname strasse straße nomvoie nomrue straatnaam sttnaam"),
	"reverse_cost": strings.Fields("reversecost revcost rcost reverseco reversecos reversecosts costreverse"),
	"forward":      strings.Fields("carforward carforwar carforwa accessforward"),
	"backward":     strings.Fields("carbackward carbackwa carbackw accessbackward"),
	"speed": strings.Fields("speed speedlimit maxspeed postedspeed postedspeedlimit speedlim speedlimi spdlimit spdlim postspd " +
		"speedkph speedkmh speedmph speedlimitmph kmh kph mph vitesse vitmoyvl tempo"),
	"level": strings.Fields("level zlevel zlev layer gradelevel possol positionparrapportausol niveau ebene bridge isbridge"),
	"from_level": strings.Fields("fromlevel flevel fzlev fzlevel fromzlev fromzlevel felev fromelev fromelevation felevation fromz " +
		"zfrom zlevf startlevel startgradeseparation startgrade nodelevelf frmlvlco fromlevelcode"),
	"to_level": strings.Fields("tolevel tlevel tzlev tzlevel tozlev tozlevel telev toelev toelevation televation toz " +
		"zto zlevt endlevel endgradeseparation endgrade nodelevelt tolvlco tolevelcode"),
}

// rank gives the role that a name suggests. Of two names, the lower rank wins.
func rank(name string) (string, int) {
	const last = 1000
	role, n := value.Rank(name)
	switch unit := value.Unit(name); {
	case role == "cost" && slices.Contains([]string{"kg", "t", "lb"}, unit):
		return "demand", last // a weight
	case role == "length" && unit != "":
		return role, 2*n - 1 // "length_m" beside a "length" in who knows what
	case role == "cost" && unit != "":
		return role, 2*n + 1 // "cost" beside "cost_s", in whichever order they come
	case role != "":
		return role, 2 * n
	}
	key := value.Key(name)
	for role, names := range mapNames {
		if i := slices.Index(names, key); i >= 0 {
			return role, last + i
		}
	}
	// oneway:bicycle and its like are not about lorries.
	if (strings.Contains(key, "oneway") || strings.Contains(key, "1way")) && !strings.Contains(key, "cycle") && !strings.Contains(name, ":") {
		return "one_way", last - 1
	}
	return "", 0
}

// checkOptions refuses roles that do not exist, and fields that the file lacks.
func (b *builder) checkOptions() error {
	for _, role := range slices.Sorted(maps.Keys(b.opts.Fields)) {
		given := strings.TrimSpace(b.opts.Fields[role])
		switch name, _ := b.splitUnit(given); {
		case slices.Contains(tableRoles, role) && (b.isTable() || given == "-"):
		case !slices.Contains(roles, role):
			return fmt.Errorf("--field %.40s: the roles are %v, and for a table and its node list %v", role, roles, tableRoles)
		case given == "-" || given == "" || name != "":
		case b.isTable():
			return fmt.Errorf("--field %s=%.40s: there is no such column among %s", role, given, b.list())
		default:
			return fmt.Errorf("--field %s=%.40s: no line has that property; they have %s", role, given, b.list())
		}
	}
	for _, role := range slices.Sorted(maps.Keys(b.opts.Values)) {
		if meaningExamples[role] == "" {
			return fmt.Errorf("--values %.40s: the roles whose values can be given a meaning are %v", role, slices.Sorted(maps.Keys(meaningExamples)))
		}
	}
	if !(b.opts.Snap >= 0 && b.opts.Snap <= MaxCoordinate) {
		return fmt.Errorf("--snap: %g is not a distance in metres", b.opts.Snap)
	}
	return nil
}

// explainFields tells the user which fields were guessed and which were left.
func (b *builder) explainFields() {
	var guessed, unused []string
	for _, role := range roles {
		if c := b.roles[role]; c != nil && c.guessed {
			guessed = append(guessed, role+"="+c.name)
		} else if c == nil && b.opts.Values[role] != nil {
			b.warn("--values %s has no effect, as no field is read as %[1]s: name one with --field %[1]s=NAME", role)
		}
	}
	for _, name := range b.names {
		if name != "" && !b.consulted[name] && b.isFree(name) {
			unused = append(unused, name)
		}
	}
	if len(guessed) > 0 {
		b.Guessed = slices.Insert(b.Guessed, len(b.layer.Guessed),
			fmt.Sprintf("fields were chosen by their names and values (--field ROLE=NAME for another, ROLE=- for none): %.600s", strings.Join(guessed, ", ")))
	}
	if len(unused) > 0 && !b.has("highway") {
		b.Skipped = append(b.Skipped, fmt.Sprintf("fields with no role (--field ROLE=NAME): %.400s", strings.Join(unused, ", ")))
	}
}
