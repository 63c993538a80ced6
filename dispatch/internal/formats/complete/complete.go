// Package complete turns a parser's draft into a valid network, in the same way for every format.
// The user's settings come first, then what the file says, then defaults.
package complete

import (
	"errors"
	"fmt"
	"slices"

	"golang.org/x/text/encoding"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/fleet"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/reach"
)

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
