package rounds

import (
	"slices"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator"
)

func TestACrewThatHasJustTippedPassesOverItsPlannedTip(t *testing.T) {
	g := grid(t, 3, func(n *contracts.Network) { n.Capacity = 3 })
	got := served(drive(t, g, mustRead(t, g, "Street\nRow 0\nColumn 2\nTip\nRow 2\n")).Routes[0])
	if strings.Count(got, "tip") != 1 {
		t.Errorf("served %q, want one tip", got)
	}
}

// A crew that gave up sooner than a dispatched vehicle, or did another's streets, would not be compared fairly.
func TestImperfectCrewsFinishTheirOwnRounds(t *testing.T) {
	g := grid(t, 4, func(n *contracts.Network) { n.Capacity = 5 })
	today := mustRead(t, g, "vehicle,street\nA,Row 0\nA,Row 1\nA,Tip\nA,Row 2\nA,Row 3\nB,Column 0\nB,Column 1\nB,Column 2\nC,Column 3\n")
	s := simulator.Setup{Graph: g, Vehicles: today.Fleet, Drivers: simulator.TypicalDrivers()}
	s.Drivers.Skip, s.Drivers.WrongTurn, s.Drivers.EarlyTip, s.Drivers.Break = 0.2, 0.1, 0.05, 0.05
	fleet, retried := simulator.NewFleet(s.FleetConfig(true)), 0
	for day := range uint64(200) {
		crews := NewCrews(s, today.Rounds)
		if _, err := fleet.Play(crews, simulator.Draw(g, 1, day)); err != nil {
			t.Fatalf("day %d: %v", day, err)
		}
		for v, route := range fleet.Solution().Routes {
			own := Tasks(g, today.Rounds[v:v+1])
			for _, id := range strings.Fields(served(route)) {
				if task, ok := g.FindTask(id); ok && !slices.Contains(own, task) {
					t.Errorf("day %d: %s served %s", day, route.Vehicle, id)
				}
			}
		}
		for task := range roads.Task(len(g.Jobs())) {
			if state := crews.Shift().Task(task); state.Status != dispatch.Done && state.Skips < dispatch.MaxSkips {
				t.Errorf("day %d: task %d was given up after %d tries", day, task, state.Skips)
			} else if state.Status == dispatch.Done && state.Skips > 0 {
				retried++
			}
		}
	}
	if retried == 0 {
		t.Error("no crew went back to a street")
	}
}
