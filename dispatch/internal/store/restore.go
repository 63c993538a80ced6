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

// Seal stands for one shift's journal for as long as the database can have lost none of it.
type Seal string

// Copy is a stored value, to be kept elsewhere: a network, a header, or the progress and
// then an entry, on two lines.
type Copy []byte

// Plausible tells a copy from a stray message, such as an answer that NATS was asked to send
// to a copy's subject.
func (c Copy) Plausible() bool { return bytes.HasPrefix(c, []byte(`{"format":`)) }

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

// HeaderCopy is the first of a shift's copies.
func HeaderCopy(h *Header) (Copy, error) { return encode(h) }

// NetworkCopy is what RestoreNetwork takes.
func NetworkCopy(n *contracts.Network) (Copy, error) { return encode(n) }

// RestoreNetwork stores a network again. No id points at it.
func (s *Store) RestoreNetwork(ctx context.Context, fingerprint string, c Copy) error {
	return unavailable(s.records.Set(ctx, contentKey(fingerprint), kv.Field{Name: "document", Value: c}))
}

// LastCopy is the copy of an entry that ends its journal, and nil for any other.
func (s *Store) LastCopy(ctx context.Context, shift string, e *contracts.Entry) (Copy, error) {
	p, err := s.Progress(ctx, shift)
	if err != nil || p.Version != e.Version {
		return nil, err
	}
	return entryCopy(e, p)
}

// Check returns ErrStale unless the seal holds, and so did for all that was read under it.
func (s *Store) Check(ctx context.Context, shift string, seal Seal) error {
	epoch, stored, err := s.records.Epoch(ctx, shiftKey(shift))
	if err == nil && (stored != string(seal) || !strings.HasPrefix(stored, epoch)) {
		return ErrStale
	}
	return unavailable(err)
}

// Unseal has the next Verify go through the copies.
func (s *Store) Unseal(ctx context.Context, shift string) error {
	return unavailable(s.records.Delete(ctx, shiftKey(shift), kv.SealField))
}

// Repair is what Verify found.
type Repair struct {
	// Restored counts the entries put back. Stranded counts the copies that could not be, for
	// want of an earlier one.
	Restored, Stranded int
}

// Verify returns a shift's seal. If the database may have lost writes since the shift was
// sealed, it first puts back what the copies have and the journal lacks.
func (s *Store) Verify(ctx context.Context, shift string, recall func() ([]Copy, error)) (Seal, Repair, error) {
	epoch, seal, err := s.records.Epoch(ctx, shiftKey(shift))
	if err != nil || strings.HasPrefix(seal, epoch) {
		return Seal(seal), Repair{}, unavailable(err)
	}
	copies, err := recall()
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
	// The opening tells it from an expired shift with the same id.
	seal = fmt.Sprintf("%s/%d", epoch, h.Opened.UnixNano())
	return Seal(seal), repair, unavailable(s.records.Set(ctx, shiftKey(shift), kv.Field{Name: kv.SealField, Value: []byte(seal)}))
}

func (s *Store) restoreHeader(ctx context.Context, shift string, copies []Copy) (*Header, error) {
	h, err := s.Header(ctx, shift)
	if !errors.Is(err, ErrNotFound) {
		return h, err
	}
	for _, c := range slices.Backward(copies) {
		if _, entry := c.split(); entry == nil {
			if h, err = decode[Header](c); err == nil {
				h, _, err = s.CreateShift(ctx, h)
			}
			break
		}
	}
	return h, err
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
			if p.Version > length {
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
			return r, ErrStale // it has lost writes again
		} else if err != nil {
			return r, err
		}
		r.Restored++
	}
	r.Stranded = len(lost) - r.Restored
	return r, nil
}
