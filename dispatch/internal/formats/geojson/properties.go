package geojson

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// street is what a feature's properties say. Its amounts are those of the whole feature.
type street struct {
	id, name, district      string
	direction, priority     int
	required, bothSides     bool
	demand                  float64
	length, cost, serveCost *float64
	limits                  contracts.Limits
}

// column is one property of every feature, "" where it is absent.
type column struct {
	role, name string
	values     []string
	guessed    bool
}

// table reads a layer's properties into its streets.
type table struct {
	*layer
	opts draft.Options
	// names is every property, sorted.
	names []string
}

type role struct {
	name string
	read func(*table, *column) error
}

// roles are in the order they are read: required is held against demand.
var roles = []role{
	{"id", (*table).readID}, {"name", (*table).readName}, {"one_way", (*table).readOneWay},
	{"length", (*table).readAmount}, {"cost", (*table).readAmount}, {"serve_cost", (*table).readAmount},
	{"demand", (*table).readAmount}, {"required", (*table).readBool}, {"both_sides", (*table).readBool},
	{"priority", (*table).readPriority}, {"district", (*table).readDistrict},
	{"max_weight", (*table).readLimit}, {"max_height", (*table).readLimit}, {"max_width", (*table).readLimit}, {"max_length", (*table).readLimit},
}

func readProperties(l *layer, opts draft.Options, notes *report) error {
	for _, name := range slices.Sorted(maps.Keys(opts.Fields)) {
		if opts.Fields[name] != "-" && !slices.ContainsFunc(roles, func(r role) bool { return r.name == name }) {
			return fmt.Errorf("--field %.40s: GeoJSON has no such role, as its lines give the junctions and shapes", name)
		}
	}
	names, ids := map[string]bool{}, make([]string, len(l.features))
	for i, f := range l.features {
		ids[i] = f.id
		for name := range f.properties {
			names[name] = true
		}
	}
	ownIDs := distinct(ids)
	for _, f := range l.features {
		if f.street = (street{id: f.id, required: true}); !ownIDs {
			f.street.id = strconv.Itoa(f.number)
		}
	}
	t := &table{l, opts, slices.Sorted(maps.Keys(names))}
	var unused []string
	for _, r := range roles {
		c, err := t.choose(r.name)
		if err != nil {
			return err
		}
		if c == nil {
			if opts.Fields[r.name] == "" && slices.Contains([]string{"one_way", "priority"}, r.name) {
				unused = append(unused, r.name)
			}
			continue
		}
		if c.guessed {
			notes.guess("%s is read from the property %.40q (--field %[1]s=NAME for another, %[1]s=- for none)", c.role, c.name)
		}
		if err := r.read(t, c); err != nil {
			return err
		}
	}
	if len(unused) > 0 && len(t.names) > 0 {
		notes.guess("no property is read as %s; --field ROLE=NAME maps one of %s", strings.Join(unused, " or "), t.list())
	}
	return nil
}

func distinct(ids []string) bool {
	sorted := slices.Sorted(slices.Values(ids))
	return sorted[0] != "" && len(slices.Compact(sorted)) == len(ids)
}

func (t *table) list() string {
	const most = 30
	if len(t.names) > most {
		return fmt.Sprintf("%.40q and %d more", t.names[:most], len(t.names)-most)
	}
	return fmt.Sprintf("%.40q", t.names)
}

// column gathers a property. Layers merged into one file may each spell its name their own way.
func (t *table) column(role, name string, guessed bool) *column {
	spellings := map[string]bool{}
	for _, other := range t.names {
		spellings[other] = other == name || value.Key(other) == value.Key(name)
	}
	c := &column{role, name, make([]string, len(t.features)), guessed}
	for i, f := range t.features {
		raw, ok := f.properties[name]
		if !ok {
			least := ""
			for other := range f.properties {
				if spellings[other] && (raw == nil || other < least) {
					least, raw = other, f.properties[other]
				}
			}
		}
		if s := scalar(raw); !slices.Contains([]string{"null", "<null>", "n/a", "nan"}, strings.ToLower(s)) {
			c.values[i] = s
		}
	}
	return c
}

