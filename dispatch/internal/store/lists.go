package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// These lists are updated separately from commits, because in a Redis cluster they are in other slots than
// the shift, and one script cannot write to both.
const (
	// runningKey lists the shifts that may be running, or have instructions to publish.
	runningKey = "running"
	// retiredKey lists all other shifts as SECONDS:ID, where SECONDS is the Unix time of the last entry.
	retiredKey = "retired"
)

// Running is the progress of every shift that has not finished.
func (s *Store) Running(ctx context.Context) ([]Progress, error) {
	list, err := s.Listed(ctx)
	return slices.DeleteFunc(list, func(p Progress) bool { return p.Finished }), err
}

// Listed returns the progress of every shift that has not been retired. A shift that is listed but has no
// header, because its opening was interrupted, counts as finished.
func (s *Store) Listed(ctx context.Context) ([]Progress, error) {
	ids, err := s.records.Names(ctx, runningKey)
	if err != nil {
		return nil, unavailable(err)
	}
	return s.progressOf(ctx, ids)
}

// Latest is the progress of up to limit shifts, retired or not, the last one opened first.
func (s *Store) Latest(ctx context.Context, limit int) ([]Progress, error) {
	// Read the running list first. Retire adds to the retired list before it removes from the running list,
	// so this order cannot miss a shift that is being retired.
	ids, err := s.names(ctx, runningKey)
	if err != nil {
		return nil, err
	}
	retired, err := s.names(ctx, retiredKey) // oldest first, as the seconds have ten digits until 2286
	if err != nil {
		return nil, err
	}
	for _, name := range retired[max(len(retired)-limit, 0):] {
		_, id, _ := strings.Cut(name, ":")
		ids = append(ids, id)
	}
	slices.Sort(ids)
	list, err := s.progressOf(ctx, slices.Compact(ids))
	list = slices.DeleteFunc(list, func(p Progress) bool { return p.Network == "" })
	slices.SortStableFunc(list, func(a, b Progress) int { return b.Opened.Compare(a.Opened) })
	return list[:min(len(list), limit)], err
}

func (s *Store) progressOf(ctx context.Context, ids []string) ([]Progress, error) {
	keys := make([]string, len(ids))
	for i, id := range ids {
		keys[i] = shiftKey(id)
	}
	values, err := s.records.GetEach(ctx, keys, "progress")
	if err != nil {
		return nil, unavailable(err)
	}
	var list []Progress
	for i, id := range ids {
		p, err := s.progress(ctx, id, values[i])
		if errors.Is(err, ErrNotFound) {
			var listed *time.Time
			if listed, err = get[time.Time](ctx, s, runningKey, id); err == nil {
				p = &Progress{Finished: true, At: *listed}
			}
		}
		// A shift that cannot be read must not hide the others.
		if errors.Is(err, ErrUnavailable) {
			return nil, err
		} else if err == nil {
			p.Shift = id
			list = append(list, *p)
		}
	}
	return list, nil
}

// Progress returns the progress of one shift.
func (s *Store) Progress(ctx context.Context, shift string) (*Progress, error) {
	committed, err := s.records.Get(ctx, shiftKey(shift), "progress")
	if err != nil {
		return nil, unavailable(err)
	}
	return s.progress(ctx, shift, committed)
}

func (s *Store) progress(ctx context.Context, shift string, committed []byte) (*Progress, error) {
	if committed != nil {
		return decode[Progress](committed)
	}
	h, err := s.Header(ctx, shift)
	if err != nil {
		return nil, err
	}
	return new(h.Progress()), nil
}

// Retire moves a shift, whose last entry was made at the time given, off the running list.
func (s *Store) Retire(ctx context.Context, shift string, at time.Time) error {
	if err := set(ctx, s, retiredKey, fmt.Sprintf("%d:%s", at.Unix(), shift), &at); err != nil {
		return err
	}
	if err := s.records.Delete(ctx, runningKey, shift); err != nil {
		return unavailable(err)
	}
	// The shift may have been resumed, or deleted and opened again, since the caller looked.
	p, err := s.Progress(ctx, shift)
	if err == nil && p.At.After(at) {
		return s.Relist(ctx, shift, p.Opened)
	} else if errors.Is(err, ErrUnavailable) {
		return err
	}
	return nil
}

// Relist puts a shift that may have been retired back on the running list.
func (s *Store) Relist(ctx context.Context, shift string, opened time.Time) error {
	return set(ctx, s, runningKey, shift, &opened)
}

// Expire deletes the retired shifts that have had no entry since the given time. It first calls deleteCopies
// for each, because a copy left in the archive would restore the deleted shift.
func (s *Store) Expire(ctx context.Context, since time.Time, deleteCopies func(shift string) error) error {
	names, err := s.records.Names(ctx, retiredKey)
	if err != nil {
		return unavailable(err)
	}
	for _, name := range names {
		stamp, shift, _ := strings.Cut(name, ":")
		if seconds, err := strconv.ParseInt(stamp, 10, 64); err != nil || seconds > since.Unix() {
			continue
		}
		p, err := s.Progress(ctx, shift)
		if errors.Is(err, ErrUnavailable) {
			return err
		} else if err == nil && p.At.After(since) || err != nil && !errors.Is(err, ErrNotFound) {
			continue // it has had an entry since, or a newer release stored it in a format that this one cannot read
		}
		if listed, err := s.records.Get(ctx, runningKey, shift); err != nil {
			return unavailable(err)
		} else if listed != nil {
			continue // it has been resumed
		}
		if err := deleteCopies(shift); err != nil {
			return err
		}
		if err := s.records.Drop(ctx, shiftKey(shift)); err != nil {
			return unavailable(err)
		}
		if err := s.records.Delete(ctx, retiredKey, name); err != nil {
			return unavailable(err)
		}
	}
	return s.expireDeletions(ctx, since)
}
