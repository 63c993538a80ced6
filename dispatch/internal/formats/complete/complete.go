// Package complete turns a parser's draft into a valid network, in the same way for every format.
// The user's settings come first, then what the file says, then defaults.
package complete

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/fleet"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/reach"
)

const defaultDemandPerKm = 100

// Settings are the user's options. A zero value leaves the matter to the file or a default.
type Settings struct {
	// Depot, ShiftLength and Refills are as typed, because their meaning depends on the network.
	Depot, ShiftLength     string
	Refills                []string
	Capacity, DemandPerKm  float64
	FinalUnload, BothSides *bool
	// Fleet is the raw content of a list of vehicles. Encoding and Decimal say how to read it.
	Fleet    []byte
	Encoding encoding.Encoding
	Decimal  string
	// TurnCosts is as typed. StreetMap says that the file is a map of real streets, whose turns cost something by default.
	TurnCosts   string
	StreetMap   bool
	DrivesOn    contracts.Side
	VehicleSize contracts.VehicleSize
	// Plain drops all turn rules, limits and sizes.
	Plain bool
	// DriveSpeed and ServeSpeed, in metres a second, turn lengths into times.
	DriveSpeed, ServeSpeed float64
	// Districts is the raw content of a file of polygons, and DistrictField the property that names them.
	Districts     []byte
	DistrictField string
	Break         fleet.Break
}

// Report is what the user should know about a completed network.
type Report struct {
	// Unreachable and NoWayBack are the ids of required streets that no vehicle can get to,
	// or get home from.
	Unreachable, NoWayBack []string
	// Notes is those, and the draft's guesses and skips, as sentences.
	Notes []string
	// Warnings is the first of Notes: those that the user should act on.
	Warnings []string
}

// completer holds what the steps of Network share.
type completer struct {
	*draft.Draft
	opts  Settings
	graph *reach.Graph
	// core is the largest part in which every junction can reach every other.
	core []int
	// median is the median cost of serving a street, once it has been needed.
	median        *float64
	warnedOfShift bool
}

// Network completes d.Network in place, and adds to d.Guessed and d.Skipped.
func Network(d *draft.Draft, opts Settings) (*Report, error) {
	n := d.Network
	if len(n.Nodes) == 0 {
		return nil, errors.New("the file has no streets")
	}
	c := &completer{Draft: d, opts: opts, graph: reach.New(n)}
	c.core = c.graph.Core()
	c.setWork()
	for _, step := range []func() error{c.setSpeed, c.setDistricts, c.setShift, c.setFleet, c.setSizes, c.setDepot, c.setRefills, c.setTurns} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	c.setCapacity()
	if opts.Fleet != nil && opts.Capacity == 0 && slices.ContainsFunc(n.Vehicles, func(v contracts.Vehicle) bool { return v.Capacity == 0 }) {
		c.warn("vehicles for which the fleet gives no capacity hold %.10g: --capacity sets that", n.Capacity)
	}
	if err := c.setBreaks(); err != nil {
		return nil, err
	}
	if err := n.Validate(); err != nil {
		return nil, err
	}
	n.Format = contracts.NetworkFormat
	return c.report(), nil
}

func (c *completer) guess(format string, args ...any) {
	c.Guessed = append(c.Guessed, fmt.Sprintf(format, args...))
}

func (c *completer) warn(format string, args ...any) { c.Warn(fmt.Sprintf(format, args...)) }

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

// report finds the work that no vehicle can do, and gathers the notes.
func (c *completer) report() *Report {
	n, index := c.Network, c.graph.Index
	starts, ends := []int{index[n.Depot]}, []int{index[n.Depot]}
	if len(n.Vehicles) > 0 {
		starts, ends = nil, nil
	}
	for _, v := range n.Vehicles {
		starts, ends = append(starts, index[cmp.Or(v.Start, n.Depot)]), append(ends, index[cmp.Or(v.End, v.Start, n.Depot)])
	}
	out, back := c.graph.From(starts...), c.graph.To(ends...)
	r := &Report{}
	for i := range n.Edges {
		// The ends of a two-way street reach each other, so checking one direction is enough.
		switch e := &n.Edges[i]; {
		case !e.Required:
		case out[index[e.From]] < 0:
			r.Unreachable = append(r.Unreachable, e.ID)
		case back[index[e.To]] < 0:
			r.NoWayBack = append(r.NoWayBack, e.ID)
		}
	}
	var sites []string
	for _, site := range n.RefillSites {
		if i := index[site.Node]; out[i] < 0 || back[i] < 0 {
			sites = append(sites, site.Node)
		}
	}
	r.Warnings = appendList(r.Warnings, "required streets that no vehicle can reach", r.Unreachable)
	r.Warnings = appendList(r.Warnings, "required streets with no way back", r.NoWayBack)
	r.Warnings = appendList(r.Warnings, "refill sites with no way there and back", sites)
	var routine []string
	sortOut := func(prefix string, notes []string) {
		for _, note := range notes {
			if slices.Contains(c.Warnings, note) {
				r.Warnings = append(r.Warnings, prefix+note)
			} else {
				routine = append(routine, prefix+note)
			}
		}
	}
	sortOut("", c.Guessed)
	sortOut("skipped: ", c.Skipped)
	r.Notes = slices.Concat(r.Warnings, routine)
	return r
}

// appendList adds a note with a count and examples, if there are any.
func appendList(notes []string, what string, ids []string) []string {
	const examples = 3
	if len(ids) > examples {
		return append(notes, fmt.Sprintf("%s: %d (%s, ...)", what, len(ids), strings.Join(ids[:examples], ", ")))
	} else if len(ids) > 0 {
		return append(notes, fmt.Sprintf("%s: %d (%s)", what, len(ids), strings.Join(ids, ", ")))
	}
	return notes
}
