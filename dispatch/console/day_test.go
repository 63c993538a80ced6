package console_test

import (
	"context"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/simulator/town"
)

// openAtNoon opens the console in a time zone where it is now between 12:00 and 13:00, so that a test can
// name times of day. It returns that day's midnight.
func openAtNoon(t *testing.T, url string) (*tab, time.Time) {
	t.Helper()
	now := time.Now().UTC()
	ahead := 12 - now.Hour()
	// The names of these zones have the opposite sign to their offsets.
	p := openTabIn(t, fmt.Sprintf("Etc/GMT%+d", -ahead), url)
	return p, time.Date(now.Year(), now.Month(), now.Day(), 0, 0, 0, 0, time.FixedZone("", ahead*3600))
}

func openTabIn(t *testing.T, zone, url string) *tab {
	t.Helper()
	p := openTab(t, "about:blank")
	p.do("setting the time zone", chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetTimezoneOverride, emulation.SetTimezoneOverrideParams{TimezoneID: zone})
		return err
	}), chromedp.Navigate(url))
	return p
}

// choose sets a list of the dialog, and tells the page as a user's choice would.
func (p *tab) choose(name, value string) {
	p.t.Helper()
	p.fill(name, value)
	eval[bool](p, `document.activeElement.dispatchEvent(new Event("change"))`)
}

func (p *tab) tick(selector string) {
	p.t.Helper()
	p.focus("dialog " + selector)
	p.keys(" ")
}

// seesLook requires the finder to give a street the look that it has on the map.
func (p *tab) seesLook(street, look string) {
	p.t.Helper()
	p.until(fmt.Sprintf(`(document.querySelector("#find").value = %q, document.querySelector("#find").dispatchEvent(new Event("input")),
		document.querySelector("#found li")?.textContent.endsWith(%q))`, street, street+" · "+look))
	eval[bool](p, `document.querySelector("#find").dispatchEvent(new Event("blur"))`)
}

