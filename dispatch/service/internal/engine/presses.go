package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// takePresses commits what a driver's presses lead to. One that does not fit the shift is passed over, so that
// it cannot block the phone's queue, and refusal says why for the first.
//
// A press is noted once all its entries are committed. After a crash between the two, the journal shows that it
// was begun, and only what it still lacks is committed.
func (e *Engine) takePresses(ctx context.Context, s *slot, t *track, presses []contracts.Press) (refusal, err error) {
	begun := slices.IndexFunc(presses, func(p contracts.Press) bool {
		last := t.exchange.Pressed
		return last != nil && last.Type == p.Type && last.At.Equal(p.At)
	})
	for i, p := range presses {
		// A store that has failed over may have lost the notes of those before the one in the journal.
		if seen, err := e.Catalogue.store.HasPress(ctx, s.id, t.vehicle, &p); err != nil {
			return nil, err
		} else if seen || i < begun {
			s.series.Repeats.Inc()
			continue
		}
		refused := s.shift.checkDate(&p.At, e.Now())
		// A skip has an entry for each street, and the follower leaves out those that are in the journal.
		if refused == nil && (i != begun || p.Type == contracts.PressSkip && len(p.Edges) > 1) {
			refused = t.follower.Press(s.shift.SCP(), p)
		}
		if refusal = cmp.Or(refusal, refused); refused != nil {
			s.series.Rejected.Inc()
		} else if err := e.commitPress(ctx, s, t, &p); err != nil {
			return nil, err
		}
		if err := e.Catalogue.store.NotePress(ctx, s.id, t.vehicle, &p); err != nil {
			return nil, err
		}
	}
	return refusal, nil
}

// commitPress commits a press's events. After a tip, it takes back the streets that were only passed on the way there.
func (e *Engine) commitPress(ctx context.Context, s *slot, t *track, p *contracts.Press) (err error) {
	if err := e.commitDerived(ctx, s, t, p); err != nil || p.Type != contracts.PressTipped {
		return err
	}
	g := s.shift.SCP().Graph()
	corrections := t.follower.Corrections(s.shift.SCP(), func(yield func(*contracts.Event) bool) {
		for seq := t.exchange.EventSeq; seq > 0; seq-- {
			var entry *contracts.Entry
			if entry, err = e.accepted(ctx, s.shift, t.vehicle, t.exchange.Count.Run, seq); entry == nil || err != nil || !yield(entry.Event) {
				return
			}
		}
	})
	for i := 0; err == nil && i < len(corrections); i++ {
		_, err = e.submit(ctx, s, contracts.Entry{Command: new(wire.EncodeCommand(g, nil, &corrections[i]))}, false)
	}
	return err
}
