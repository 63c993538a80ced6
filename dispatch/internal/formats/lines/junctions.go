package lines

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

// strayMetres is how far a line may end from its junction without remark.
const strayMetres = 50

// readJunctions reads the ids of each street's ends, and settles whether streets meet by them.
// A map's ids are often out of date, so unless the user or osmnx vouches for them they only tell of bridges.
func (b *builder) readJunctions() error {
	from, to := b.choose("from"), b.choose("to")
	drawn := slices.ContainsFunc(b.streets, func(s *street) bool { return len(s.parts) > 0 })
	named := from != nil && !from.guessed || to != nil && !to.guessed
	if from == nil || to == nil {
		if named || !drawn {
			return b.headerError("the fields %s do not name both ends of a street: add a header row if there is none, "+
				"or give --field from=NAME --field to=NAME, or --field geometry=NAME (a node list goes in --nodes)", b.list())
		}
		return b.joinByLines()
	}
	listed := b.isTable() && b.layer.Table.Junctions != nil
	sure, likely := b.holdStreetNames(from, to)
	switch {
	case named || listed:
	case likely && drawn:
		b.guess("%.40q and %.40q hold the names of cross streets, so lines are joined by their geometry", from.name, to.name)
		return b.joinByLines()
	case sure:
		return b.headerError("%.40q and %.40q hold the names of cross streets, which do not say where streets meet: add a column of WKT geometry, "+
			"or give each junction an id of its own. If these are such ids, give --field from=%[1]q --field to=%[2]q", from.name, to.name)
	case likely:
		b.warn("%.40q and %.40q seem to hold the names of streets, but are read as ids of junctions: all rows with the same name meet at one place", from.name, to.name)
	}
	osmnx := slices.Contains(b.names, "u") && slices.Contains(b.names, "v") && b.find("osmid", "key") != ""
	b.byID = b.isTable() || named || osmnx
	if b.isTable() && !named && !listed && !slices.ContainsFunc(b.streets, func(s *street) bool { return len(s.parts) == 0 }) {
		if i := slices.IndexFunc(b.streets, func(s *street) bool {
			return layer.NamesNothing(from.values[s.row]) || layer.NamesNothing(to.values[s.row])
		}); i >= 0 {
			b.byID = false
			b.guess("%.40q or %.40q is empty in %s, so lines are joined by their geometry", from.name, to.name, b.streets[i].feature)
		}
	}
	for i, c := range []*column{from, to} {
		ids, err := b.ids(c)
		if err != nil {
			return err
		}
		for _, s := range b.streets {
			id := ids[s.row]
			if layer.NamesNothing(id) {
				if id = ""; b.byID {
					return b.fault(c, s.row, "names no junction")
				}
			}
			*[]*string{&s.From, &s.To}[i] = id
		}
	}
	return nil
}

func (b *builder) headerError(format string, args ...any) error {
	if b.isTable() {
		return text.Errorf(b.layer.Table.HeaderLine, format, args...)
	}
	return fmt.Errorf(format, args...)
}

// joinByLines forgets the ids of junctions.
func (b *builder) joinByLines() error {
	delete(b.roles, "from")
	delete(b.roles, "to")
	b.byID = false
	return b.drop(func(s *street) string {
		if s.From, s.To = "", ""; len(s.parts) == 0 {
			return "rows with no line as their geometry"
		}
		return ""
	})
}

// ids reads a column of ids, in which 12.0 is 12.
func (t *fields) ids(c *column) ([]string, error) {
	if t.isTable() && t.opts.Values[c.role] == nil {
		return t.layer.Table.IDs(c.name)
	}
	ids := slices.Clone(c.values)
	for i, id := range ids {
		if whole, fraction, _ := strings.Cut(id, "."); t.layer.Features[i].Property(c.name).Numeric && strings.Trim(fraction, "0") == "" {
			ids[i] = whole
		}
	}
	return ids, nil
}

var streetName = regexp.MustCompile(`(?i)^[^&/@]+ (st|street|ave?|avenue|rd|road|dr|drive|ln|lane|ct|court|blvd|way|pl|place|close|terrace)\.?$|^dead ?end$|^cul.de.sac$`)

