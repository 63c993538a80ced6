package engine

import (
	"time"

	"github.com/arcfleet/arcfleet/contracts"
)

// The SCP reads only the time since the shift started, in units of cost. This file works that out from dates.

func (s *shift) onClock() bool { return s.header.Request.StartsAt != nil }

// live reports whether the shift was opened before its ends_at, and so cannot be a recorded day.
func (s *shift) live() bool {
	ends := s.header.Request.EndsAt
	return ends != nil && s.header.Opened.Before(*ends)
}

func (s *shift) secondsPerCost() float64 {
	seconds, _ := s.SCP().Graph().Network().SecondsPerCost()
	return seconds
}

// timeOf is the shift's time at a date. All before starts_at is 0.
func (s *shift) timeOf(date time.Time) float64 {
	return max(date.Sub(*s.header.Request.StartsAt).Seconds()/s.secondsPerCost(), 0)
}

// duration is the real length of a span of the shift's time. It is capped, so that it cannot overflow.
func (s *shift) duration(span float64) time.Duration {
	const century = 100 * 365 * 24 * 3600
	return time.Duration(min(span*s.secondsPerCost(), century) * float64(time.Second))
}

// present is the shift's time now. Unless the shift is known to be live, that runs on from its latest time, so
// that a recorded day does not jump to today. One report of the real time makes the two the same.
func (s *shift) present(now time.Time) float64 {
	if s.live() {
		return s.timeOf(now)
	}
	return min(s.timeOf(now), s.books().Time+max(now.Sub(s.lastEntry).Seconds(), 0)/s.secondsPerCost())
}

// dateOf is when present will reach a time.
func (s *shift) dateOf(t float64) time.Time {
	date := s.header.Request.StartsAt.Add(s.duration(t))
	if s.live() {
		return date
	}
	return later(date, s.lastEntry.Add(s.duration(t-s.books().Time)))
}

// stamp gives an entry's event or command its time: that of its at, or else the one that it came with, or else
// that of its arrival. The sender's own value is not changed.
func (s *shift) stamp(e *contracts.Entry, arrived time.Time) {
	if !s.onClock() {
		return
	}
	choose := func(at *time.Time, sent *float64, otherwise float64) *float64 {
		if e.Stamped = at != nil || sent == nil; at != nil {
			return new(s.timeOf(*at))
		} else if sent == nil {
			return &otherwise
		}
		return sent
	}
	if e.Event != nil {
		e.Event = new(*e.Event)
		e.Event.Time = choose(e.Event.At, e.Event.Time, s.timeOf(arrived))
	} else if e.Command != nil {
		e.Command = new(*e.Command)
		e.Command.Time = choose(e.Command.At, e.Command.Time, s.present(arrived))
	}
}

// asSent is an entry's event without what stamp added, to compare with one that may be its duplicate.
func asSent(e *contracts.Entry) *contracts.Event {
	event := *e.Event
	if e.Stamped {
		event.Time = nil
	}
	return &event
}
