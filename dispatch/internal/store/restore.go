package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/kv"
)

// Epoch identifies a period in which the database cannot have lost any of a shift's journal. It is made of
// Redis's replication id and the shift's opening time, and is saved with the shift. If a commit finds
// another replication id, Redis has restarted or failed over and may have lost writes, so the shift is
// restored first (see Verify).
type Epoch string

// Copy is a backup of a stored value, which the caller keeps outside the database. It holds a network, a
// shift's header, or two lines: the shift's progress and a journal entry.
type Copy []byte

// LooksValid reports whether c starts as every copy does. It filters out stray messages, such as a reply
// that a client asked NATS to send to the archive's subject.
func (c Copy) LooksValid() bool { return bytes.HasPrefix(c, []byte(`{"format":`)) }

func (c Copy) split() (progress, entry []byte) {
	progress, entry, _ = bytes.Cut(c, []byte("\n"))
	return progress, entry
}

func entryCopy(e *contracts.Entry, p *Progress) (Copy, error) {
	entry, err := encode(e)
	if err != nil {
		return nil, err
	}
	progress, err := encode(p)
	return slices.Concat(progress, []byte("\n"), entry), err
}

// HeaderCopy returns the copy of a header, which must be archived before any of the shift's entries.
func HeaderCopy(h *Header) (Copy, error) { return encode(h) }

// NetworkCopy returns the copy of a network, for RestoreNetwork.
func NetworkCopy(n *contracts.Network) (Copy, error) { return encode(n) }

// RestoreNetwork stores a lost network again under its fingerprint. The ids that pointed at it are not
// restored.
func (s *Store) RestoreNetwork(ctx context.Context, fingerprint string, c Copy) error {
	return unavailable(s.records.Set(ctx, contentKey(fingerprint), kv.Field{Name: "document", Value: c}))
}

// LastCopy returns the copy of e if e is the last entry of its journal, and nil otherwise.
func (s *Store) LastCopy(ctx context.Context, shift string, e *contracts.Entry) (Copy, error) {
	p, err := s.Progress(ctx, shift)
	if err != nil || p.Version != e.Version {
		return nil, err
	}
	return entryCopy(e, p)
}

// CheckEpoch returns ErrStale if the shift's epoch is no longer the given one. Call it after reading: nil
// means that no writes were lost before or during those reads.
func (s *Store) CheckEpoch(ctx context.Context, shift string, savedEpoch Epoch) error {
	epoch, stored, err := s.records.Epoch(ctx, shiftKey(shift))
	if err == nil && (stored != string(savedEpoch) || !strings.HasPrefix(stored, epoch)) {
		return ErrStale
	}
	return unavailable(err)
}

// ClearEpoch deletes a shift's saved epoch, so that the next Verify compares the journal with its copies.
func (s *Store) ClearEpoch(ctx context.Context, shift string) error {
	return unavailable(s.records.Delete(ctx, shiftKey(shift), kv.EpochField))
}

// Repair is what Verify found.
type Repair struct {
	// Restored counts the entries that were put back. Unrestorable counts the copies that could not be put
	// back, because an earlier entry is missing.
	Restored, Unrestorable int
}

// Verify returns a shift's epoch. If the database may have lost writes since the epoch was saved, it first
// restores the header and entries that are in the copies but not in the journal, and saves a new epoch.
func (s *Store) Verify(ctx context.Context, shift string, readCopies func() ([]Copy, error)) (Epoch, Repair, error) {
	epoch, savedEpoch, err := s.records.Epoch(ctx, shiftKey(shift))
	if err != nil || strings.HasPrefix(savedEpoch, epoch) {
		return Epoch(savedEpoch), Repair{}, unavailable(err)
	}
	copies, err := readCopies()
	if err != nil {
		return "", Repair{}, err
	}
	h, err := s.restoreHeader(ctx, shift, copies)
	if err != nil {
		return "", Repair{}, err
	}
	repair, err := s.restoreEntries(ctx, h, copies)
	if err != nil {
		return "", repair, err
	}
	// The opening time distinguishes this shift from a deleted one that had the same id.
	savedEpoch = fmt.Sprintf("%s/%d", epoch, h.Opened.UnixNano())
	return Epoch(savedEpoch), repair, unavailable(s.records.Set(ctx, shiftKey(shift), kv.Field{Name: kv.EpochField, Value: []byte(savedEpoch)}))
}

func (s *Store) restoreHeader(ctx context.Context, shift string, copies []Copy) (*Header, error) {
	h, err := s.Header(ctx, shift)
	if !errors.Is(err, ErrNotFound) {
		return h, err
	}
	for _, c := range slices.Backward(copies) {
		if _, entry := c.split(); entry != nil {
			continue
		}
		if h, err = decode[Header](c); err != nil {
			return nil, err
		}
		if deleted, err := s.Deletion(ctx, shift); err != nil {
			return nil, err
		} else if deleted.At.IsZero() || !deleted.Opened.Equal(h.Opened) {
			h, _, err = s.CreateShift(ctx, h)
			return h, err
		}
	}
	return nil, ErrNotFound
}

func (s *Store) restoreEntries(ctx context.Context, h *Header, copies []Copy) (r Repair, err error) {
	length, err := s.records.Length(ctx, shiftKey(h.ID))
	if err != nil {
		return r, unavailable(err)
	}
	lost := map[uint64]Copy{}
	for _, c := range copies {
		if progress, entry := c.split(); entry != nil {
			p, err := decode[Progress](progress)
			if err != nil {
				return r, err
			}
			// An entry with another opening time is of a deleted shift that had the same id.
			if p.Version > length && (p.Opened.IsZero() || p.Opened.Equal(h.Opened)) {
				lost[p.Version] = c
			}
		}
	}
	if len(lost) > 0 {
		if err := set(ctx, s, runningKey, h.ID, &h.Opened); err != nil {
			return r, err
		}
	}
	for n := length + 1; lost[n] != nil; n++ {
		_, entry := lost[n].split()
		e, err := decode[contracts.Entry](entry)
		if err != nil {
			return r, err
		}
		if err := s.append(ctx, h.ID, "", e, lost[n]); errors.Is(err, ErrConflict) {
			return r, ErrStale // the database has lost writes again
		} else if err != nil {
			return r, err
		}
		r.Restored++
	}
	r.Unrestorable = len(lost) - r.Restored
	return r, nil
}
