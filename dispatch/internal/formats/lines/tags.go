package lines

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/filter"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/osm"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

var (
	// highways are the usual values of OpenStreetMap's highway tag, without "_link", whether or not lorries drive them.
	highways = strings.Fields("motorway trunk primary secondary tertiary unclassified residential living_street service road track " +
		"pedestrian footway path steps cycleway bridleway busway bus_guideway corridor platform elevator construction proposed " +
		"raceway escape services rest_area trail")
	// nestedTags are the fields in which GDAL, pyrosm and osmtogeojson put several tags.
	nestedTags = []string{"other_tags", "all_tags", "tags"}
	hstorePair = regexp.MustCompile(`"((?:[^"\\]|\\.)*)" *=> *"((?:[^"\\]|\\.)*)"`)
	unescape   = strings.NewReplacer(`\"`, `"`, `\\`, `\`)
	// respelt has tags as Shapefiles and databases spell them, in ten letters and without colons.
	respelt = map[string]string{
		"motor_vehi": "motor_vehicle", "motor_veh": "motor_vehicle", "maxspeed_h": "maxspeed:hgv", "maxspeed_hgv": "maxspeed:hgv",
		"oneway_hgv": "oneway:hgv", "maxweightr": "maxweightrating",
	}
)

// chooseTags finds the field of OpenStreetMap's road classes, which marks the other fields as its tags.
func (b *builder) chooseTags() error {
	b.unpackTags()
	c, settled := b.named("highway")
	ids := b.find("osm_id", "osm_way_id") != "" || slices.Contains(b.names, "@id") ||
		slices.ContainsFunc(b.layer.Features, func(f *layer.Feature) bool { return strings.HasPrefix(cmp.Or(f.ID, f.Property("id").Text), "way/") })
	// A council's own "type" may say "residential" too, so only an OpenStreetMap id makes it a tag.
	for i, key := range []string{"highway", "fclass", "type", "class", "road_class", "tag_value"} {
		if name := b.find(key); !settled && c == nil && name != "" && (i < 2 || ids) && b.holdsHighways(name, ids) {
			c = b.column("highway", name, true)
		}
	}
	switch {
	case c == nil && (len(b.opts.Roads) > 0 || len(b.opts.Allow) > 0):
		return errors.New("--roads and --allow need OpenStreetMap's tags, and no field is read as highway: choose streets with --serve-where and --drive-where")
	case c == nil:
	case c.guessed && b.isTable() && b.hasOwnCosts() && len(b.opts.Roads)+len(b.opts.Allow) == 0:
		b.warn("%.40q holds OpenStreetMap's road classes, which are not read, as the table has costs of its own: "+
			"--field highway=%[1]q leaves out what lorries cannot drive, and serves the usual classes", c.name)
	default:
		b.assign(c)
		b.wholeWays = ids
	}
	return nil
}

// hasOwnCosts reports whether a table is somebody's finished network. osmnx's travel_time is only a car's.
func (b *builder) hasOwnCosts() bool {
	return slices.ContainsFunc(b.candidates("cost"), func(name string) bool { return strings.Contains(value.Key(name), "cost") })
}

func (b *builder) holdsHighways(name string, ids bool) bool {
	known, all := 0, 0
	for s, count := range b.counts[name] {
		if all += count; slices.Contains(highways, strings.TrimSuffix(highway(value.Items(s)[0]), "_link")) {
			known += count
		}
	}
	return 10*known > 8*all || ids && 2*known > all || b.opts.Values["highway"] != nil && value.Key(name) == "highway"
}

// highway undoes Geofabrik's own names for some classes.
func highway(class string) string {
	switch class = strings.ToLower(class); {
	case strings.HasPrefix(class, "track_grade"):
		return "track"
	case class == "unknown":
		return "road"
	}
	return class
}

// unpackTags makes a property of each tag in a field that holds several.
func (b *builder) unpackTags() {
	unpacked := false
	for _, name := range nestedTags {
		const dbfField = 254
		unlimited := slices.ContainsFunc(b.layer.Features, func(f *layer.Feature) bool { return len(f.Property(name).Text) > dbfField })
		for _, f := range b.layer.Features {
			packed := f.Property(name).Text
			if packed == "" {
				continue
			}
			tags := map[string]text.Label{}
			if json.Unmarshal([]byte(packed), &tags) != nil {
				if strings.Contains(packed, `"=>"`) && (len(packed) == dbfField && !unlimited || !strings.HasSuffix(packed, `"`)) && f.Property("highway").Text != "" {
					b.warnings.Add("lines whose tags were cut short, as in a Shapefile, so that one-way streets may be missed: use the .osm file or a GeoPackage", f)
				}
				for _, pair := range hstorePair.FindAllStringSubmatch(packed, -1) {
					tags[unescape.Replace(pair[1])] = text.Label(unescape.Replace(pair[2]))
				}
			}
			for key, v := range tags {
				if f.Property(key).Text == "" && (!b.isTable() || !isColumnRole(key)) {
					f.Add(key, layer.Text(string(v)))
					unpacked = true
				}
			}
		}
	}
	if unpacked {
		b.fields = newFields(b.layer, b.opts)
		if b.isTable() {
			b.addNames()
		}
	}
}

