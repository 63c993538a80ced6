package console_test

import (
	"slices"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

func TestAClosureReachesTheOtherShiftsOfTheNetwork(t *testing.T) {
	s, timed := start(t, service.Access{}), lanes()
	timed.CostUnit = "min"
	open := func(id, network string, startsIn time.Duration) {
		r := contracts.ShiftRequest{Network: network, Policy: "ps1", Vehicles: []contracts.Vehicle{{ID: "v1"}}}
		r.StartsAt = new(time.Now().Add(startsIn))
		must(s.OpenShift(t.Context(), id, r))
	}
	renamed := lanes()
	renamed.Edges[2].Name, renamed.Edges[3].Name = "Other Street", "Other Street"
	s.open("old-map", "ps1", renamed)
	s.open("no-clock", "ps1", timed)
	must(s.PutNetwork(t.Context(), "village", timed))
	open("village", "village", 0)
	open("next-week", "town", 7*24*time.Hour)
	for _, id := range []string{"bins", "glass", "sweeper"} {
		open(id, "town", 0)
	}
	closedIn := func(want ...string) {
		t.Helper()
		for _, id := range []string{"old-map", "no-clock", "village", "next-week", "bins", "glass", "sweeper"} {
			if closed := len(s.shift(id).Unserved) > 0; closed != slices.Contains(want, id) {
				t.Errorf("closed in %s: %v", id, closed)
			}
		}
	}

	p := openTab(t, s.server.URL()+"/#shift=bins")
	p.find("quay")
	p.press("[data-act=close-street]")
	p.sees("dialog", "Also close it in", "strands 2 tasks", "has no clock", "Check the street in old-map yourself")
	p.tick("[name=also][value=sweeper]")
	p.fill("until", time.Now().AddDate(0, 0, 2).Format("2006-01-02T15:04"))
	p.shot("close-in-other-shifts")
	p.submit()
	closedIn("bins", "glass", "no-clock")

	p.sees("#facts", "Closed until")
	p.press("[data-act=close-street-elsewhere]")
	p.sees("#also", "sweeper")
	p.submit()
	closedIn("bins", "glass", "no-clock", "sweeper")
	for _, id := range []string{"glass", "sweeper"} {
		if got, want := s.shift(id).Closures, s.shift("bins").Closures; len(got) != 1 || !got[0].Until.Equal(want[0].Until) {
			t.Errorf("%s has the closures %v, want %v", id, got, want)
		}
	}

	p.press("[data-act=reopen-street]")
	p.sees("#also", "glass", "no-clock", "sweeper")
	p.submit()
	closedIn()
}
