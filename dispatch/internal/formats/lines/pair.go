package lines

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// maxParallel bounds the search for a line's twin among those with the same ends.
const maxParallel = 64

// pairDirections makes one street of two lines that are its two directions.
func (b *builder) pairDirections() {
	type pair struct{ first, second int }
	var pairs []pair
	waiting := map[[2]string][]int{}
	twoWay := 0
	for i := range b.streets {
		s := b.streets[i]
		if s.OneWay {
			continue
		}
		twoWay++
		back := [2]string{s.To, s.From}
		rows := waiting[back]
		if k := slices.IndexFunc(rows, func(j int) bool { return b.streets[j].mirrors(s) }); k >= 0 {
			pairs = append(pairs, pair{rows[k], i})
			waiting[back] = slices.Delete(rows, k, k+1)
		} else if ends := [2]string{s.From, s.To}; len(waiting[ends]) < maxParallel {
			waiting[ends] = append(waiting[ends], i)
		}
	}
	// Where listing both directions is not the file's habit, any difference marks a parallel street.
	habit := 4*len(pairs) > twoWay
	paired, dropped := make([]bool, len(b.streets)), make([]bool, len(b.streets))
	for _, p := range pairs {
		a, z := b.streets[p.first], b.streets[p.second]
		same := a.sameWork(z)
		if sure := len(a.parts) > 0 && len(z.parts) > 0; !sure && !habit && (!same || a.From == a.To) {
			continue
		}
		if !same {
			b.guesses.Add("joined lines that differ, given their mean cost and, if the demands differ, the sum", z.feature)
			a.absorb(z)
		}
		value.Restrict(&a.Edge, z.Limits())
		if a.District = cmp.Or(a.District, z.District); z.District != "" && z.District != a.District {
			b.guesses.Add("joined lines of different districts, given that of the first", z.feature)
		}
		b.guesses.Add("lines that repeat a two-way street in the other direction, joined with it", z.feature)
		paired[p.first], dropped[p.second] = true, true
	}
	kept := b.streets[:0]
	seen := map[[2]string]bool{}
	for i, s := range b.streets {
		if dropped[i] {
			continue
		}
		kept = append(kept, s)
		if s.OneWay {
			continue
		}
		ends := [2]string{min(s.From, s.To), max(s.From, s.To)}
		if seen[ends] {
			b.guesses.Add("lines with the same ends as an earlier one, kept as parallel streets", s.feature)
		}
		if b.byID {
			seen[ends] = true
		}
		if habit && !paired[i] && !b.directed {
			b.warnings.Add("lines with no opposite, though most have one, read as two-way (--field one_way=NAME)", s.feature)
		}
	}
	b.streets = kept
}

// mirrors reports whether t, which has the same ends the other way round, is the same road.
func (s *street) mirrors(t *street) bool {
	if len(s.parts) > 0 && len(t.parts) > 0 {
		back := t.points()
		slices.Reverse(back)
		return slices.EqualFunc(s.points(), back, func(p, q contracts.Point) bool { return math.Hypot(p[0]-q[0], p[1]-q[1]) < 1e-6 })
	}
	named := s.Name == "" || t.Name == "" || strings.EqualFold(s.Name, t.Name)
	return named && near(s.metres, t.metres) && (s.length.Given || near(s.Cost, t.Cost))
}

func (s *street) serveCost() float64 {
	if s.ServeCost != nil {
		return *s.ServeCost
	}
	return s.Cost
}

func (s *street) sameWork(t *street) bool {
	return near(s.Cost, t.Cost) && near(s.serveCost(), t.serveCost()) && near(s.Demand, t.Demand) &&
		s.Required == t.Required && s.Priority == t.Priority && s.BothSides == t.BothSides
}

// absorb takes on the work of the street's other direction.
func (s *street) absorb(t *street) {
	if s.ServeCost != nil || t.ServeCost != nil {
		s.ServeCost = new(max(s.serveCost(), t.serveCost()))
	}
	s.Cost = (s.Cost + t.Cost) / 2
	if !near(s.Demand, t.Demand) {
		s.Demand += t.Demand
	}
	if s.Priority == 0 || t.Priority != 0 && t.Priority < s.Priority {
		s.Priority = t.Priority
	}
	s.Required, s.BothSides = s.Required || t.Required, s.BothSides || t.BothSides
}

// near allows for the rounding of a length that was summed from the other end.
func near(a, b float64) bool { return math.Abs(a-b) <= 5e-4*max(a, b) }