func TestASupervisorRunsARealDay(t *testing.T) {
	s, network := start(t, service.Access{}), lanes()
	must(s.PutNetwork(t.Context(), "plain", network))
	network.CostUnit = "min"
	for i, district := range []string{"Tue", "Tue", "Tue", markup} {
		network.Edges[i].District = district
	}
	must(s.PutNetwork(t.Context(), "town", network))
	p, midnight := openAtNoon(t, s.server.URL())
	begins := midnight.Add(10 * time.Hour)
	var seq uint64
	report := func(minute int, e contracts.Event) {
		seq++
		e.Vehicle, e.Seq, e.At = "v1", seq, new(begins.Add(time.Duration(minute)*time.Minute))
		s.report("tue", e)
	}

	p.press("[data-act=open-shift]")
	p.sees("dialog", "no clock", "drive-speed")
	p.lacks("[name=starts]")
	p.choose("network", "town")
	p.sees("dialog .boxes", "Tue", "3 pieces", markup)
	for name, value := range map[string]string{
		"shift": "tue", "policy": "ps1", "starts": begins.Format("2006-01-02T15:04"), "ends": "18:00", "confidence": "99.9",
		"vehicles": "v1, v2", "break": "30", "break-from": "16:00", "break-until": "15:00",
	} {
		p.fill(name, value)
	}
	p.tick("[value=Tue]")
	p.press("#submit")
	p.sees("#refusal", "16:00, is after")
	p.fill("break-from", "14:00")
	p.submit()
	p.sees("#about", "10:00 to 18:00", "Tue", "99.9% confidence")
	p.sees("#standing", "for v1, v2 to sign on")
	p.sees("[data-key=progress]", "0 of 3 tasks")
	opened, planned := s.shift("tue"), contracts.Break{Length: 30, Earliest: 240, Latest: 300}
	if !opened.StartsAt.Equal(begins) || opened.EndsAt.Sub(begins) != 8*time.Hour || opened.Vehicles[1].Joins.Break != planned {
		t.Errorf("the shift is from %v to %v, with the break %+v", opened.StartsAt, opened.EndsAt, opened.Vehicles[1].Joins.Break)
	}
	p.seesLook("e3", "Not in this shift")
	p.sees("#legend", "Not in this shift", "Done, estimated", "Carried over", "Skipped", "Left after skips", "On a break")

	report(5, contracts.Event{Type: contracts.VehicleIdle, Node: "0"})
	report(12, contracts.Event{Type: contracts.VehicleIdle, Node: "1", Task: "e0"})
	p.find("mill")
	p.sees("#record", "Served by v1 at 10:12:00: 3, estimated")
	p.sees("[data-key=time]", "10:12:00")
	p.lacks("#standing button")
	p.seesLook("e0", "Done, estimated")

	skip := contracts.Event{Type: contracts.TaskSkipped, Node: "1", Task: "e1", Reason: markup}
	report(13, skip)
	p.seesLook("e1", "Skipped")
	skip.Node, skip.Reason = "2", "Parked cars"
	report(50, skip)
	skip.Node = "1"
	report(90, skip)
	p.seesLook("e1", "Left after skips")
	p.sees("#unserved", "Skipped: "+markup, "Parked cars")
	p.press("#unserved [data-id=e1]")
	p.sees("#record", "Skipped by v1 at 10:13:00: "+markup, "Skipped by v1 at 11:30:00: Parked cars")
	p.until(`document.querySelector("main img") == null`)
	if p.painted(0xff, 0x6f, 0xb1) == 0 {
		t.Error("the street that was left is not drawn so")
	}

	report(95, contracts.Event{Type: contracts.BreakStart, Node: "1"})
	p.sees("#vehicles [data-key=v1]", "On a break")
	p.press("[data-act=close]")
	p.submit()
	p.sees("#standing", markup+" to reopen", "v2 to sign on", "v1 to come back from a break")
	p.press("[data-act=reopen]")
	p.press("[data-act=retry]")
	p.seesLook("e1", "Waiting")
	p.lacks("#left-over")

	report(110, contracts.Event{Type: contracts.Breakdown, Node: "1"})
	p.press("#vehicles [data-id=v1]")
	p.sees("#facts", "Broken down", "break of 30 min: due between 14:00 and 15:00")
	p.press("[data-act=bring-back]")
	p.sees("#facts", "Not signed on", "break of 30 min")
	report(115, contracts.Event{Type: contracts.VehicleIdle, Node: "1"})
	p.sees("#vehicles [data-key=v1]", "Serving")

	p.press("#end")
	p.sees("dialog", "leaves 2 tasks")
	p.submit()
	p.sees("#standing", "The shift is ending", "v1 to get home")
	p.press("#end-now")
	p.submit()
	p.sees("#link", "Finished")
	p.sees("#unserved", "The shift was ended")

	p.find("mill")
	p.press("[data-act=correct]")
	p.fill("served", "4.5")
	p.submit()
	p.sees("#record", "Served by v1 at 10:12:00: 4.5 (corrected")
	p.seesLook("e0", "Done")
	p.focus("#slider")
	p.keys(kb.Home)
	p.sees("[data-key=progress]", "0 of 3 tasks")
	p.press("#resume")
	p.submit()
	p.sees("#standing", "The shift was resumed")
	p.sees("[data-key=progress]", "1 of 3 tasks")
	p.press("#end")
	p.tick("[name=force]")
	p.submit()
	p.sees("#link", "Finished")

	p.press("[data-act=open-shift]")
	p.fill("shift", "wed")
	p.sees("[name=carry]", "tue: 2 tasks left")
	p.fill("carry", "tue")
	p.submit()
	p.sees("#about", "carry-over from tue")
	p.sees("[data-key=progress]", "0 of 2 tasks")
	p.seesLook("e0", "Not in this shift")
	p.seesLook("e2", "Carried over")
	if starts := s.shift("wed").StartsAt; starts == nil || time.Since(*starts).Abs() > 10*time.Minute {
		t.Errorf("left as it was offered, the start is %v", starts)
	}

	eval[string](p, `location.hash = "shift=tue"`)
	p.sees("#link", "Finished")
	p.press("#delete")
	p.sees("dialog", "Delete tue?")
	p.press("#back")
	s.shift("tue")
	p.press("#delete")
	p.submit()
	p.until(`document.title == "wed · arcfleet" && document.querySelector("#shifts").innerText.trim() == "wed"`)
	if _, err := s.Shift(t.Context(), "tue"); err == nil {
		t.Error("the deleted shift is still there")
	}
}

func TestASimulatedFleetRunsAheadOfTheClock(t *testing.T) {
	s, network := start(t, service.Access{}), town.Generate(1, 12)
	must(s.PutNetwork(t.Context(), "town", network))
	p, midnight := openAtNoon(t, s.server.URL())
	p.press("[data-act=open-shift]")
	p.fill("shift", "mon")
	p.fill("policy", "ps5")
	p.submit()
	s.drive("mon", network, 0)(math.MaxInt)
	shift := s.shift("mon")
	p.seesBooks(shift)
	finish := shift.StartsAt.Add(time.Duration(math.Round(shift.Books.Time)) * time.Second)
	p.sees("[data-key=finish]", "Finished at", finish.In(midnight.Location()).Format(time.TimeOnly))
	if shift.TasksRemaining > 0 || !finish.After(time.Now()) {
		t.Errorf("it finished at %v with %d tasks left", finish, shift.TasksRemaining)
	}
}
