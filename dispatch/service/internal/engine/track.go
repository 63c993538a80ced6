package engine

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/gps"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/decode"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

const (
	// replayLead is how long before a vehicle's last event a new follower begins to read its fixes.
	replayLead = 2 * time.Minute
	// maxEventsAtOnce bounds what one fix or press may cause, so that no input can hold a shift for ever.
	maxEventsAtOnce = 4096
	// maxLeap is how far a fix may be ahead of both the clock and the fix before it, unless the next one agrees.
	// One wrong date would otherwise make all that follow it late.
	maxLeap = 10 * time.Minute
)

// errOvertaken means that another dispatcher changed a vehicle while this one was deriving its events.
var errOvertaken = errors.New("another dispatcher has moved the vehicle on")

// track is what an engine remembers of a vehicle that sends fixes. It is only a cache: one that is lost or
// out of date is made anew from the journal and the FixLog.
type track struct {
	vehicle  string
	index    dispatch.VehicleIndex
	follower *gps.Follower
	// exchange is the vehicle's as this track last left it, and opened tells its shift from a later one with that id.
	exchange store.Exchange
	opened   time.Time
	// seq and stored are those of the last message that was read, and checked is when the FixLog was last known to end there.
	seq             uint64
	stored, checked time.Time
	// latest is the date of the last fix that was used, and leap that of a fix which was too far ahead of it.
	latest, leap time.Time
	offRoute     bool
	// ignored is why the last fix was of no use, or nil.
	ignored error

	// described is the steps and manoeuvres as of the vehicle's instruction describedAt.
	described   *contracts.RouteAhead
	describedAt uint64
}

// follows reports whether the track made the vehicle's last event itself, or has seen it.
func (t *track) follows(s *shift) bool {
	if t == nil || !t.opened.Equal(s.header.Opened) {
		return false
	}
	x := s.exchanges[t.vehicle]
	return x.EventSeq == t.exchange.EventSeq && x.Count == t.exchange.Count
}

// withTrack brings a vehicle's track up to a message, or with nil to the end of the FixLog, and then runs f,
// which may be nil. It commits the events that the fixes lead to.
func (e *Engine) withTrack(ctx context.Context, s *slot, vehicle string, upTo *FixMessage, f func(*track) error) (*track, error) {
	if s.tracks == nil {
		s.tracks = map[string]*track{}
	}
	for {
		// A track is kept only if all goes well, as it may otherwise have derived an event that was not committed.
		t := s.tracks[vehicle]
		delete(s.tracks, vehicle)
		var err error
		if t.follows(s.shift) {
			err = e.advance(ctx, s, t, upTo)
		} else {
			t, err = e.newTrack(ctx, s, vehicle, upTo)
		}
		if err == nil && f != nil {
			err = f(t)
		}
		if err == nil {
			s.tracks[vehicle] = t
		}
		if !errors.Is(err, errOvertaken) {
			return t, err
		}
	}
}

// newTrack replays a vehicle's fixes from a little before its last event.
func (e *Engine) newTrack(ctx context.Context, s *slot, vehicle string, upTo *FixMessage) (t *track, err error) {
	h := s.shift.header
	if s.streets == nil || s.streets.fingerprint != h.Fingerprint {
		if s.streets, err = e.Catalogue.streetMap(h.Fingerprint, s.shift.SCP().Graph()); err != nil {
			return nil, err
		}
	}
	t = &track{vehicle: vehicle, exchange: s.shift.exchanges[vehicle], opened: h.Opened, checked: e.Now()}
	t.index, _ = s.shift.FindVehicle(vehicle)
	t.follower = gps.NewFollower(s.streets.Map, t.index, *h.Request.StartsAt)
	last := upTo
	if last == nil {
		if last, err = e.Fixes.Last(ctx, s.id, vehicle); last == nil {
			return t, fixLogError(err)
		}
	}
	var since, storedSince time.Time
	if t.exchange.EventSeq > 0 {
		// The log goes by the time of arrival, which in a day that is rehearsed fast is before the fix's date.
		since = s.shift.date(s.shift.SCP().Vehicle(t.index).Time).Add(-replayLead)
		storedSince = sooner(since, t.exchange.Heard.Add(-replayLead))
	}
	messages, err := e.Fixes.Read(ctx, s.id, vehicle, storedSince, last.Seq)
	if err != nil {
		return nil, fixLogError(err)
	}
	for _, m := range messages {
		if err := e.readMessage(ctx, s, t, m, since, false); err != nil {
			return nil, err
		}
	}
	return t, e.readMessage(ctx, s, t, last, since, upTo != nil)
}

