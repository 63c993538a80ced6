package lines

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// readDirections finds the one-way streets, and leaves out those that are closed both ways.
func (b *builder) readDirections() error {
	if b.opts.Fields["one_way"] == "" || b.opts.Fields["one_way"] == "-" {
		if err := b.readEachWay(); err != nil {
			return err
		}
	}
	if c := b.chooseOneWay(); c != nil {
		if err := b.readOneWay(c); err != nil {
			return err
		}
	}
	for _, s := range b.streets {
		s.OneWay = s.direction != value.BothWays
	}
	if !b.directed && !b.has("highway") && b.opts.Fields["one_way"] == "" {
		b.guess("every street is two-way, as no field is read as one_way (--field one_way=NAME)")
	}
	return b.drop(func(s *street) string {
		if s.direction == value.Closed {
			return "lines that are closed to vehicles, or whose direction changes with the time"
		}
		return ""
	})
}

// chooseOneWay goes by names, and then by values that can only be directions.
func (b *builder) chooseOneWay() *column {
	if c, settled := b.named("one_way"); settled || b.directed {
		return c
	}
	// Package osm reads the tag, which it weighs against oneway:hgv and roundabouts.
	if b.has("highway") && b.find("oneway") != "" && b.opts.Values["one_way"] == nil {
		return nil
	}
	names := b.candidates("one_way")
	for _, name := range b.names {
		if len(names) < fewValues && !slices.Contains(names, name) && b.speaksOfDirections(name) && b.isFree(name) {
			names = append(names, name)
		}
	}
	var best, unreadable *column
	var unused []string
	for _, name := range names {
		c := b.column("one_way", name, true)
		switch readable := b.unreadableRow(c) < 0; {
		case !isOneWayName(name) && c.holdsCompassPoints():
			b.guess("%.40q is not read as one_way: its values are compass points", name)
		case readable && best == nil:
			best = c
		case readable && b.saysMore(c, best):
			best, unused = c, append(unused, best.name)
		case !readable && unreadable == nil && mustBeOneWay(c):
			unreadable = c
		case !readable || !b.saysMore(best, c):
			unused = append(unused, name)
		}
	}
	if best != nil && unreadable != nil {
		unused = append(unused, unreadable.name)
	}
	for _, name := range unused {
		if best == nil || b.unreadableRow(b.column("one_way", name, true)) >= 0 {
			b.warn("%.40q may say which streets are one-way, and is NOT read, so lorries may be sent the wrong way. It holds %s: "+
				"give --field one_way=%[1]q --values one_way:VALUE=forward,VALUE=backward,VALUE=both", name, b.examples(name))
		} else {
			b.guess("%.40q might be one_way too, and is not read: --field one_way=%[1]q reads it", name)
		}
	}
	if best = cmp.Or(best, unreadable); best != nil {
		b.assign(best)
	}
	return best
}

// mustBeOneWay reports whether a field is so surely about directions that a value which cannot be read is an error.
func mustBeOneWay(c *column) bool {
	role, _ := rank(c.name)
	return isOneWayName(c.name) || role == "one_way" && value.Key(c.name) != "flow" && slices.ContainsFunc(c.values, isDirection)
}

func isOneWayName(name string) bool { return strings.Contains(value.Key(name), "oneway") }

func isDirection(s string) bool {
	_, ok := value.OneWay(s)
	return ok && s != ""
}

// directionWord matches the keys of values that are about the direction of traffic, whatever their field is called.
var directionWord = regexp.MustCompile(`^(ft|tf)$|^(one|two|1|2)way|bothdirections|bothways|bidirectional|oppositedirection|doublesens|sensunique|einbahn|doblesentido`)

func (b *builder) speaksOfDirections(name string) bool {
	const mostCodes = 12
	counts, found := b.counts[name], 0
	for s := range counts {
		if key := value.Key(s); len(counts) <= mostCodes && directionWord.MatchString(key) {
			if found++; key != "ft" { // alone, that is a unit
				found++
			}
		}
	}
	key := value.Key(name)
	return found > 1 && !strings.Contains(key, "bike") && !strings.Contains(key, "cycl")
}

// saysMore reports whether a field has streets against their lines where another has none, as ONEWAY_DIR has beside ONEWAY.
func (b *builder) saysMore(c, other *column) bool {
	against := func(c *column) bool {
		read := b.directionReader(c)
		return slices.ContainsFunc(b.streets, func(s *street) bool { d, _ := read(s); return d == value.Against })
	}
	return against(c) && !against(other)
}

func (b *builder) unreadableRow(c *column) int {
	read := b.directionReader(c)
	for _, s := range b.streets {
		if _, ok := read(s); !ok {
			return s.row
		}
	}
	return -1
}

