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

const (
	snapshotField  = "snapshot"
	publishedField = "told"
)

func shiftKey(id string) string { return "shift:" + id }

// Header is what a shift opened with. The header, the network that it names and the journal are enough to
// rebuild the shift.
type Header struct {
	ID      string                 `json:"id"`
	Opened  time.Time              `json:"opened"`
	Request contracts.ShiftRequest `json:"request"`
	// Fingerprint is the network's.
	Fingerprint string                  `json:"fingerprint"`
	Tasks       int                     `json:"tasks"`
	Fleet       []contracts.Vehicle     `json:"fleet"`
	Policy      contracts.PolicyVersion `json:"policy"`
	// CarriedOver is what Request.CarryOverFrom had left when this shift opened.
	CarriedOver []contracts.CarriedTask `json:"carried_over,omitempty"`
	// NotCarriedOver is the ids of the tasks that it had left, but that this shift's network lacks.
	NotCarriedOver []string `json:"not_carried_over,omitempty"`
	// Closures are those of the network's earlier shifts that last past its start.
	Closures []contracts.Closure `json:"closures,omitempty"`
	// IDFreed is when an earlier shift with this id was deleted, if one was.
	IDFreed time.Time `json:"id_freed,omitzero"`
}

// Terms is the shift's hours and work, or nil if its request gave none.
func (h *Header) Terms() *contracts.ShiftTerms {
	t := h.Request.Terms()
	if t.StartsAt == nil && t.Confidence == 0 && len(t.Districts)+len(t.Tasks) == 0 && t.CarryOverFrom == "" {
		return nil
	}
	t.CarriedOver = h.CarriedOver
	return &t
}

// Progress is the shift's progress before its first entry.
func (h *Header) Progress() Progress {
	r := &h.Request
	p := Progress{
		Network: r.Network, Policy: h.Policy.Name, TasksRemaining: h.Tasks, At: h.Opened, Opened: h.Opened,
		StartsAt: r.StartsAt, EndsAt: r.EndsAt,
	}
	if r.StartsAt != nil {
		p.Due = *r.StartsAt
	}
	return p
}

// Snapshot is a shift's state after entry Version, so that loading need not replay the entries up to there.
type Snapshot struct {
	Version uint64                  `json:"version"`
	Policy  contracts.PolicyVersion `json:"policy"`
	Changes contracts.Changes       `json:"changes"`
	// Exchanges are by vehicle id.
	Exchanges map[string]Exchange `json:"exchanges"`
	// At is when entry Version was made, and Resumed says that the shift had by then finished and run again.
	At      time.Time `json:"at,omitzero"`
	Resumed bool      `json:"resumed,omitempty"`
	// ClosedUntil has the closed edges that are to reopen at a set time.
	ClosedUntil map[string]time.Time `json:"closed_until,omitempty"`
	// FleetChanged is as in Progress.
	FleetChanged uint64 `json:"fleet_changed,omitempty"`
}

// Exchange is the state of the messages between the dispatcher and one vehicle: the last sequence number in
// each direction, and the instruction that the vehicle is following.
type Exchange struct {
	EventSeq       uint64                 `json:"event_seq"`
	InstructionSeq uint64                 `json:"instruction_seq"`
	InForce        *contracts.Instruction `json:"in_force,omitempty"`
	Count          contracts.Count        `json:"count,omitzero"`
	// Heard is when the vehicle last reported, joined the shift or was called out of stand-by. It is zero if
	// none of these has happened.
	Heard time.Time `json:"heard,omitzero"`
	// Pressed is the last of its driver's presses that led to an entry.
	Pressed *contracts.Press `json:"pressed,omitempty"`
}

// Progress is what can be known of a shift without reading its journal.
type Progress struct {
	// Shift is filled in by Listed.
	Shift          string `json:"-"`
	Network        string `json:"network"`
	Policy         string `json:"policy"`
	TasksRemaining int    `json:"tasks_remaining"`
	Finished       bool   `json:"finished,omitempty"`
	// Version and At are those of the last entry. Before the first entry they are 0 and the opening time.
	Version uint64    `json:"version,omitempty"`
	At      time.Time `json:"at,omitzero"`
	Opened  time.Time `json:"opened,omitzero"`
	// StartsAt and EndsAt are as in the shift's request.
	StartsAt *time.Time `json:"starts_at,omitempty"`
	EndsAt   *time.Time `json:"ends_at,omitempty"`
	// Due is the earliest time at which the shift's clock may call for an entry, or zero if it never will.
	Due time.Time `json:"due,omitzero"`
	// FleetChanged is the last entry that added a vehicle or changed a tracker, or 0.
	FleetChanged uint64 `json:"fleet_changed,omitempty"`
	// ClosedUntil is when the last of its closures with an end time ends, or zero if it has none.
	ClosedUntil time.Time `json:"closed_until,omitzero"`
}