// choose is the column of a role, if it has one.
func (t *table) choose(role string) (*column, error) {
	switch name := strings.TrimSpace(t.opts.Fields[role]); {
	case name == "-":
		return nil, nil
	case name == "":
		return t.guess(role), nil
	case slices.ContainsFunc(t.names, func(other string) bool { return value.Key(other) == value.Key(name) }):
		return t.column(role, name, false), nil
	default:
		return nil, fmt.Errorf("--field %s=%.40s: no line has that property; they have %s", role, name, t.list())
	}
}

// candidates is the properties whose names suggest a role, the likeliest first.
func (t *table) candidates(role string) []string {
	const most = 8
	var names []string
	keys := map[string]bool{}
	for _, name := range t.opts.Fields {
		keys[value.Key(name)] = true
	}
	for _, name := range t.names {
		if found, _ := rank(name); found == role && !keys[value.Key(name)] {
			names, keys[value.Key(name)] = append(names, name), true
		}
	}
	slices.SortStableFunc(names, func(a, b string) int {
		_, rankA := rank(a)
		_, rankB := rank(b)
		return cmp.Compare(rankA, rankB)
	})
	return names[:min(len(names), most)]
}

// rank adds the names that centreline files use to those of tables.
func rank(name string) (string, int) {
	const last = 100
	if role, n := value.Rank(name); role != "" {
		return role, n
	}
	switch key := value.Key(name); {
	case strings.Contains(key, "oneway"), slices.Contains([]string{"dirtravel", "diroftravel", "trafficdir", "trafficdirection", "flowdir"}, key):
		return "one_way", last
	case slices.Contains([]string{"fullstreetname", "streetnam", "stnamefull", "strname", "rdname", "linearnamefull"}, key):
		return "name", last
	}
	return "", 0
}

func (t *table) guess(role string) *column {
	var best *column
	for _, name := range t.candidates(role) {
		c := t.column(role, name, true)
		switch {
		case c.size() == 0, role == "length", role == "id" && !distinct(c.values):
		case role == "cost" || role == "serve_cost":
			t.notes.guess("the property %.40q is not read, and cost is metres unless mapped: --field %s=%[1]q reads it", name, role)
		case role == "one_way" && !c.mayBeOneWay():
			t.notes.guess("the property %.40q is not read as one_way: its values are compass points or say something else", name)
		case role == "demand" && !slices.ContainsFunc(c.values, startsAsNumber):
			t.notes.guess("the property %.40q is not read as demand: it holds no numbers", name)
		case best == nil, role == "name" && c.size() > best.size():
			// The fullest name is "Main St" rather than "Main".
			best = c
		case role != "id" && role != "name":
			t.notes.guess("the property %.40q might be %s too, and is not read: --field %[2]s=%[1]q reads it", name, role)
		}
	}
	return best
}

func (c *column) size() (bytes int) {
	for _, s := range c.values {
		bytes += len(s)
	}
	return bytes
}

// fault is an error about one feature's value.
func (t *table) fault(c *column, i int, cause string) error {
	return fmt.Errorf("%s: %.40q in the property %.40q %s: mend it, or use --field %s=NAME for another property or --field %[5]s=- for none",
		t.features[i], c.values[i], c.name, cause, c.role)
}

// reportBlanks says what a missing value was taken to mean.
func (t *table) reportBlanks(c *column, meaning string) {
	if first := slices.Index(c.values, ""); first >= 0 {
		count := len(c.values) - len(slices.DeleteFunc(slices.Clone(c.values), func(s string) bool { return s == "" }))
		t.notes.guess("features with no %.40q %s: %d (first in %s)", c.name, meaning, count, t.features[first])
	}
}