// isColumnRole reports whether a name suggests a role that a table reads from its own cells.
func isColumnRole(name string) bool {
	role, _ := rank(name)
	return slices.Contains([]string{"id", "from", "to", "length", "cost", "serve_cost", "demand", "district", "reverse_cost"}, role)
}

// addNames lists the tags that are no columns of the table.
func (t *fields) addNames() {
	t.names = slices.Clone(t.names)
	for _, name := range slices.Sorted(maps.Keys(t.counts)) {
		if !slices.Contains(t.spellings[value.Key(name)], name) {
			t.names = append(t.names, name)
			t.index(name)
		}
	}
}

// outline tells closed lines apart.
type outline struct {
	points int
	bound  orb.Bound
}

func outlineOf(part []contracts.Point) outline {
	o := outline{len(part), orb.Point(part[0]).Bound()}
	for _, p := range part {
		o.bound = o.bound.Extend(orb.Point(p))
	}
	return o
}

func (b *builder) closedLines() map[outline]bool {
	closed := map[outline]bool{}
	for _, f := range b.layer.Features {
		for _, part := range f.Parts {
			if !f.Ring && len(part) > 2 && part[0] == part[len(part)-1] {
				closed[outlineOf(part)] = true
			}
		}
	}
	return closed
}

// isRingRoad reports whether a polygon is a closed way, such as a roundabout. osmium writes one as a line too.
func (b *builder) isRingRoad(s *street, closed map[outline]bool) bool {
	c := b.roles["highway"]
	return c != nil && c.values[s.row] != "" && len(s.parts) == 1 && !closed[outlineOf(s.parts[0])] &&
		s.feature.Property("type").Text != "multipolygon"
}

// tags gives a street's properties as OpenStreetMap has them.
func (b *builder) tags(s *street, profile *osm.Profile) map[string]string {
	tags, properties := map[string]string{}, maps.Collect(s.feature.All())
	for _, name := range slices.Sorted(maps.Keys(properties)) {
		if key, items := strings.ToLower(name), value.Items(clean(properties[name])); items[0] != "" {
			// A lorry must pass every way that osmnx has merged, whereas "yes;no" would let it in.
			if i := slices.IndexFunc(items, func(item string) bool { return item == "no" || item == "private" }); i >= 0 && key != "oneway" {
				items = items[i : i+1]
			}
			tags[cmp.Or(respelt[key], key)] = value.Whole(strings.Join(items, ";"))
		}
	}
	delete(tags, "highway")
	for _, class := range value.Items(b.roles["highway"].values[s.row]) {
		if tags["highway"] == "" || !profile.Drives(highway(class)) {
			tags["highway"] = highway(class)
		}
	}
	if tags["maxspeed"] == "0" { // a Shapefile's number cannot be empty
		delete(tags, "maxspeed")
	}
	if c := b.roles["one_way"]; s.OneWay || c != nil && c.values[s.row] != "" || b.opts.Fields["one_way"] == "-" {
		tags["oneway"] = strconv.Itoa(int(s.direction))
	}
	return tags
}

