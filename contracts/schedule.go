package contracts

import "time"

// Schedule opens a network's shifts by itself, week after week.
type Schedule struct {
	Network string `json:"network"`
	// Policy is as in a ShiftRequest.
	Policy string `json:"policy"`
	// TimeZone is the depot's, such as Europe/Helsinki.
	TimeZone string `json:"time_zone"`
	// Days has each day of the week at most once.
	Days []ScheduleDay `json:"days"`
	// OpenMinutesBefore is how long before its start a shift is opened: 60 if absent, and at most 720.
	OpenMinutesBefore *int `json:"open_minutes_before,omitempty"`
	// Paused opens nothing, as over a holiday.
	Paused bool `json:"paused,omitempty"`
}

// ScheduleDay is one day's shift.
type ScheduleDay struct {
	// Day is mon, tue, wed, thu, fri, sat or sun.
	Day string `json:"day"`
	// Starts and Ends are times of day, such as 06:30. An end that is not after the start is on the next day.
	Starts string `json:"starts"`
	Ends   string `json:"ends"`
	// Districts, if empty, is the whole network.
	Districts []string `json:"districts,omitempty"`
	// Vehicles is as in a ShiftRequest.
	Vehicles []Vehicle `json:"vehicles,omitempty"`
	// CarryOver adds what the schedule's last shift left undone.
	CarryOver bool `json:"carry_over,omitempty"`
	// OnlyCarryOver makes that all the work, as on a day for catching up. If nothing was left, no shift opens.
	OnlyCarryOver bool `json:"only_carry_over,omitempty"`
}

// StoredSchedule is a schedule, and how it stands.
type StoredSchedule struct {
	ID       string   `json:"id"`
	Schedule Schedule `json:"schedule"`
	// Last is the latest shift that was due to open.
	Last *ScheduledShift `json:"last,omitempty"`
	// Next is the shifts of the coming week. It is empty while the schedule is paused.
	Next []ScheduledShift `json:"next"`
}

// ScheduledShift is one shift of a schedule.
type ScheduledShift struct {
	// Shift is the schedule's id and the date, such as bins-2026-01-05.
	Shift     string    `json:"shift"`
	StartsAt  time.Time `json:"starts_at"`
	EndsAt    time.Time `json:"ends_at"`
	Districts []string  `json:"districts,omitempty"`
	// Problem says why it could not be opened. The dispatcher tries again until EndsAt.
	Problem string `json:"problem,omitempty"`
	// NoWork says that it was not opened, as there was nothing to carry over.
	NoWork bool `json:"no_work,omitempty"`
}

// ScheduleList is every schedule, in order of id.
type ScheduleList struct {
	Schedules []StoredSchedule `json:"schedules"`
}
