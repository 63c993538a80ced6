package engine

import (
	"cmp"
	"context"

	"github.com/arcfleet/arcfleet/contracts"
)

// takePresses commits what a driver's presses lead to. One that does not fit the shift is passed over, so that
// it cannot block the phone's queue, and refusal says why for the first.
//
// A press is noted only after its events are committed. A crash between the two can repeat it, but not lose it.
func (e *Engine) takePresses(ctx context.Context, s *slot, t *track, presses []contracts.Press) (refusal, err error) {
	for _, p := range presses {
		if seen, err := e.Catalogue.store.HasPress(ctx, s.id, t.vehicle, &p); err != nil {
			return nil, err
		} else if seen {
			s.series.Repeats.Inc()
			continue
		}
		refused := s.shift.checkDate(&p.At, e.Now())
		if refused == nil {
			refused = t.follower.Press(s.shift.SCP(), p)
		}
		if refusal = cmp.Or(refusal, refused); refused != nil {
			s.series.Rejected.Inc()
		} else if err := e.commitDerived(ctx, s, t); err != nil {
			return nil, err
		}
		if err := e.Catalogue.store.NotePress(ctx, s.id, t.vehicle, &p); err != nil {
			return nil, err
		}
	}
	return refusal, nil
}
