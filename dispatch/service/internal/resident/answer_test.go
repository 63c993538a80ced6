package resident_test

import (
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/resident"
)

func TestAnswer(t *testing.T) {
	at := func(day, minute int) *time.Time { return new(time.Date(2026, 1, day, 6, minute, 0, 0, time.UTC)) }
	monday := contracts.StreetShift{StartsAt: *at(5, 0), Tasks: 2, Done: 2, FirstDone: at(5, 9), LastDone: at(5, 9), Vehicles: []string{"A", "B"}}
	closed := []contracts.Unserved{{Reason: contracts.StreetClosed}}
	for want, shifts := range map[string][]contracts.StreetShift{
		"No shift in the last 15 days had work on Elm Street. No further visit is scheduled.": nil,
		"Elm Street was done on Monday 5 January at 06:09, by A and B. It is expected on Tuesday 6 January by about 06:45.": {
			{StartsAt: *at(6, 0), Open: true, Tasks: 2, Expected: at(6, 41)}, monday,
		},
		"Elm Street was not done on Tuesday 6 January, because the work was cancelled. Before that, it was done on Monday 5 January at 06:09, by A and B. No further visit is scheduled.": {
			{StartsAt: *at(6, 0), Open: true, Tasks: 2, Cancelled: 2}, monday,
		},
		"Elm Street has not been done so far on Tuesday 6 January, and part of it is held up because the street was closed (until 06:30 on Tuesday 6 January). A crew is expected there on Tuesday 6 January by about 06:40.": {
			{StartsAt: *at(6, 0), Open: true, Tasks: 2, Unserved: closed, ClosedUntil: at(6, 30), Expected: at(6, 40)},
		},
		"Part of Elm Street was done on Tuesday 6 January, as recorded by the office. The rest was not, because the street was closed. No further visit is scheduled.": {
			{StartsAt: *at(6, 0), Tasks: 2, Done: 1, Unserved: closed},
		},
		"Only some of Elm Street was due on Tuesday 6 January, and this is about that stretch. Elm Street was done on Tuesday 6 January at 06:09. No further visit is scheduled.": {
			{StartsAt: *at(6, 0), Tasks: 1, Done: 1, FirstDone: at(6, 9), LastDone: at(6, 9)},
		},
		"Part of Elm Street was done on Tuesday 6 January at 06:09. The rest is in that shift, but no time can be given.": {
			{StartsAt: *at(6, 0), Open: true, Tasks: 2, Done: 1, FirstDone: at(6, 9), LastDone: at(6, 9)},
		},
	} {
		if got := resident.Answer(&contracts.StreetHistory{Name: "Elm Street", Edges: []string{"e"}, Shifts: shifts}, 2, time.UTC, 15); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