// advance reads the messages that a track has yet to see.
func (e *Engine) advance(ctx context.Context, s *slot, t *track, upTo *FixMessage) error {
	if upTo != nil && upTo.Seq <= t.seq {
		if !upTo.Stored.After(t.stored) {
			return nil
		}
		t.seq = 0 // the stream has been made anew
	}
	for t.checked = e.Now(); upTo == nil || upTo.Previous == 0 || upTo.Previous != t.seq; {
		m, err := e.Fixes.Next(ctx, s.id, t.vehicle, t.seq)
		if err != nil || m == nil && upTo == nil {
			return fixLogError(err)
		}
		if m == nil || upTo != nil && m.Seq >= upTo.Seq {
			break
		}
		if err := e.readMessage(ctx, s, t, m, time.Time{}, true); err != nil {
			return err
		}
	}
	return e.readMessage(ctx, s, t, upTo, time.Time{}, true)
}

// readMessage gives the follower a message's fixes from a date on. Only a fresh message counts in the metrics.
func (e *Engine) readMessage(ctx context.Context, s *slot, t *track, m *FixMessage, since time.Time, fresh bool) error {
	t.seq, t.stored = m.Seq, m.Stored
	if m.Stored.Before(s.shift.header.IDFreed) {
		return nil // it was for a shift that has been deleted
	}
	list, err := decode.Fixes(m.Data)
	for _, fix := range list.Fixes {
		if fix.At.Before(since) && !fresh {
			continue
		}
		t.ignored = t.observe(s.shift, fix, m.Stored)
		if fresh {
			e.countFix(s, t, fix)
		}
		if err := e.commitDerived(ctx, s, t, nil); err != nil {
			return err
		}
	}
	if err == nil {
		err = list.Fault
	}
	if err != nil && fresh {
		t.ignored = err
		s.series.Fixes().Ignored.Add(float64(max(list.Invalid, 1)))
	}
	return nil
}

// observe gives the follower a fix whose date is plausible, and returns why it was of no use, if so.
func (t *track) observe(s *shift, fix contracts.Fix, arrived time.Time) error {
	if err := s.checkDate(&fix.At, arrived); err != nil {
		return err
	}
	v, leap := s.SCP().Vehicle(t.index), t.leap
	confirmed := fix.At.After(leap) && fix.At.Sub(leap) <= maxLeap
	if t.leap = (time.Time{}); !confirmed && fix.At.Sub(later(later(arrived, t.latest), s.date(v.Time))) > maxLeap {
		t.leap = fix.At
		return contracts.Invalid("at", fmt.Sprintf("%s is in the future: check the sender's clock and time zone", fix.At.Format(time.RFC3339)))
	}
	if fix.Load != nil && *fix.Load > maxServed*v.Capacity {
		fix.Load = nil // it is in another unit, and every event that rested on it would be refused
	}
	err := t.follower.Observe(s.SCP(), fix)
	if err == nil {
		t.latest = fix.At
	}
	return err
}

func (e *Engine) countFix(s *slot, t *track, fix contracts.Fix) {
	series := s.series.Fixes()
	if t.ignored != nil {
		series.Ignored.Inc()
		return
	}
	series.Used.Inc()
	series.Age.Observe(max(e.Now().Sub(fix.At), 0).Seconds())
	p, _ := t.follower.Position()
	if p.Edge == "" {
		series.OffMap.Inc()
	} else {
		series.Offset.Observe(p.Offset)
	}
	if p.OffRoute && !t.offRoute {
		series.OffRoute.Inc()
	}
	t.offRoute = p.OffRoute
}

// commitDerived commits the events that the follower has ready. They are numbered on from the vehicle's last.
// press is the one that the follower has just been given, or nil.
func (e *Engine) commitDerived(ctx context.Context, s *slot, t *track, press *contracts.Press) error {
	for range maxEventsAtOnce {
		derived, ok := t.follower.Next(s.shift.SCP())
		if !ok {
			break
		}
		before := s.shift.exchanges[t.vehicle]
		event := wire.EncodeEvent(s.shift.SCP().Graph(), t.vehicle, &derived)
		if event.Seq = before.EventSeq + 1; before.Count.Booted {
			event.Boot = before.Count.Run
		}
		cause := contracts.Entry{Event: &event}
		if press != nil && t.follower.FromPress() {
			cause.Press = &contracts.Press{At: press.At, Type: press.Type}
		}
		_, err := e.attempt(ctx, s, cause, false)
		for errors.Is(err, store.ErrConflict) {
			if err := e.resync(ctx, s); err != nil {
				return err
			}
			if !t.follows(s.shift) || s.shift.exchanges[t.vehicle].InstructionSeq != before.InstructionSeq {
				return errOvertaken
			}
			_, err = e.attempt(ctx, s, cause, false)
		}
		if err != nil && (Transient(err) || s.shift == nil) {
			return err
		} else if err != nil {
			t.ignored = err
			s.series.Rejected.Inc()
			e.Logger.Warn("an event that was derived from fixes is refused", "shift", s.id, "vehicle", t.vehicle, "error", err)
			break
		}
		t.exchange = s.shift.exchanges[t.vehicle]
	}
	return nil
}

func sooner(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}
