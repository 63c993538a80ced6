package complete

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/fleet"
)

// A break with no window begins between these times. One with half a window keeps their ratio.
const usualEarliest, usualLatest = 3 * 3600, 4.5 * 3600

// setBreaks makes the break of the options the network's. It replaces the breaks of the network's own
// vehicles, but not those of a fleet file.
func (c *completer) setBreaks() error {
	n := c.Network
	if c.opts.Break == (fleet.Break{}) || c.opts.Break.Length == "" && c.opts.Fleet != nil {
		return nil
	}
	var usual contracts.Vehicle
	err := c.setBreak(&usual, fleet.Break{})
	n.Break = usual.Break
	for i := 0; err == nil && c.opts.Fleet == nil && i < len(n.Vehicles); i++ {
		err = c.setBreak(&n.Vehicles[i], fleet.Break{})
	}
	if err != nil {
		return fmt.Errorf("--break: %w", err)
	}
	return nil
}

// setBreak reads a vehicle's break. The options give what its own entry lacks, and a length of 0 is no break.
func (c *completer) setBreak(v *contracts.Vehicle, own fleet.Break) error {
	given := fleet.Break{
		Length: cmp.Or(own.Length, c.opts.Break.Length), Earliest: cmp.Or(own.Earliest, c.opts.Break.Earliest), Latest: cmp.Or(own.Latest, c.opts.Break.Latest),
	}
	var b contracts.Break
	read := func(part, written string, into *float64) (err error) {
		parse := c.timeInShift
		if part == "length" {
			parse = c.breakLength
		}
		if *into, err = parse(cmp.Or(written, "0")); err != nil {
			return fmt.Errorf("the break's %s: %w", part, err)
		}
		return nil
	}
	if err := cmp.Or(read("length", given.Length, &b.Length), read("earliest", given.Earliest, &b.Earliest), read("latest", given.Latest, &b.Latest)); err != nil {
		return err
	}
	if given.Length == "" && (own != fleet.Break{} || c.opts.Fleet == nil) {
		return errors.New("the break has no length")
	}
	if v.Break, v.NoBreak = (contracts.Break{}), own.Length != "" && b.Length == 0; b.Length == 0 {
		return nil
	}
	if err := c.completeWindow(&b, given); err != nil {
		return err
	}
	shift := cmp.Or(v.ShiftLength, c.Network.ShiftLength)
	switch {
	case b.Latest < b.Earliest:
		return fmt.Errorf("the break's latest, %.40s, is before its earliest, %.40s", given.Latest, given.Earliest)
	case shift > 0 && b.Earliest >= shift && given.Earliest+given.Latest != "":
		return errors.New("the break would begin after the shift's end: its window counts from the shift's start, and is not a time of day")
	case strings.Contains(given.Earliest+given.Latest, ":"):
		c.guessOnce("a break's earliest and latest are hours and minutes into the shift, and not times of day")
	}
	v.Break = b
	return nil
}

func (c *completer) completeWindow(b *contracts.Break, given fleet.Break) error {
	seconds, isTime := c.Network.SecondsPerCost()
	switch {
	case given.Earliest != "" && given.Latest != "":
	case given.Earliest != "":
		b.Latest = b.Earliest * usualLatest / usualEarliest
		c.guessOnce("a break with no latest begins by one and a half times its earliest: --break-latest sets that")
	case given.Latest != "":
		b.Earliest = b.Latest * usualEarliest / usualLatest
		c.guessOnce("a break with no earliest begins after two thirds of its latest: --break-earliest sets that")
	case isTime:
		b.Earliest, b.Latest = usualEarliest/seconds, usualLatest/seconds
		c.guessOnce("a break with no window begins from 3h to 4h30m into the shift: --break-earliest and --break-latest set that")
	default:
		return errors.New("the break needs its earliest or latest, as the network's costs are not times")
	}
	return nil
}

func (c *completer) guessOnce(note string) {
	if !slices.Contains(c.Guessed, note) {
		c.Guessed = append(c.Guessed, note)
	}
}
