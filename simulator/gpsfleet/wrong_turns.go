package gpsfleet

import (
	"math"

	"github.com/arcfleet/arcfleet/contracts"
)

// ClearOfRoute is the metres from a wrong turning at which fixes can be expected to show it.
const ClearOfRoute = 25

// WrongTurn is how long a driver who turned wrongly went without a route, until a new one came or the old one was
// met again. It is kept only if a new route came, or the lorry got ClearOfRoute away.
type WrongTurn struct {
	// SinceTurn is the seconds from the turning, and SinceClear those from getting ClearOfRoute away, or 0.
	SinceTurn, SinceClear float64
}

// wrongTurn is one that is under way. clearAt is +Inf until the lorry is to get ClearOfRoute away.
type wrongTurn struct {
	from        contracts.Point
	at, clearAt float64
}

// timeWrongTurn runs as the lorry enters a street.
func (l *lorry) timeWrongTurn() {
	turn, s := l.wrongTurn, &l.street
	if s.n > 0 || l.tipping {
		l.endWrongTurn(false)
	}
	if l.wrongTurn == nil || !math.IsInf(turn.clearAt, 1) {
		return
	}
	length := l.f.m.Length(s.arc.Edge())
	for along := 1.0; along <= length; along++ {
		at := l.f.m.PointOn(s.arc, along)
		east, north := (at[0]-turn.from[0])*math.Cos(at[1]*math.Pi/180), at[1]-turn.from[1]
		if math.Hypot(east, north)*metresPerDegree > ClearOfRoute {
			turn.clearAt = s.entered + (s.left-s.entered)*along/length
			return
		}
	}
}

func (l *lorry) endWrongTurn(rerouted bool) {
	if turn := l.wrongTurn; turn != nil && (rerouted || turn.clearAt < l.time) {
		l.f.outcome.WrongTurns = append(l.f.outcome.WrongTurns, WrongTurn{l.time - turn.at, max(l.time-turn.clearAt, 0)})
	}
	l.wrongTurn = nil
}
