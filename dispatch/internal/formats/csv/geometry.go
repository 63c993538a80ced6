package csv

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

const (
	// districtDegrees is more than any one fleet's area spans.
	districtDegrees = 5
	// strayMetres is how far a line may end from its junction without remark.
	strayMetres = 50
)

func (l *edgeList) settleCoordinates(given contracts.Coordinates) error {
	var all orb.MultiPoint
	for _, p := range l.at {
		all = append(all, orb.Point(p))
	}
	for _, s := range l.streets {
		for _, p := range s.points() {
			all = append(all, orb.Point(p))
		}
	}
	if len(all) == 0 {
		return nil
	}
	box := all.Bound()
	x, y := max(-box.Left(), box.Right()), max(-box.Bottom(), box.Top())
	// A drawing has round numbers or lies in the unit square, which on the globe is open sea.
	district := max(box.Right()-box.Left(), box.Top()-box.Bottom()) < districtDegrees && max(x, y) > 1 &&
		slices.ContainsFunc(all, func(p orb.Point) bool { return math.Mod(p[0], 0.25) != 0 || math.Mod(p[1], 0.25) != 0 })
	onGlobe := x <= 180 && y <= 90
	l.coordinates = given
	if given == "" {
		l.coordinates = contracts.Plane
		if l.degrees || district && max(x, y) <= 180 {
			l.coordinates = contracts.LonLat
		}
		meaning := map[contracts.Coordinates]string{contracts.Plane: "metres on a plane", contracts.LonLat: "longitude and latitude"}
		l.Guessed = append(l.Guessed, fmt.Sprintf("coordinates were read as %s (--coordinates)", meaning[l.coordinates]))
	}
	if l.coordinates == contracts.LonLat && !onGlobe {
		return fmt.Errorf("coordinates from %v to %v are not longitude and latitude: give --coordinates plane, "+
			"or if they are swapped --field x=NAME --field y=NAME", box.Min, box.Max)
	}
	return nil
}

func (l *edgeList) apart(p, q contracts.Point) float64 {
	return value.Metres([]contracts.Point{p, q}, l.coordinates)
}

// placeJunctions puts junctions at the ends of their lines, first turning round any line
// that is drawn from To to From, as those of undirected osmnx graphs may be.
func (l *edgeList) placeJunctions() {
	type end struct {
		junction string
		at       contracts.Point
	}
	votes := map[end]int{}
	for _, s := range l.streets {
		if points := s.points(); len(points) > 0 {
			for _, p := range []contracts.Point{points[0], points[len(points)-1]} {
				votes[end{s.From, p}]++
				votes[end{s.To, p}]++
			}
		}
	}
	misfit := func(junction string, p contracts.Point) float64 {
		if at, ok := l.at[junction]; ok && l.listed != nil {
			return l.apart(at, p)
		}
		return -float64(votes[end{junction, p}])
	}
	var turned, stray tally
	for i := range l.streets {
		s := &l.streets[i]
		points := s.points()
		if len(points) == 0 {
			continue
		}
		first, last := points[0], points[len(points)-1]
		if misfit(s.From, last)+misfit(s.To, first) < misfit(s.From, first)+misfit(s.To, last) {
			turned.add(s.line, s.ends())
			first, last = last, first
			slices.Reverse(s.parts)
			for _, part := range s.parts {
				slices.Reverse(part)
			}
		}
		for _, e := range []end{{s.From, first}, {s.To, last}} {
			if at, ok := l.at[e.junction]; !ok {
				l.at[e.junction] = e.at
			} else if l.apart(at, e.at) > strayMetres {
				stray.add(s.line, e.junction)
			}
		}
	}
	turned.report(&l.Guessed, "lines drawn from their last junction to their first were turned round")
	stray.report(&l.Guessed, "lines that end far from their junction were joined by its id all the same "+
		"(--field from=- --field to=- joins by geometry)")
}

// drawn is a street's length by its coordinates, if it has any.
func (l *edgeList) drawn(s *street) Number {
	from, hasFrom := l.at[s.From]
	to, hasTo := l.at[s.To]
	if len(s.parts) == 0 && hasFrom && hasTo {
		return Number{l.apart(from, to), true}
	}
	n := Number{Given: len(s.parts) > 0}
	for _, part := range s.parts {
		n.Value += value.Metres(part, l.coordinates)
	}
	return n
}

// lengthUnit is the unit of the length column, or "" if nothing tells, and the metres in it.
func (l *edgeList) lengthUnit() (string, float64) {
	unit := value.Unit(l.name("length"))
	if metres, ok := value.MetresPer(unit); ok {
		return unit, metres
	}
	if !l.has("length") {
		return "m", 1
	}
	var stated, drawn float64
	for i := range l.streets {
		if s := &l.streets[i]; s.length.Given && l.drawn(s).Given && l.coordinates == contracts.LonLat {
			stated += s.length.Value
			drawn += l.drawn(s).Value
		}
	}
	if ratio := drawn / stated; stated > 0 {
		for _, unit := range []string{"m", "ft", "km", "mi"} {
			// A straight line between junctions is shorter than the street.
			if metres, _ := value.MetresPer(unit); ratio > 0.7*metres && ratio < 1.1*metres {
				l.Guessed = append(l.Guessed, fmt.Sprintf("%q is in %s, to judge by the coordinates", l.name("length"), unit))
				return unit, metres
			}
		}
		if ratio > 20_000 {
			l.Guessed = append(l.Guessed, fmt.Sprintf("%q seems to be in degrees, so lengths were measured from the coordinates", l.name("length")))
			for i := range l.streets {
				l.streets[i].length = Number{}
			}
			return "m", 1
		}
	}
	l.Guessed = append(l.Guessed, fmt.Sprintf("%q names no unit and counts as metres: if it is not, end its name with km, mi or ft", l.name("length")))
	return "", 1
}

