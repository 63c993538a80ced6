package lines

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// fewValues is the most distinct values that a field of codes or classes is taken to have.
const fewValues = 64

// fields is the columns or properties of a layer, and the roles that they have been given.
type fields struct {
	layer *layer.Layer
	opts  draft.Options
	// names is every field, in a table's order or else sorted, and spellings lists them by value.Key.
	names     []string
	spellings map[string][]string
	// suggesting lists the fields by the role that their names suggest.
	suggesting map[string][]string
	// counts has how often each value occurs in a field, for the first fewValues+1 values. Nulls are left out.
	counts map[string]map[string]int
	roles  map[string]*column
	// consulted is the fields that were read in some way other than by a role.
	consulted map[string]bool
}

// column is one field of every feature, "" where it is null.
type column struct {
	role, name string
	values     []string
	guessed    bool
	// unit is the one that the user gave after the name, or else the one that ends it.
	unit string
}

func newFields(l *layer.Layer, opts draft.Options) *fields {
	t := &fields{
		layer: l, opts: opts, spellings: map[string][]string{}, counts: map[string]map[string]int{},
		roles: map[string]*column{}, consulted: map[string]bool{}, suggesting: map[string][]string{},
	}
	for _, f := range l.Features {
		for name, v := range f.All() {
			if t.counts[name] == nil {
				t.counts[name] = map[string]int{}
			}
			if s, counts := clean(v), t.counts[name]; s != "" && (len(counts) <= fewValues || counts[s] > 0) {
				counts[s]++
			}
		}
	}
	if t.names = slices.Sorted(maps.Keys(t.counts)); t.isTable() {
		t.names = l.Table.Columns
	}
	for _, name := range t.names {
		t.index(name)
	}
	return t
}

func (t *fields) index(name string) {
	key := value.Key(name)
	role, _ := rank(name)
	t.spellings[key], t.suggesting[role] = append(t.spellings[key], name), append(t.suggesting[role], name)
}

func (t *fields) isTable() bool { return t.layer.Table != nil }

// clean drops the padding of fixed-width tables, and gives "" for a null.
func clean(v layer.Value) string {
	if s := strings.TrimSpace(strings.TrimRight(v.Text, "\x00")); !value.IsNull(s) {
		return s
	}
	return ""
}

// find is the field that has one of some names, whatever its case and punctuation, or "".
func (t *fields) find(names ...string) string {
	for _, name := range names {
		if slices.Contains(t.spellings[value.Key(name)], name) {
			return name
		} else if all := t.spellings[value.Key(name)]; len(all) > 0 && value.Key(name) != "" {
			return all[0]
		}
	}
	return ""
}

// column gathers a field. Layers merged into one file may each spell its name their own way.
func (t *fields) column(role, name string, guessed bool) *column {
	const mostSpellings = 8
	others := t.spellings[value.Key(name)]
	if t.isTable() || len(others) > mostSpellings {
		others = nil
	}
	c := &column{role, name, make([]string, len(t.layer.Features)), guessed, value.Unit(name)}
	for i, f := range t.layer.Features {
		v, ok := f.Lookup(name)
		for j := 0; !ok && j < len(others); j++ {
			v, ok = f.Lookup(others[j])
		}
		c.values[i] = clean(v)
	}
	if meanings := t.opts.Values[role]; meanings != nil {
		c.translate(meanings)
	}
	return c
}

// translate applies --values, in which * is any other value that is not empty.
func (c *column) translate(meanings map[string]string) {
	folded := map[string]string{}
	for _, given := range slices.Sorted(maps.Keys(meanings)) {
		folded[value.Fold(given)] = meanings[given]
	}
	for i, s := range c.values {
		if meaning, ok := folded[value.Fold(s)]; ok {
			c.values[i] = meaning
		} else if meaning, ok := folded["*"]; ok && s != "" {
			c.values[i] = meaning
		}
	}
}

// named is the column that --field gives a role. settled is false if the role is left to a guess.
func (t *fields) named(role string) (c *column, settled bool) {
	given := strings.TrimSpace(t.opts.Fields[role])
	if given == "" || given == "-" {
		return nil, given == "-"
	}
	name, unit := t.splitUnit(given)
	c = t.column(role, name, false)
	c.unit = cmp.Or(unit, c.unit)
	return t.assign(c), true
}

// splitUnit finds the field of NAME or NAME:UNIT, or "".
func (t *fields) splitUnit(given string) (name, unit string) {
	if i := strings.LastIndexByte(given, ':'); i > 0 && t.find(given[:i]) != "" && !slices.Contains(t.names, given) {
		unit = strings.ToLower(strings.TrimSpace(given[i+1:]))
		if _, isSpeed := value.MetresPerSecond("1" + unit); isSpeed || value.Unit(unit) != "" {
			return t.find(given[:i]), cmp.Or(value.Unit("in "+strings.ReplaceAll(unit, "/", "")), unit)
		}
	}
	return t.find(given), ""
}

func (t *fields) assign(c *column) *column {
	t.roles[c.role] = c
	return c
}

// isFree reports whether a field has no role, nor is to get one from --field.
func (t *fields) isFree(name string) bool {
	for _, c := range t.roles {
		if c.name == name {
			return false
		}
	}
	for _, given := range t.opts.Fields {
		if field, _ := t.splitUnit(strings.TrimSpace(given)); field == name && given != "-" {
			return false
		}
	}
	return true
}

// candidates is the free fields that have values and whose names suggest a role, the likeliest first.
func (t *fields) candidates(role string) []string {
	const most = 8
	var names []string
	ranks := map[string]int{}
	for _, name := range t.suggesting[role] {
		_, r := rank(name)
		if len(t.counts[name]) == 0 && role != "from" && role != "to" || !t.isFree(name) {
			continue
		}
		if t.isTable() || !slices.ContainsFunc(names, func(other string) bool { return value.Key(other) == value.Key(name) }) {
			names, ranks[name] = append(names, name), r
		}
		if len(names) == most*most {
			break
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(ranks[a], ranks[b]) })
	return names[:min(len(names), most)]
}

// choose is the column that the user named for a role, or else the likeliest, or nil.
func (t *fields) choose(role string) *column {
	if c, settled := t.named(role); settled {
		return c
	}
	if names := t.candidates(role); len(names) > 0 {
		return t.assign(t.column(role, names[0], true))
	}
	return nil
}

func (t *fields) has(role string) bool { return t.roles[role] != nil }

func (t *fields) list() string { return value.Quoted(t.names, 60) }

// examples is some of a field's values, the commonest first.
func (t *fields) examples(name string) string { return value.Commonest(t.counts[name]) }

// fault is an error about one feature's value.
func (t *fields) fault(c *column, row int, cause string) error {
	f := t.layer.Features[row]
	if t.isTable() {
		return text.Errorf(f.Line, "%s %.40q %s: %s", c.name, c.values[row], cause, remedy(c.role))
	}
	return fmt.Errorf("%s: %.40q in the property %.40q %s: %s", f, c.values[row], c.name, cause, remedy(c.role))
}

func remedy(role string) string {
	mend := "correct it"
	if example := meaningExamples[role]; example != "" {
		mend = fmt.Sprintf("say what it means with --values %s:VALUE=%s", role, example)
	}
	return fmt.Sprintf("%s, or use --field %s=NAME for another field or --field %[2]s=- for none", mend, role)
}

// has reports whether the column holds a value, in any case.
func (c *column) has(s string) bool {
	return slices.ContainsFunc(c.values, func(other string) bool { return strings.EqualFold(other, s) })
}
