package complete

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/fleet"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

var timeUnits = map[string]time.Duration{"s": time.Second, "min": time.Minute, "h": time.Hour}

// ParseAmount reads a number from an option: a cost, a demand or a distance.
func ParseAmount(v string) (float64, error) {
	x, err := strconv.ParseFloat(v, 64)
	if err != nil || !(x >= 0 && x <= contracts.MaxAmount) {
		return 0, fmt.Errorf("%.40q is not a number from 0 to %v, written as in 1234.5", v, contracts.MaxAmount)
	}
	return x, nil
}

// cost reads a number in the network's unit of cost, or a duration if that unit is one of time.
func (c *completer) cost(given string) (float64, error) {
	x, err := ParseAmount(given)
	seconds, isDuration := value.Seconds(given)
	if d, notGo := time.ParseDuration(given); notGo == nil && d >= 0 {
		seconds, isDuration = d.Seconds(), true
	}
	unit, isTime := c.Network.SecondsPerCost()
	switch {
	case err == nil || !isDuration && !isTime:
		return x, err
	case !isDuration:
		return 0, fmt.Errorf("%w, nor a duration such as 45min, 7h30m or 7:30", err)
	case !isTime:
		return 0, fmt.Errorf("%q %w %s: give a plain number, or make them times with --drive-speed", given, ErrNotTimes, cmp.Or(c.Network.CostUnit, "no stated unit"))
	}
	return seconds / unit, nil
}

func (c *completer) setShift() (err error) {
	if c.opts.ShiftLength == "" {
		return nil
	}
	n := c.Network
	if n.ShiftLength, err = c.shiftLength(c.opts.ShiftLength); err != nil {
		return fmt.Errorf("--shift-length: %w", err)
	}
	for i := range n.Vehicles {
		n.Vehicles[i].ShiftLength = 0
	}
	return nil
}

func (c *completer) setFleet() error {
	if c.opts.Fleet == nil {
		return nil
	}
	if err := c.readFleet(); err != nil {
		return fmt.Errorf("--fleet: %w", err)
	}
	return nil
}

func (c *completer) readFleet() error {
	data, chosen, err := formats.List{Encoding: c.opts.Encoding, Known: fleet.IsHeading}.Unpack(c.opts.Fleet)
	if err != nil {
		return err
	}
	content, notes, err := text.Decode(data)
	if err != nil {
		return err
	}
	read, err := fleet.Parse(content, c.opts.Decimal)
	if err != nil {
		return err
	}
	for _, note := range append(chosen, notes...) {
		c.guess("in the fleet, %s", note)
	}
	c.Guessed = append(c.Guessed, read.Guessed...)
	if unit := read.CapacityUnit; unit != "" && !c.HasDemand && c.opts.DemandPerKm == 0 {
		c.warn("capacities are in %.20q, and the file has no demands: give --demand-per-km in that unit", unit)
	} else if unit != "" {
		c.guess("capacities are in %.20q, and demands are taken to be so too", unit)
	}
	for _, note := range read.Skipped {
		c.Skipped = append(c.Skipped, "in the fleet, "+note)
	}
	n := c.Network
	n.Vehicles = nil
	for _, entry := range read.Entries {
		v, err := c.vehicle(entry)
		if err == nil && slices.ContainsFunc(n.Vehicles, func(w contracts.Vehicle) bool { return w.ID == v.ID }) {
			err = fmt.Errorf("id: %q is used twice", v.ID)
		}
		if v.Device != "" && slices.ContainsFunc(n.Vehicles, func(w contracts.Vehicle) bool { return w.Device == v.Device }) {
			err = fmt.Errorf("device: %.80q is used twice", v.Device)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", entry.Where, err)
		}
		n.Vehicles = append(n.Vehicles, v)
	}
	return nil
}

func (c *completer) vehicle(e fleet.Entry) (v contracts.Vehicle, err error) {
	v = contracts.Vehicle{ID: e.ID, Name: e.Name, Device: e.Device, Capacity: e.Capacity, Weight: e.Size[0], Height: e.Size[1], Width: e.Size[2], Length: e.Size[3]}
	if e.Start != "" {
		if v.Start, err = c.place(e.ID+"'s start", e.Start); err != nil {
			return v, fmt.Errorf("start: %w", err)
		}
	}
	if e.End != "" {
		if v.End, err = c.place(e.ID+"'s end", e.End); err != nil {
			return v, fmt.Errorf("end: %w", err)
		}
	}
	if v.ShiftLength, err = c.shiftLength(cmp.Or(e.ShiftLength, "0")); err != nil {
		return v, fmt.Errorf("shift_length: %w", err)
	}
	if err := c.setBreak(&v, e.Break); err != nil {
		return v, err
	}
	return v, v.Validate()
}