// measure gives every street a cost and a length in metres.
func (l *edgeList) measure() error {
	unit, metresPer := l.lengthUnit()
	l.costUnit = unit
	if l.has("cost") {
		l.costUnit = value.Unit(l.name("cost"))
	}
	costMetres, costIsLength := value.MetresPer(l.costUnit)
	var measured, unmeasured, byCost tally
	for i := range l.streets {
		s := &l.streets[i]
		length := s.length
		switch drawn := l.drawn(s); {
		case l.has("cost") && !s.cost.Given:
			return l.fault(l.Rows[s.number-1], "cost", "is missing")
		case length.Given:
			s.metres = length.Value * metresPer
		case s.cost.Given && costIsLength:
			s.metres = s.cost.Value * costMetres
		// A plane's unit need not be the column's, so it cannot fill a gap in it.
		case drawn.Given && (!l.has("length") || unit != "" && l.coordinates == contracts.LonLat):
			s.metres, length.Value = drawn.Value, drawn.Value/metresPer
			measured.add(s.line, cmp.Or(s.Name, s.From, s.ID, strconv.Itoa(s.number)))
		case l.has("length") && s.cost.Given:
			unmeasured.add(s.line, s.ends())
		case l.has("length"):
			return l.fault(l.Rows[s.number-1], "length", "is missing")
		case s.cost.Given:
			s.metres = s.cost.Value
			byCost.add(s.line, s.ends())
		default:
			return text.Errorf(s.line, "the street has no length, cost or coordinates: choose among the columns %s "+
				"with --field length=NAME, or give --nodes", l.names())
		}
		if s.Cost = length.Value; s.cost.Given {
			s.Cost = s.cost.Value
		}
	}
	measured.report(&l.Guessed, "lengths that are not given were measured from the coordinates (--field length=NAME)")
	if !l.has("demand") {
		unmeasured.report(&l.Guessed, "streets with a cost but an empty length count as 0 m")
		byCost.report(&l.Guessed, "streets with no length count their cost as metres (--field length=NAME)")
	}
	return nil
}

// joinLines makes a junction of every end of a line and every vertex that lines share, and cuts
// the lines there. The pieces of a row share its amounts by length.
func (l *edgeList) joinLines() {
	// A vertex is a junction unless it has just two neighbours, as it has also in a line listed twice.
	neighbours, junction := map[contracts.Point][]contracts.Point{}, map[contracts.Point]bool{}
	for _, s := range l.streets {
		for _, part := range s.parts {
			junction[part[0]], junction[part[len(part)-1]] = true, true
			for i := 1; i < len(part)-1; i++ {
				p := part[i]
				for _, q := range []contracts.Point{part[i-1], part[i+1]} {
					if q != p && !junction[p] && !slices.Contains(neighbours[p], q) {
						neighbours[p] = append(neighbours[p], q)
						junction[p] = len(neighbours[p]) > 2
					}
				}
			}
		}
	}
	ids := map[contracts.Point]string{}
	id := func(p contracts.Point) string {
		if ids[p] == "" {
			ids[p] = strconv.Itoa(len(ids) + 1)
			l.at[ids[p]] = p
		}
		return ids[p]
	}
	var pieces []street
	var cut tally
	for _, s := range l.streets {
		lines, whole := cutAt(s.parts, junction), l.drawn(&s).Value
		if len(lines) > 1 {
			cut.add(s.line, cmp.Or(s.Name, s.ID, strconv.Itoa(s.number)))
		}
		for i, line := range lines {
			piece := s
			piece.From, piece.To, piece.parts = id(line[0]), id(line[len(line)-1]), lines[i:i+1]
			if len(lines) > 1 {
				share := 1 / float64(len(lines))
				if whole > 0 {
					share = value.Metres(line, l.coordinates) / whole
				}
				piece.piece = "." + strconv.Itoa(i+1)
				piece.Cost, piece.Demand, piece.metres = s.Cost*share, s.Demand*share, s.metres*share
				if s.ServeCost != nil {
					piece.ServeCost = new(*s.ServeCost * share)
				}
			}
			pieces = append(pieces, piece)
		}
	}
	l.streets = pieces
	l.Guessed = append(l.Guessed, "lines were joined where they share a vertex (--field from=NAME --field to=NAME)")
	cut.report(&l.Guessed, "rows were cut into several streets at junctions")
}

func cutAt(parts [][]contracts.Point, junction map[contracts.Point]bool) (lines [][]contracts.Point) {
	for _, part := range parts {
		if part = slices.Compact(slices.Clone(part)); len(part) == 1 {
			part = append(part, part[0]) // a loop of no length
		}
		start := 0
		for i := 1; i < len(part); i++ {
			if junction[part[i]] {
				lines, start = append(lines, part[start:i+1]), i
			}
		}
	}
	return lines
}