// CreateShift stores a header unless the id is taken, and returns the header that is now stored.
func (s *Store) CreateShift(ctx context.Context, h *Header) (existing *Header, created bool, err error) {
	data, err := encode(h)
	if err != nil {
		return nil, false, err
	}
	// Add the id to the list first, so that a crash cannot leave a stored shift unlisted.
	if err := set(ctx, s, runningKey, h.ID, &h.Opened); err != nil {
		return nil, false, err
	}
	kept, err := s.records.Create(ctx, shiftKey(h.ID), kv.Field{Name: "header", Value: data})
	if err != nil {
		return nil, false, unavailable(err)
	}
	if bytes.Equal(kept, data) && !h.IDFreed.IsZero() {
		if err := s.clearLeftovers(ctx, h.ID); err != nil {
			return nil, false, err
		}
	}
	existing, err = decode[Header](kept)
	return existing, bytes.Equal(kept, data), err
}

// Header is what a shift opened with.
func (s *Store) Header(ctx context.Context, shift string) (*Header, error) {
	return get[Header](ctx, s, shiftKey(shift), "header")
}

// dedupKey is the name of the field that records which entry an event or command produced, so that a
// duplicate can be recognised. It is "" for a policy switch or a command without an id.
func dedupKey(e *contracts.Entry) string {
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

// Commit appends an entry if the journal ends just before its Version, and otherwise returns ErrConflict.
// Committing the same entry again succeeds and changes nothing. If the epoch is not empty and is out of
// date, Commit returns ErrStale.
func (s *Store) Commit(ctx context.Context, shift string, savedEpoch Epoch, e *contracts.Entry, p Progress) (Copy, error) {
	p.Version, p.At = e.Version, e.At
	c, err := entryCopy(e, &p)
	if err != nil {
		return nil, err
	}
	return c, s.append(ctx, shift, savedEpoch, e, c)
}

func (s *Store) append(ctx context.Context, shift string, savedEpoch Epoch, e *contracts.Entry, c Copy) error {
	progress, entry := c.split()
	fields := []kv.Field{{Name: "progress", Value: progress}}
	if name := dedupKey(e); name != "" {
		fields = append(fields, kv.Field{Name: name, Value: strconv.AppendUint(nil, e.Version, 10)})
	}
	ok, err := s.records.Append(ctx, shiftKey(shift), string(savedEpoch), e.Version, entry, fields...)
	if !errors.Is(err, ErrStale) {
		s.commits.Note(err)
	}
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

// FindDuplicate finds the entry whose event has the same vehicle, run and seq as e's, or whose
// command has the same id.
func (s *Store) FindDuplicate(ctx context.Context, shift string, e *contracts.Entry) (*contracts.Entry, error) {
	data, err := s.records.Get(ctx, shiftKey(shift), dedupKey(e))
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
	return firstOrNotFound(s.Entries(ctx, shift, version-1, 1))
}

// SaveSnapshot replaces a shift's snapshot. Concurrent writers need no check, because an older snapshot only
// means that more entries are replayed.
func (s *Store) SaveSnapshot(ctx context.Context, shift string, snapshot *Snapshot) error {
	return set(ctx, s, shiftKey(shift), snapshotField, snapshot)
}

// Snapshot is the snapshot that was saved last.
func (s *Store) Snapshot(ctx context.Context, shift string) (*Snapshot, error) {
	return get[Snapshot](ctx, s, shiftKey(shift), snapshotField)
}

// Published returns the last entry whose instructions are known to have reached NATS, or 0.
func (s *Store) Published(ctx context.Context, shift string) (uint64, error) {
	version, err := get[uint64](ctx, s, shiftKey(shift), publishedField)
	if errors.Is(err, ErrNotFound) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	return *version, nil
}

// SetPublished sets what Published returns. Concurrent writers need no check, because too low a version only
// causes instructions to be published again.
func (s *Store) SetPublished(ctx context.Context, shift string, version uint64) error {
	return set(ctx, s, shiftKey(shift), publishedField, &version)
}
