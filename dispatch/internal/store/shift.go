package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/kv"
)

func shiftKey(id string) string { return "shift:" + id }

// Header is what a shift opened with. With the network that it names, it is all that
// the journal rests on.
type Header struct {
	ID      string                 `json:"id"`
	Opened  time.Time              `json:"opened"`
	Request contracts.ShiftRequest `json:"request"`
	// Fingerprint is the network's.
	Fingerprint string                  `json:"fingerprint"`
	Tasks       int                     `json:"tasks"`
	Fleet       []contracts.Vehicle     `json:"fleet"`
	Policy      contracts.PolicyVersion `json:"policy"`
}

// Snapshot stands for a journal's entries up to Version.
type Snapshot struct {
	Version uint64                  `json:"version"`
	Policy  contracts.PolicyVersion `json:"policy"`
	Changes contracts.Changes       `json:"changes"`
	// Exchanges are by vehicle id.
	Exchanges map[string]Exchange `json:"exchanges"`
}

// Exchange is how far the exchange with one vehicle has come.
type Exchange struct {
	EventSeq       uint64                 `json:"event_seq"`
	InstructionSeq uint64                 `json:"instruction_seq"`
	InForce        *contracts.Instruction `json:"in_force,omitempty"`
	Count          contracts.Count        `json:"count,omitzero"`
	// Heard is when it last reported, joined or was called out; zero if it never has.
	Heard time.Time `json:"heard,omitzero"`
}

// Progress is what can be known of a shift without reading its journal.
type Progress struct {
	// Shift is filled in by Listed.
	Shift          string `json:"-"`
	Network        string `json:"network"`
	Policy         string `json:"policy"`
	TasksRemaining int    `json:"tasks_remaining"`
	Finished       bool   `json:"finished,omitempty"`
	// Version and At are those of the last entry, or 0 and the opening.
	Version uint64    `json:"version,omitempty"`
	At      time.Time `json:"at,omitzero"`
	Opened  time.Time `json:"opened,omitzero"`
}

// CreateShift stores a header unless the id is taken, and returns the one that stands.
func (s *Store) CreateShift(ctx context.Context, h *Header) (standing *Header, created bool, err error) {
	data, err := encode(h)
	if err != nil {
		return nil, false, err
	}
	// Listed first, so that a crash cannot leave a shift that is not.
	if err := set(ctx, s, runningKey, h.ID, &h.Opened); err != nil {
		return nil, false, err
	}
	kept, err := s.records.Create(ctx, shiftKey(h.ID), kv.Field{Name: "header", Value: data})
	if err != nil {
		return nil, false, unavailable(err)
	}
	standing, err = decode[Header](kept)
	return standing, bytes.Equal(kept, data), err
}

// Header is what a shift opened with.
func (s *Store) Header(ctx context.Context, shift string) (*Header, error) {
	return get[Header](ctx, s, shiftKey(shift), "header")
}

// cause names an entry's event or command, or is "" if that cannot be repeated.
func cause(e *contracts.Entry) string {
	switch {
	case e.Event != nil:
		name := "event:" + e.Event.Vehicle + ":" + strconv.FormatUint(e.Event.Seq, 10)
		run := e.Count.Run
		if e.Count.Booted {
			run = e.Event.Boot
		}
		if run > 0 {
			name += ":" + strconv.FormatUint(run, 10)
		}
		return name
	case e.Command != nil && e.Command.ID != "":
		return "command:" + e.Command.ID
	}
	return ""
}

// Commit appends an entry if the journal ends just before its Version, and else returns
// ErrConflict. Committing the same entry again succeeds and changes nothing. A seal that is
// given and no longer holds gets ErrStale.
func (s *Store) Commit(ctx context.Context, shift string, seal Seal, e *contracts.Entry, p Progress) (Copy, error) {
	p.Version, p.At = e.Version, e.At
	c, err := entryCopy(e, &p)
	if err != nil {
		return nil, err
	}
	return c, s.append(ctx, shift, seal, e, c)
}

func (s *Store) append(ctx context.Context, shift string, seal Seal, e *contracts.Entry, c Copy) error {
	progress, entry := c.split()
	fields := []kv.Field{{Name: "progress", Value: progress}}
	if name := cause(e); name != "" {
		fields = append(fields, kv.Field{Name: name, Value: strconv.AppendUint(nil, e.Version, 10)})
	}
	ok, err := s.records.Append(ctx, shiftKey(shift), string(seal), e.Version, entry, fields...)
	switch {
	case errors.Is(err, ErrStale):
		return err
	case err == nil && !ok:
		return ErrConflict
	}
	return unavailable(err)
}

// Entries returns up to limit entries that follow version after.
func (s *Store) Entries(ctx context.Context, shift string, after uint64, limit int) ([]*contracts.Entry, error) {
	return entries[contracts.Entry](ctx, s, shiftKey(shift), after+1, limit)
}

// Earlier finds the entry whose event has the same vehicle, run and seq as e's, or whose
// command has the same id.
func (s *Store) Earlier(ctx context.Context, shift string, e *contracts.Entry) (*contracts.Entry, error) {
	data, err := s.records.Get(ctx, shiftKey(shift), cause(e))
	if err != nil {
		return nil, unavailable(err)
	}
	if data == nil {
		return nil, ErrNotFound
	}
	version, err := strconv.ParseUint(string(data), 10, 64)
	if err != nil {
		return nil, fmt.Errorf("the stored data is damaged: %w", err)
	}
	return only(s.Entries(ctx, shift, version-1, 1))
}

// SaveSnapshot replaces a shift's snapshot. Any one will do, so the last writer wins.
func (s *Store) SaveSnapshot(ctx context.Context, shift string, snapshot *Snapshot) error {
	return set(ctx, s, shiftKey(shift), "snapshot", snapshot)
}

// Snapshot is the snapshot that was saved last.
func (s *Store) Snapshot(ctx context.Context, shift string) (*Snapshot, error) {
	return get[Snapshot](ctx, s, shiftKey(shift), "snapshot")
}

// Told is an entry up to which all instructions are known to be published.
func (s *Store) Told(ctx context.Context, shift string) (uint64, error) {
	version, err := get[uint64](ctx, s, shiftKey(shift), "told")
	if errors.Is(err, ErrNotFound) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	return *version, nil
}

// SetTold records that. Too low a version only costs a repeat, so the last writer wins.
func (s *Store) SetTold(ctx context.Context, shift string, version uint64) error {
	return set(ctx, s, shiftKey(shift), "told", &version)
}