var compass = regexp.MustCompile(`(?i)^(n|s|north|south)?[ -]?(e|w|east|west)?[ -]?(b|bound)?$`)

// holdsCompassPoints is true of a field like "Direction" that holds a street's prefix or bearing, where "N" is not no.
func (c *column) holdsCompassPoints() bool {
	given, bearings := 0, 0
	for _, s := range c.values {
		if s == "" {
			continue
		}
		given++
		if n, err := strconv.ParseFloat(s, 64); err == nil && n > 9 && n <= 360 || compass.MatchString(s) && !strings.EqualFold(s, "b") {
			bearings++
		} else if _, ok := value.OneWay(s); ok && err != nil {
			return false
		}
	}
	return 2*bearings > given
}

// codes is the values that mean something only in their own company, or under one name.
func (b *builder) codes(c *column) map[string]value.Direction {
	switch key := value.Key(c.name); {
	case b.opts.Values["one_way"] != nil:
		return nil
	case key == "ajosuunta": // Finland's Digiroad
		return map[string]value.Direction{"2": value.BothWays, "3": value.Against, "4": value.Along}
	case strings.HasPrefix(key, "rijricht"): // the Dutch NWB
		return map[string]value.Direction{"h": value.Along, "t": value.Against, "o": value.BothWays}
	case c.has("A") && (c.has("W") || c.has("T")): // New York's LION: with, against, two-way, pedestrian
		return map[string]value.Direction{"w": value.Along, "a": value.Against, "t": value.BothWays, "p": value.Closed}
	case (c.has("B") || c.has("both")) && (c.has("F") || c.has("T")):
		return map[string]value.Direction{"f": value.Along, "t": value.Against}
	}
	return nil
}

// directionReader reads a street's value in a column.
func (b *builder) directionReader(c *column) func(*street) (value.Direction, bool) {
	codes := b.codes(c)
	northIsNo := !c.has("S") && !c.has("E") && !c.has("W") || c.has("Y")
	return func(s *street) (all value.Direction, ok bool) {
		// One one-way part of a merged way binds the whole.
		for _, item := range value.Items(c.values[s.row]) {
			direction, ok := codes[value.Fold(item)]
			if !ok && (northIsNo || !strings.EqualFold(item, "n")) {
				direction, ok = value.OneWay(item)
			}
			if !ok {
				if direction, ok = s.towards(item); !ok {
					return 0, false
				}
			}
			all = cmp.Or(direction, all)
		}
		return all, true
	}
}

// towards reads a compass point, such as "NB" or "One way east", unless the line runs across it.
func (s *street) towards(point string) (value.Direction, bool) {
	m := compass.FindStringSubmatch(strings.TrimPrefix(value.Key(point), "oneway"))
	if m == nil || m[1]+m[2] == "" || len(s.parts) == 0 {
		return 0, false
	}
	sign := map[string]float64{"n": 1, "north": 1, "s": -1, "south": -1, "e": 1, "east": 1, "w": -1, "west": -1}
	points := s.points()
	first, last := points[0], points[len(points)-1]
	x, y := last[0]-first[0], last[1]-first[1]
	if onGlobe(first) {
		x *= math.Cos(first[1] * math.Pi / 180)
	}
	const least = 0.17 // the cosine of 80 degrees
	along := (x*sign[m[2]] + y*sign[m[1]]) / math.Hypot(x, y) / math.Hypot(sign[m[1]], sign[m[2]])
	if along < 0 {
		return value.Against, along < -least
	}
	return value.Along, along > least
}

func (b *builder) readOneWay(c *column) error {
	if row := b.unreadableRow(c); row >= 0 {
		return b.fault(c, row, "is not yes, 1 or FT (along the line), -1 or TF (against it), or no, 0 or B (two-way), among "+b.examples(c.name))
	}
	switch codes := b.codes(c); {
	case codes["f"] == value.Along:
		b.guess("in %.40q, F is one-way along the line and T against it, as B is both ways", c.name)
	case codes != nil, !c.has("F") && !c.has("T"):
	case c.guessed && c.has("F") && c.has(""):
		return b.fault(c, slices.IndexFunc(c.values, func(s string) bool { return value.Fold(s) == "f" }), "may be false or forward, as other streets have no value")
	default:
		b.guess("in %.40q, F and T are false and true", c.name)
	}
	if c.has("N") && (c.has("FT") || c.has("TF")) {
		b.warn("in %.40q, N is read as two-way, though some maps use it for a closed street: --values one_way:N=closed", c.name)
	}
	read, blank := b.directionReader(c), fmt.Sprintf("streets with no %.40q, which are two-way", c.name)
	for _, s := range b.streets {
		if s.direction, _ = read(s); c.values[s.row] == "" {
			b.guesses.Add(blank, s.feature)
		}
	}
	b.directed = true
	return nil
}
