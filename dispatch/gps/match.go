package gps

import (
	"math"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/gps/internal/hmm"
	"github.com/arcfleet/arcfleet/dispatch/gps/internal/streets"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Match is the streets that a recorded trace drove.
type Match struct {
	Passes []Pass
	// Used is the number of fixes that were of use, and OffMap those of them that lay on no street.
	Used, OffMap int
	// MeanOffset is the metres from the other fixes to their streets.
	MeanOffset float64
}

// Pass is one drive along a street, or along part of it.
type Pass struct {
	Arc           roads.Arc
	Entered, Left time.Time
	// From and To are the metres along Arc between which it was driven.
	From, To float64
	// WrongWay says that Arc runs against a one-way street, and Guessed that it lies in a gap between fixes.
	WrongWay, Guessed bool
	// Working is the share of the fixes on it that say so, or dispatch.Unknown if the trace does not tell.
	Working float64
}

// Match runs the live matcher over fixes in order of time, with no route to favour.
func (m *Map) Match(fixes []contracts.Fix) Match {
	var (
		result  Match
		legs    []hmm.Leg
		body    equipment
		last    = -1.0
		matcher = hmm.New(m.streets)
	)
	for i := range fixes {
		fix, err := m.project(&fixes[i], fixes[i].At.Sub(fixes[0].At).Seconds())
		if err != nil || fix.Time <= last {
			continue
		}
		legs, last = matcher.Add(legs, fix), fix.Time
		if on := fixes[i].Working; on != nil {
			body.working = append(body.working, reading{last, oneIf(*on)})
		}
		if best := matcher.Estimate(); best.Arc == roads.None {
			result.OffMap++
		} else {
			result.MeanOffset += streets.Distance(best.At, fix.At)
		}
		result.Used++
	}
	result.MeanOffset /= float64(max(result.Used-result.OffMap, 1))
	end := hmm.Leg{Time: last}
	if best := matcher.Estimate(); best.Arc != roads.None {
		end.Short = m.streets.Length(best.Arc) - best.Along
	}
	legs = append(matcher.Flush(legs), end)
	for i, leg := range legs[:len(legs)-1] {
		if leg.Arc != roads.None {
			result.add(m.pass(leg, legs[i+1], fixes[0].At, &body), m.streets.Length(leg.Arc))
		}
	}
	return result
}

// add leaves out a street that was barely touched, and joins the halves of one that a call at a yard has split.
func (m *Match) add(p Pass, length float64) {
	const touched, sameGate = 5, 30 // metres
	switch n := len(m.Passes); {
	case n > 0 && m.Passes[n-1].Arc == p.Arc && p.From > 0 && math.Abs(p.From-m.Passes[n-1].To) < sameGate:
		m.Passes[n-1].To, m.Passes[n-1].Left = p.To, p.Left
	case p.To-p.From >= min(touched, length/2):
		m.Passes = append(m.Passes, p)
	}
}

func (m *Map) pass(leg, next hmm.Leg, start time.Time, body *equipment) Pass {
	at := func(seconds float64) time.Time {
		return start.Add(time.Duration(seconds * float64(time.Second))).Round(time.Millisecond)
	}
	p := Pass{
		Arc: leg.Arc, Entered: at(leg.Time), Left: at(next.Time), From: leg.From, To: max(m.streets.Length(leg.Arc)-next.Short, leg.From),
		WrongWay: m.streets.WrongWay(leg.Arc), Guessed: leg.Guessed, Working: dispatch.Unknown,
	}
	if len(body.working) > 0 {
		p.Working, _ = body.workingAround(leg.Time, next.Time)
	}
	return p
}
