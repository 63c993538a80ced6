package lines

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// condition is a test of one field: FIELD=A,B or FIELD!=A,B, or a comparison with a number.
type condition struct {
	column   *column
	operator string
	values   []string
	number   float64
}

var conditionForm = regexp.MustCompile(`^(?s)(.+?)\s*(!=|<>|<=|>=|==?|<|>)(.*)$`)

func (b *builder) parseCondition(flag, given string) (*condition, error) {
	m := conditionForm.FindStringSubmatch(given)
	if m == nil {
		return nil, fmt.Errorf("--%s %.60q must be FIELD=A,B or FIELD!=A,B, or compare a field with a number, as in SNOW<=4", flag, given)
	}
	name := b.find(m[1])
	if name == "" {
		return nil, fmt.Errorf("--%s: there is no field %.40q among %s", flag, m[1], b.list())
	}
	b.consulted[name] = true
	c := &condition{column: b.column("", name, false), operator: strings.NewReplacer("==", "=", "<>", "!=").Replace(m[2])}
	if c.operator != "=" && c.operator != "!=" {
		var err error
		if c.number, err = strconv.ParseFloat(strings.TrimSpace(m[3]), 64); err != nil {
			return nil, fmt.Errorf("--%s: %.40q is not a number, which %s needs", flag, m[3], c.operator)
		}
		return c, nil
	}
	present := map[string]bool{}
	for _, cell := range c.column.values {
		for _, item := range value.Items(cell) {
			present[fold(item)] = true
		}
	}
	wanted := strings.Split(m[3], ",")
	if present[fold(m[3])] {
		wanted = []string{m[3]} // a value with a comma in it
	}
	for _, s := range wanted {
		if s = fold(clean(layer.Text(strings.Trim(s, ` "'`)))); !present[s] {
			b.warn("--%s: no line has the value %.40q in %.40q, which holds %s", flag, s, name, b.examples(name))
		}
		c.values = append(c.values, s)
	}
	return c, nil
}

func (c *condition) holds(s *street) bool {
	cell := c.column.values[s.row]
	if c.values != nil {
		return slices.ContainsFunc(value.Items(cell), func(item string) bool { return slices.Contains(c.values, fold(item)) }) == (c.operator == "=")
	}
	x, cause := parseNumber(cell, "")
	if cause != "" {
		return false
	}
	return x < c.number && c.operator[0] == '<' || x > c.number && c.operator[0] == '>' || x == c.number && len(c.operator) == 2
}

// filter gives a test of whether a street meets all the conditions of a flag.
func (b *builder) filter(flag string, given []string) (func(*street) bool, error) {
	conditions := make([]*condition, len(given))
	for i := range given {
		var err error
		if conditions[i], err = b.parseCondition(flag, given[i]); err != nil {
			return nil, err
		}
	}
	meets := func(s *street) bool {
		return !slices.ContainsFunc(conditions, func(c *condition) bool { return !c.holds(s) })
	}
	if len(conditions) > 0 && !slices.ContainsFunc(b.streets, meets) {
		name := conditions[0].column.name
		return nil, fmt.Errorf("--%s: no street meets %.60q; %.40q holds %s", flag, given, name, b.examples(name))
	}
	return meets, nil
}

// filtersClasses reports whether --serve-where lists the road classes to serve, in place of the usual ones.
func (b *builder) filtersClasses() bool {
	for _, given := range b.opts.ServeWhere {
		if m := conditionForm.FindStringSubmatch(given); m != nil && m[2][0] == '=' && value.Key(m[1]) == value.Key(b.roles["highway"].name) {
			return true
		}
	}
	return false
}

// applyFilters leaves out the streets that are not to be driven, and marks those that are not to be served.
func (b *builder) applyFilters() error {
	driven, err := b.filter("drive-where", b.opts.DriveWhere)
	if err != nil {
		return err
	}
	if err := b.drop(func(s *street) string {
		if driven(s) {
			return ""
		}
		return "lines that --drive-where leaves out"
	}); err != nil {
		return err
	}
	served, err := b.filter("serve-where", b.opts.ServeWhere)
	if err != nil {
		return err
	}
	for _, s := range b.streets {
		if s.Required && !served(s) {
			s.Required, s.Demand = false, 0
			b.guesses.Add("lines that are driven but, by --serve-where, not served", s.feature)
		}
	}
	b.suggestFilters()
	return nil
}

var (
	notForLorries = regexp.MustCompile(`^(walkway|sidewalk|footway|footpath|path|trail|pedestrian|stair|steps|stepstreet|boardwalk|cycleway|` +
		`cyclepath|bikepath|bikeway|bridleway|beach|mall|ferry|rail|proposed|paperstreet|unbuilt|sentier|escalier|pistecyclable|fußweg|radweg)`)
	notForServing = regexp.MustCompile(`^(freeway|motorway|interstate|expressway|ramp|sliproad|autoroute|bretelle|autobahn)`)
	classField    = regexp.MustCompile(`type|class|categ|kind|function|hierarchy|nature|status|featurecode|klasse`)
	// In these, "Path" and "Trail" are parts of ordinary streets' names.
	suffixes = strings.Fields("st ave rd dr ln ct avenue lane court")
)

// suggestFilters warns of footways and motorways that are served, going by a field that looks like a class of road.
func (b *builder) suggestFilters() {
	const mostChecks = 16
	checked := 0
	for _, name := range b.names {
		counts := b.counts[name]
		if b.has("highway") || b.consulted[name] || len(counts) > fewValues || !classField.MatchString(value.Key(name)) {
			continue
		}
		values := slices.Sorted(maps.Keys(counts))
		if slices.ContainsFunc(values, func(s string) bool { return slices.Contains(suffixes, value.Key(s)) }) {
			continue
		}
		for _, kind := range []struct {
			words            *regexp.Regexp
			what, verb, flag string
		}{{notForLorries, "ways that lorries cannot drive", "driven", "drive-where"}, {notForServing, "motorways", "served", "serve-where"}} {
			found := slices.DeleteFunc(slices.Clone(values), func(s string) bool { return !kind.words.MatchString(value.Key(s)) })
			if len(found) == 0 {
				continue
			}
			if checked++; checked > mostChecks {
				return
			}
			count := 0
			for _, s := range b.streets {
				if slices.Contains(found, clean(s.feature.Properties[name])) && (s.Required || kind.verb == "driven") {
					count++
				}
			}
			if count > 0 {
				b.warn("%d lines that seem to be %s are %s: --%s '%.40s!=%.200s' stops that", count, kind.what, kind.verb, kind.flag, name, strings.Join(found, ","))
			}
		}
	}
}
