package store

import (
	"context"
	"errors"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
)

const (
	schedulesKey = "schedules"
	// scheduledKey has each schedule's last shift. It is apart from the schedule, so that a dispatcher that
	// opens a shift cannot undo an operator's edit.
	scheduledKey = "scheduled"
)

// Schedule is a weekly schedule as it is stored.
type Schedule struct {
	Schedule contracts.Schedule `json:"schedule"`
	// Since is when it took effect. It opens no shift that starts earlier.
	Since time.Time `json:"since"`
}

// PutSchedule stores or replaces a schedule.
func (s *Store) PutSchedule(ctx context.Context, id string, schedule *Schedule) error {
	return set(ctx, s, schedulesKey, id, schedule)
}

// Schedule looks an id up.
func (s *Store) Schedule(ctx context.Context, id string) (*Schedule, error) {
	return get[Schedule](ctx, s, schedulesKey, id)
}

// ScheduleIDs lists the schedules.
func (s *Store) ScheduleIDs(ctx context.Context) ([]string, error) { return s.names(ctx, schedulesKey) }

// DeleteSchedule deletes a schedule, and leaves its shifts.
func (s *Store) DeleteSchedule(ctx context.Context, id string) error {
	return unavailable(errors.Join(s.records.Delete(ctx, schedulesKey, id), s.records.Delete(ctx, scheduledKey, id)))
}

// LastScheduled is the latest shift that a schedule was due to open, or nil if there has been none.
func (s *Store) LastScheduled(ctx context.Context, id string) (*contracts.ScheduledShift, error) {
	last, err := get[contracts.ScheduledShift](ctx, s, scheduledKey, id)
	if errors.Is(err, ErrNotFound) {
		return nil, nil
	}
	return last, err
}

// SetLastScheduled sets what LastScheduled returns.
func (s *Store) SetLastScheduled(ctx context.Context, id string, last *contracts.ScheduledShift) error {
	return set(ctx, s, scheduledKey, id, last)
}
