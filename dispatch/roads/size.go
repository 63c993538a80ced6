package roads

import "github.com/arcfleet/arcfleet/contracts"

// Size is a vehicle's weight in tonnes and its dimensions in metres. A measure of 0 fits everywhere.
type Size struct{ Weight, Height, Width, Length float64 }

func (s Size) within(l contracts.Limits) bool {
	under := func(measure, limit float64) bool { return limit == 0 || measure <= limit }
	return under(s.Weight, l.MaxWeight) && under(s.Height, l.MaxHeight) && under(s.Width, l.MaxWidth) && under(s.Length, l.MaxLength)
}

// permit is what a street allows a vehicle of some size.
type permit = byte

const (
	open permit = iota
	accessOnly
	tooLarge
)

// permits is what each street allows a size, by edge. It is nil if all are open to it.
func (g *Graph) permits(size Size) []permit {
	var permits []permit
	for i := 0; size != (Size{}) && i < len(g.doc.Edges); i++ {
		e, p := &g.doc.Edges[i], open
		if !size.within(e.Limits()) {
			p = tooLarge
		} else if e.ExceptForAccess != nil && !size.within(*e.ExceptForAccess) {
			p = accessOnly
		}
		if p != open {
			if permits == nil {
				permits = make([]permit, len(g.doc.Edges))
			}
			permits[i] = p
		}
	}
	return permits
}