// holdStreetNames reports whether the ends are named after cross streets, as on a route sheet. That is
// sure if most are the names of the file's own streets, and likely if most look like names of streets.
func (b *builder) holdStreetNames(from, to *column) (sure, likely bool) {
	names := map[string]bool{}
	if c := b.nameColumn(); c != nil {
		for _, name := range c.values {
			names[strings.ToLower(name)] = !startsAsNumber(name) && len(name) > 2 || strings.Contains(name, " ")
		}
	}
	own, alike, selfNamed := 0, 0, 0
	for _, s := range b.streets {
		for _, end := range []string{from.values[s.row], to.values[s.row]} {
			if names[strings.ToLower(end)] {
				own++
			}
			if names[strings.ToLower(end)] || strings.Contains(end, " ") && streetName.MatchString(end) {
				alike++
			}
			if c := b.roles["name"]; c != nil && strings.EqualFold(end, c.values[s.row]) {
				selfNamed++ // a junction that is called after its own street is no cross street
			}
		}
	}
	return own-selfNamed > len(b.streets), alike > len(b.streets)
}

func loosely(id string) string { return strings.ToLower(strings.TrimLeft(id, "0")) }

// join settles where streets meet.
func (b *builder) join() error {
	if b.byID && b.listed == nil && b.roles["from"].guessed && b.roles["to"].guessed && b.strayShare() > 0.3 &&
		!slices.ContainsFunc(b.streets, func(s *street) bool { return len(s.parts) == 0 }) {
		b.warn("%.40q and %.40q are not read as junctions, as lines with the same id end far apart: --field from=%[1]q --field to=%[2]q joins by them all the same",
			b.roles["from"].name, b.roles["to"].name)
		if err := b.joinByLines(); err != nil {
			return err
		}
	}
	if !b.byID {
		return b.joinLines()
	}
	if b.opts.Snap > 0 || b.opts.JoinCrossings {
		b.warn("--snap and --join-crossings have no effect where streets meet by their junctions' ids: --field from=- --field to=- joins lines by geometry")
	}
	b.placeJunctions()
	first := map[string]string{}
	for _, s := range b.streets {
		for _, id := range []string{s.From, s.To} {
			if other, ok := first[loosely(id)]; !ok {
				first[loosely(id)] = id
			} else if other != id {
				b.warnings.Add("ids that differ from another only in case or leading zeros, kept as junctions of their own", s.feature)
			}
		}
	}
	return nil
}

// strayShare is the share of ends whose id was met before on a line that ends nowhere near this one.
func (b *builder) strayShare() float64 {
	first := map[string][2]contracts.Point{}
	var repeated, stray float64
	for _, s := range b.streets {
		points := s.points()
		for _, id := range []string{s.From, s.To} {
			if len(points) == 0 || id == "" {
				continue
			}
			ends := [2]contracts.Point{points[0], points[len(points)-1]}
			earlier, seen := first[id]
			if !seen {
				first[id] = ends
				continue
			}
			apart := b.system.apart
			if repeated++; min(apart(ends[0], earlier[0]), apart(ends[0], earlier[1]), apart(ends[1], earlier[0]), apart(ends[1], earlier[1])) > strayMetres {
				stray++
			}
		}
	}
	return stray / max(repeated, 1)
}

// placeJunctions puts junctions at the ends of their lines, first turning round any line
// that is drawn from To to From, as those of undirected osmnx graphs may be.
func (b *builder) placeJunctions() {
	type end struct {
		junction string
		at       contracts.Point
	}
	votes := map[end]int{}
	for _, s := range b.streets {
		if points := s.points(); len(points) > 0 {
			for _, p := range []contracts.Point{points[0], points[len(points)-1]} {
				votes[end{s.From, p}]++
				votes[end{s.To, p}]++
			}
		}
	}
	misfit := func(junction string, p contracts.Point) float64 {
		if at, ok := b.at[junction]; ok && b.listed != nil {
			return b.system.apart(at, p)
		}
		return -float64(votes[end{junction, p}])
	}
	for _, s := range b.streets {
		points := s.points()
		if len(points) == 0 {
			continue
		}
		first, last := points[0], points[len(points)-1]
		if misfit(s.From, last)+misfit(s.To, first) < misfit(s.From, first)+misfit(s.To, last) {
			b.guesses.Add("lines drawn from their last junction to their first, and turned round", s.feature)
			first, last = last, first
			slices.Reverse(s.parts)
			for _, part := range s.parts {
				slices.Reverse(part)
			}
		}
		for _, e := range []end{{s.From, first}, {s.To, last}} {
			if at, ok := b.at[e.junction]; !ok {
				b.at[e.junction] = e.at
			} else if b.system.apart(at, e.at) > strayMetres {
				b.warnings.Add("lines that end far from their junction, joined by its id all the same (--field from=- --field to=- joins by geometry)", s.feature)
			}
		}
	}
}
