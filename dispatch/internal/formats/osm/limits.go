package osm

import (
	"regexp"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

const (
	// lightTonnes is the heaviest vehicle that is not a heavy goods vehicle.
	lightTonnes = 3.5
	// anyTonnes is a limit that every vehicle with a weight is over.
	anyTonnes = 0.1
	// wideMetres is a carriageway that every lorry fits, so that its width is not worth keeping as a limit.
	wideMetres = 3.5
)

// measures are the sizes that are limited, each with the keys of its signs and of what physically fits.
var measures = []struct {
	name            string
	signs, physical []string
	parse           func(string) (float64, bool)
	of              func(*contracts.Limits) *float64
}{
	{"weight", []string{"maxweight", "maxweightrating", "maxgcweight", "maxgcweightrating"}, nil,
		value.ParseWeight, func(l *contracts.Limits) *float64 { return &l.MaxWeight }},
	{"height", []string{"maxheight"}, []string{"maxheight:physical", "maxheight:legal"},
		value.ParseLength, func(l *contracts.Limits) *float64 { return &l.MaxHeight }},
	{"width", []string{"maxwidth"}, []string{"maxwidth:physical"},
		value.ParseLength, func(l *contracts.Limits) *float64 { return &l.MaxWidth }},
	{"length", []string{"maxlength"}, nil,
		value.ParseLength, func(l *contracts.Limits) *float64 { return &l.MaxLength }},
}

// forAccess are the words for traffic that has business in a street.
var forAccess = []string{"destination", "delivery", "customers", "local"}

var (
	// clause is one "value @ condition" of a conditional tag. Brackets may hold semicolons.
	clause = regexp.MustCompile(`([^;@]+)@\s*(?:\(([^)]*)\)|([^;]*))`)
	larger = regexp.MustCompile(`^(?:max)?(weight|height|width|length)(?:rating)? *>=? *(.+)$`)
)

// sizeLimits are those that hold always, and those that hold except for access.
type sizeLimits struct{ always, exceptForAccess contracts.Limits }

// tighten lowers a limit, where 0 is none.
func tighten(limit *float64, to float64) {
	if to > 0 && (*limit == 0 || to < *limit) {
		*limit = to
	}
}

func (l *sizeLimits) add(other sizeLimits) {
	for _, m := range measures {
		tighten(m.of(&l.always), *m.of(&other.always))
		tighten(m.of(&l.exceptForAccess), *m.of(&other.exceptForAccess))
	}
}

func (l sizeLimits) apply(e *contracts.Edge) {
	e.MaxWeight, e.MaxHeight, e.MaxWidth, e.MaxLength = l.always.MaxWeight, l.always.MaxHeight, l.always.MaxWidth, l.always.MaxLength
	if l.exceptForAccess != (contracts.Limits{}) {
		e.ExceptForAccess = &l.exceptForAccess
	}
}

// limitReader reads one object's limits, and remembers a tag of each kind that it could not use.
type limitReader struct {
	tags
	sizeLimits
	unreadable, conditional string
	// bySize says that a conditional tag became a limit.
	bySize bool
}

// limits reads the limits for some directions. A street has one set, so the stricter direction decides.
func (t tags) limits(driven direction) limitReader {
	r := limitReader{tags: t}
	for i, suffix := range []string{":forward", ":backward"} {
		if driven&(forward<<i) != 0 {
			r.readSigns(suffix)
			r.readAccess(suffix)
		}
	}
	if key, _ := t.first("oneway:conditional", "oneway:hgv:conditional"); key != "" {
		r.conditional = key
	}
	return r
}

func (r *limitReader) readSigns(suffix string) {
	for _, m := range measures {
		amount := func(key, given string) (lowest float64) {
			for part := range strings.FieldsFuncSeq(given, func(c rune) bool { return c == ';' || c == '|' }) {
				x, ok := m.parse(part)
				if !ok {
					r.unreadable = key + "=" + given
				}
				tighten(&lowest, x)
			}
			return lowest
		}
		for _, key := range m.physical {
			tighten(m.of(&r.always), amount(key, r.value(key)))
		}
		for _, sign := range m.signs {
			keys := []string{sign + ":hgv" + suffix, sign + ":hgv", sign + suffix, sign}
			limit := amount(r.first(keys...))
			if key, relaxed := r.exemption(keys); key != "" {
				tighten(m.of(&r.exceptForAccess), limit)
				limit = amount(key, relaxed)
			}
			tighten(m.of(&r.always), limit)
		}
	}
}

// exemption finds the limit that replaces a sign's for traffic with business in the street.
func (r *limitReader) exemption(signs []string) (key, relaxed string) {
	for _, sign := range slices.Backward(signs) {
		if k, v := r.first(sign+":destination", sign+":delivery"); k != "" {
			key, relaxed = k, v
		}
		for _, c := range clause.FindAllStringSubmatch(r.value(sign+":conditional"), -1) {
			if isForAccess(c[2] + c[3]) {
				key, relaxed = sign+":conditional", c[1]
			} else {
				r.conditional = sign + ":conditional"
			}
		}
	}
	return key, relaxed
}

// isForAccess reports whether any of a list of values or conditions is that of having business in the street.
func isForAccess(list string) bool {
	return slices.ContainsFunc(strings.Split(list, ";"), func(s string) bool { return slices.Contains(forAccess, strings.TrimSpace(s)) })
}

// readAccess turns hgv=destination, and conditions such as "no @ (weight>7.5)", into limits.
func (r *limitReader) readAccess(suffix string) {
	decided := false
	for _, mode := range modes {
		if _, values := r.first(mode+suffix, mode); !decided && values != "" {
			_, decided = admits[values]
			if isForAccess(values) {
				tonnes := anyTonnes
				if decided = true; mode == "hgv" {
					tonnes = lightTonnes
				}
				tighten(&r.exceptForAccess.MaxWeight, tonnes)
			}
		}
		for _, key := range []string{mode + suffix + ":conditional", mode + ":conditional"} {
			for _, c := range clause.FindAllStringSubmatch(r.value(key), -1) {
				if r.readBySize(strings.TrimSpace(c[1]), strings.TrimSpace(c[2]+c[3])) {
					r.bySize = true
				} else {
					r.conditional = key
				}
			}
		}
	}
}

// readBySize reads an access value that holds above some size, and reports whether it was one.
func (r *limitReader) readBySize(access, condition string) bool {
	found, limits := larger.FindStringSubmatch(condition), &r.always
	if isForAccess(access) {
		limits = &r.exceptForAccess
	} else if admitted, known := admits[access]; admitted || !known {
		return false
	}
	for _, m := range measures {
		if found != nil && found[1] == m.name {
			x, ok := m.parse(found[2])
			tighten(m.of(limits), x)
			return ok
		}
	}
	return false
}

// wayLimits reads the limits of way id.
func (t tags) wayLimits(id int64, driven direction, r *report) sizeLimits {
	l := t.limits(driven)
	if width, _ := value.ParseLength(t.value("width")); width < wideMetres {
		tighten(&l.always.MaxWidth, width)
	}
	if l.unreadable != "" {
		r.add(unknownLimit, id, l.unreadable)
	}
	if l.conditional != "" {
		r.add(conditionalWay, id, "")
	}
	if l.bySize {
		r.add(sizeCondition, id, "")
	}
	if load := t.value("maxaxleload"); load != "" && load != "none" {
		r.add(axleLoad, id, "maxaxleload="+load)
	}
	return l.sizeLimits
}
