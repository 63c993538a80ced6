package lines

import (
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// drawn is a street's length by its coordinates, if it has any.
func (b *builder) drawn(s *street) value.Number {
	if s.metres > 0 {
		return value.Number{Value: s.metres, Given: true} // a piece, measured as it was cut
	}
	from, hasFrom := b.at[s.From]
	to, hasTo := b.at[s.To]
	if len(s.parts) == 0 && hasFrom && hasTo {
		return value.Number{Value: b.system.apart(from, to), Given: true}
	}
	n := value.Number{Given: len(s.parts) > 0}
	for _, part := range s.parts {
		n.Value += b.system.metres(part)
	}
	return n
}

// A degree of longitude is over 20 km wherever there are streets.
const leastMetresPerDegree = 20_000

// lengthUnit is the unit of the field of lengths, or "" if nothing tells, and the metres in it.
func (b *builder) lengthUnit() (string, float64) {
	c := b.roles["length"]
	if c == nil {
		return "m", 1
	}
	if metres, ok := value.MetresPer(c.unit); ok {
		return c.unit, metres
	}
	var stated, drawn float64
	for _, s := range b.streets {
		// Junctions on a plane may be a sketch, to no scale.
		if d := b.drawn(s); s.length.Given && d.Given && (b.system.coordinates == contracts.LonLat || len(s.parts) > 0) {
			stated, drawn = stated+s.length.Value, drawn+d.Value
		}
	}
	if ratio := drawn / stated; stated > 0 {
		for _, unit := range []string{"m", "ft", "km", "mi"} {
			// A straight line between junctions is shorter than the street.
			if metres, _ := value.MetresPer(unit); ratio > 0.7*metres && ratio < 1.1*metres {
				b.guess("%.40q is in %s, to judge by the coordinates", c.name, unit)
				return unit, metres
			}
		}
		if ratio > leastMetresPerDegree && b.system.coordinates == contracts.LonLat {
			b.guess("%.40q seems to be in degrees, so lengths were measured from the coordinates", c.name)
			for _, s := range b.streets {
				s.length = value.Number{}
			}
			return "m", 1
		}
	}
	b.guess("%.40q names no unit and counts as metres: if it is not, give --field length=%.60q, or km, mi or yd", c.name, c.name+":ft")
	return "", 1
}

// dropCostsInDegrees passes over osm2pgrouting's cost, which is the length in degrees.
func (b *builder) dropCostsInDegrees(metresPerLength float64) {
	c := b.roles["cost"]
	if c == nil || !c.guessed || c.unit != "" {
		return
	}
	measured := false
	for _, s := range b.streets {
		metres := b.drawn(s).Value
		if s.length.Given {
			metres = s.length.Value * metresPerLength
		}
		if ratio := metres / s.cost.Value; metres > 0 && !(ratio > leastMetresPerDegree && ratio < 1.2*metresPerDegree) {
			return
		}
		measured = measured || metres > 0
	}
	if !measured {
		return
	}
	b.guess("%.40q seems to be a length in degrees, so it is not read as cost", c.name)
	delete(b.roles, "cost")
	for _, s := range b.streets {
		s.cost = value.Number{}
	}
}

// measure gives every street a cost and a length in metres.
func (b *builder) measure() error {
	unit, metresPer := b.lengthUnit()
	b.dropCostsInDegrees(metresPer)
	// A table's costs stay in the unit of its lengths, and a map's are metres.
	costPerMetre := 1 / metresPer
	if b.Network.CostUnit = unit; b.has("cost") {
		b.Network.CostUnit = b.roles["cost"].unit
	} else if !b.isTable() {
		b.Network.CostUnit, costPerMetre = "m", 1
	}
	costMetres, costIsLength := value.MetresPer(b.Network.CostUnit)
	for _, s := range b.streets {
		switch drawn := b.drawn(s); {
		case b.has("cost") && !s.cost.Given:
			return b.fault(b.roles["cost"], s.row, "is missing")
		case s.length.Given:
			s.metres = s.length.Value * metresPer
		case s.cost.Given && costIsLength:
			s.metres = s.cost.Value * costMetres
		// Where nothing gives the unit of the lengths, a measured one cannot stand among them.
		case drawn.Given && (unit != "" || !b.isTable()):
			if s.metres = drawn.Value; b.has("length") {
				b.guesses.Add("lengths that are not given, and were measured from the coordinates", s.feature)
			}
		case b.has("length") && !s.cost.Given:
			return b.fault(b.roles["length"], s.row, "is missing")
		case b.has("length"):
			b.guesses.Add("streets with a cost but an empty length, which count as 0 m", s.feature)
		case s.cost.Given:
			if s.metres = s.cost.Value; !b.HasDemand {
				b.guesses.Add("streets with no length, whose cost counts as metres (--field length=NAME)", s.feature)
			}
		default:
			return fmt.Errorf("%s: the street has no length, cost or coordinates: choose among the columns %s with --field length=NAME, or give --nodes",
				s.feature, b.list())
		}
		switch {
		case s.cost.Given:
			s.Cost = s.cost.Value
		case s.length.Given && b.isTable():
			s.Cost = s.length.Value
		default:
			s.Cost = s.metres * costPerMetre
		}
	}
	return nil
}
