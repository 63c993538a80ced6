package complete

import (
	"cmp"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/reach"
)

// setSizes settles the size of vehicles that state none, and keeps the depot and the refill sites
// that are placed after it to streets that the whole fleet fits.
func (c *completer) setSizes() error {
	n := c.Network
	if c.opts.Plain {
		c.dropRoadRules()
	}
	if c.opts.VehicleSize != (contracts.VehicleSize{}) {
		n.VehicleSize = new(c.opts.VehicleSize.Or(n.VehicleSize))
	}
	var largest contracts.VehicleSize
	if len(n.Vehicles) == 0 {
		largest = largest.Or(n.VehicleSize)
	}
	for i := range n.Vehicles {
		s := n.SizeOf(&n.Vehicles[i])
		largest = contracts.VehicleSize{
			Weight: max(largest.Weight, s.Weight), Height: max(largest.Height, s.Height),
			Width: max(largest.Width, s.Width), Length: max(largest.Length, s.Length),
		}
	}
	limited, fitted := 0, contracts.Network{Nodes: n.Nodes}
	for i := range n.Edges {
		if e := &n.Edges[i]; e.Limits() != (contracts.Limits{}) || e.ExceptForAccess != nil {
			limited++
		}
	}
	switch {
	case limited == 0:
	case largest == contracts.VehicleSize{}:
		c.warn("streets with limits by weight or size: %d, but no vehicle has a size, so routes do not obey them: "+
			"give --vehicle-weight, --vehicle-height and so on, or sizes in --fleet", limited)
	default:
		fitted.Edges = slices.DeleteFunc(slices.Clone(n.Edges), func(e contracts.Edge) bool { return !fits(largest, e.Limits()) })
		if core := reach.New(&fitted).Core(); len(core) > 1 {
			c.core = core
		}
	}
	return nil
}

func fits(s contracts.VehicleSize, l contracts.Limits) bool {
	under := func(measure, limit float64) bool { return measure <= cmp.Or(limit, measure) }
	return under(s.Weight, l.MaxWeight) && under(s.Height, l.MaxHeight) && under(s.Width, l.MaxWidth) && under(s.Length, l.MaxLength)
}