var wayNumber = regexp.MustCompile(`^(?:way/|w)?(\d{1,18})(?:\.0)?$`)

// wayID is a feature's id on OpenStreetMap, or 0.
func wayID(f *layer.Feature, fields []string) int64 {
	for _, name := range fields {
		if m := wayNumber.FindStringSubmatch(value.Items(cmp.Or(clean(f.Property(name)), "-"))[0]); m != nil {
			id, _ := strconv.ParseInt(m[1], 10, 64)
			return id
		}
	}
	id, _ := strconv.ParseInt(strings.TrimPrefix(f.ID, "way/"), 10, 64)
	return max(id, 0)
}

// applyTags leaves out the ways that lorries cannot drive, and gives the rest what their tags say.
func (b *builder) applyTags() error {
	c := b.roles["highway"]
	if c == nil {
		return nil
	}
	profile, err := osm.NewProfile(b.opts)
	if err != nil {
		return err
	}
	classesListed := filter.Lists(b.opts.ServeWhere, c.name)
	const sample = 1e9 // metres, so many that the rounding of a cost is lost in them
	idFields, unserved := []string{b.find("osm_id"), b.find("osm_way_id"), "@id", "id"}, map[string]int{}
	b.streets = slices.DeleteFunc(b.streets, func(s *street) bool {
		if b.wholeWays {
			s.way = wayID(s.feature, idFields)
		}
		tags := b.tags(s, profile)
		e, reversed, drivable := profile.Street(cmp.Or(s.way, int64(s.feature.Number)), tags, sample)
		if !drivable {
			if s.Required && (b.HasDemand || b.has("required")) {
				b.warnings.Add("streets that the file says to serve, left out as their tags keep lorries away (--allow, or --field highway=-)", s.feature)
			}
			return true
		}
		if s.OneWay, s.direction = e.OneWay, value.BothWays; reversed {
			s.direction = value.Against
		} else if e.OneWay {
			s.direction = value.Along
		}
		if !b.HasDemand && !b.has("required") && !classesListed {
			if s.Required = e.Required; !e.Required {
				unserved[tags["highway"]]++
			}
		}
		s.Name, s.kmh, s.ExceptForAccess = cmp.Or(s.Name, e.Name), cmp.Or(s.kmh, 3.6*sample/e.Cost), e.ExceptForAccess
		value.Restrict(&s.Edge, e.Limits())
		return false
	})
	guessed, skipped := profile.Notes()
	b.directed, b.LightOnly = true, profile.LightOnly()
	b.guess("the fields are read as OpenStreetMap's tags (--field highway=- reads every line as a street)")
	if !b.opts.Plain {
		b.warn("lines carry no turn restrictions or barriers, so routes do not obey them: the same map as .osm or .osm.pbf has both")
	}
	b.Guessed, b.Skipped, b.Warnings = append(b.Guessed, guessed...), append(b.Skipped, skipped...), append(b.Warnings, profile.Warnings()...)
	var classes []string
	for _, class := range slices.Sorted(maps.Keys(unserved)) {
		classes = append(classes, fmt.Sprintf("%s %d", class, unserved[class]))
	}
	if len(b.streets) > 0 && !slices.ContainsFunc(b.streets, func(s *street) bool { return s.Required }) && len(classes) > 0 {
		return fmt.Errorf("no street is of a class to serve: choose with --roads from the file's (%s)", strings.Join(classes, ", "))
	} else if len(classes) > 0 {
		b.guess("lines driven but not served: %s (serve them with --roads)", strings.Join(classes, ", "))
	}
	return b.needStreets()
}
