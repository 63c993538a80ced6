package lines

import (
	"cmp"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// noWay is the cost from which osm2po and others mean that a direction is closed. pgRouting's own mark is a cost below 0.
const noWay = 1e6

// readEachWay reads files that have a field for each direction: pgRouting's costs, or osm4routing's access.
func (b *builder) readEachWay() error {
	forward, backward := b.chooseEachWay("forward"), b.chooseEachWay("backward")
	reverse := b.chooseEachWay("reverse_cost")
	var costs *column
	if name, _ := b.splitUnit(b.opts.Fields["cost"]); reverse != nil && cmp.Or(b.find("cost"), name) != "" {
		costs = b.column("cost", cmp.Or(b.find("cost"), name), true)
	}
	there, errThere := b.numbers(costs)
	back, errBack := b.numbers(reverse)
	if err := cmp.Or(errThere, errBack); err != nil {
		return err
	}
	for _, s := range b.streets {
		along := !isClosedCost(there[s.row], back[s.row]) && !forbids(forward, s)
		against := !isClosedCost(back[s.row], there[s.row]) && !forbids(backward, s)
		switch {
		case along && against:
			continue
		case along:
			s.direction = value.Along
		case against:
			s.direction = value.Against
		default:
			s.direction = value.Closed
		}
		b.directed = true
	}
	return nil
}

func (b *builder) chooseEachWay(role string) *column {
	if b.opts.Fields["one_way"] == "-" && b.opts.Fields[role] == "" {
		return nil
	}
	return b.choose(role)
}

func isClosedCost(cost, opposite value.Number) bool {
	return cost.Value < 0 || cost.Value >= noWay && cost.Value > 100*opposite.Value && opposite.Value > 0
}

func forbids(c *column, s *street) bool {
	if c == nil {
		return false
	}
	yes, ok := value.Bool(c.values[s.row])
	return ok && !yes || slices.Contains([]string{"forbidden", "closed", "-1"}, strings.ToLower(c.values[s.row]))
}

// useReverseCosts gives a street that runs against its line the cost of that direction, and a two-way street the mean.
func (b *builder) useReverseCosts(costs []value.Number) error {
	if !b.has("cost") {
		return nil
	}
	c := b.roles["reverse_cost"]
	if name := b.roles["cost"].name; c != nil && c.guessed && value.Key(name) != "cost" {
		// The costs of "cost_s" are in "reverse_cost_s", in another unit than those of "reverse_cost".
		if c = nil; b.find("reverse_"+name) != "" {
			c = b.column("reverse_cost", b.find("reverse_"+name), true)
		}
	}
	back, err := b.numbers(c)
	if err != nil {
		return err
	}
	for _, s := range b.streets {
		switch cost := &costs[s.row]; {
		case !back[s.row].Given:
		case s.direction == value.Against && back[s.row].Value >= 0:
			*cost = back[s.row]
		case s.direction == value.BothWays && back[s.row].Value >= 0 && !near(cost.Value, back[s.row].Value):
			cost.Value = (cost.Value + back[s.row].Value) / 2
			b.guesses.Add("two-way streets that cost more one way than the other, given the mean", s.feature)
		}
	}
	return nil
}
