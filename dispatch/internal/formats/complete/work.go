package complete

import (
	"cmp"
	"math"

	"github.com/arcfleet/arcfleet/contracts"
)

const defaultDemandPerKm = 100

func (c *completer) setWork() {
	perKm := c.opts.DemandPerKm
	if perKm == 0 && !c.HasDemand {
		perKm = defaultDemandPerKm
		c.warn("the file has no demands, so they are %v per km of street: --demand-per-km sets that", perKm)
	}
	for i := range c.Network.Edges {
		e := &c.Network.Edges[i]
		if !e.Required {
			continue
		}
		if perKm > 0 {
			// Six digits keep a document readable.
			e.Demand, e.DemandSD = rounded(perKm*c.Metres[i]/1000, 6, math.Round), nil
		}
		if c.opts.BothSides != nil {
			e.BothSides = *c.opts.BothSides && !e.OneWay && e.From != e.To
		}
	}
}

// rounded keeps some significant digits of x.
func rounded(x float64, digits int, round func(float64) float64) float64 {
	if x < 1e-100 {
		return x
	}
	shift := digits - 1 - int(math.Floor(math.Log10(x)))
	if shift < 0 {
		return round(x/math.Pow10(-shift)) * math.Pow10(-shift)
	}
	return round(x*math.Pow10(shift)) / math.Pow10(shift)
}

func (c *completer) setCapacity() {
	n := c.Network
	if n.Capacity = cmp.Or(c.opts.Capacity, n.Capacity); n.Capacity > 0 {
		if c.opts.Capacity > 0 && c.opts.Fleet == nil {
			for i := range n.Vehicles {
				n.Vehicles[i].Capacity = 0
			}
		}
		return
	}
	for _, v := range n.Vehicles {
		n.Capacity = max(n.Capacity, v.Capacity)
	}
	if n.Capacity > 0 {
		return
	}
	var streets, total, largest float64
	for i := range n.Edges {
		if e := &n.Edges[i]; e.Required {
			streets, total, largest = streets+1, total+e.Demand, max(largest, e.Demand)
		}
	}
	// 5 vehicles for a town of 250 streets, and 33 for a county of 10,000.
	size := cmp.Or(float64(len(n.Vehicles)), min(max(math.Round(math.Sqrt(streets)/3), 2), 60))
	n.Capacity = min(cmp.Or(rounded(max(total/size, largest), 2, math.Ceil), 1), contracts.MaxAmount)
	c.warn("the file has no capacity, so it is %.10g, and the work is %v loads: --capacity sets it", n.Capacity, math.Ceil(total/n.Capacity))
}
