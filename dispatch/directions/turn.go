package directions

import (
	"math"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// The degrees at which a turn changes its name.
const (
	straightWithin = 25
	turnFrom       = 50
	sharpFrom      = 130
	// forkWithin is how near another street's direction must be for a driver to mistake the two.
	forkWithin = 35
)

// turn names the move from one arc into the next. It is straight wherever a driver who is told nothing would
// do the right thing, as round a bend.
func (m streetMap) turn(from, to roads.Arc) contracts.ManoeuvreType {
	if to == from^1 {
		return contracts.ManoeuvreUTurn
	}
	angle, known := m.angle(from, to)
	sameName := m.street(from).Name == m.street(to).Name
	named := sameName && m.street(to).Name != ""
	choice, rival, gap := false, 0.0, math.Inf(1)
	for _, link := range m.Out(m.To(from)) {
		if link.Arc == to || link.Arc == from^1 {
			continue
		}
		choice = true
		other, _ := m.angle(from, link.Arc)
		// A side street is no rival to the street that the driver is on, unless it runs straighter.
		if named && m.street(link.Arc).Name != m.street(to).Name && math.Abs(other) > math.Abs(angle) {
			continue
		}
		if apart := math.Abs(other - angle); apart < gap {
			rival, gap = other, apart
		}
	}
	size := math.Abs(angle)
	switch {
	case sameName && !choice, named && !known:
		return contracts.ManoeuvreStraight
	case !known:
		return contracts.ManoeuvreEnter
	case size >= sharpFrom:
		return leftIf(angle > 0, contracts.ManoeuvreSharpLeft, contracts.ManoeuvreSharpRight)
	case size >= turnFrom:
		return leftIf(angle > 0, contracts.ManoeuvreLeft, contracts.ManoeuvreRight)
	case gap < forkWithin:
		return leftIf(angle > rival, contracts.ManoeuvreBearLeft, contracts.ManoeuvreBearRight)
	case size < straightWithin, !choice, named && math.IsInf(gap, 1):
		return contracts.ManoeuvreStraight
	}
	return leftIf(angle > 0, contracts.ManoeuvreBearLeft, contracts.ManoeuvreBearRight)
}

func leftIf(isLeft bool, left, right contracts.ManoeuvreType) contracts.ManoeuvreType {
	if isLeft {
		return left
	}
	return right
}
