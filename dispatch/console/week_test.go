package console_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/simulator/town"
)

const fleetSheet = "Vehicle;Capacity;Weight;Break\r\nTruck 12;900;7,5;20min\r\nTruck 14;900;7,5;20min\r\nSpare van;400;3,5;\r\n"

// place is a map, and the streets on it that the week is about.
type place struct {
	file    string
	content []byte
	// note is one that the import must show, if it has any.
	note string
	// borders are the longitudes at which the West meets the Centre, and the Centre the East.
	borders [2]float64
	// closed is in the East, and closes between two cross streets. pinned and cancelled are in the Centre, and
	// western in the West.
	closed, from, to, pinned, cancelled, western string
}

// typed is as much of a street's name as a supervisor would type.
func typed(street string) string { return strings.ToLower(street[:len(street)-3]) }

func (p place) districtOutlines() []byte {
	west, east := p.borders[0], p.borders[1]
	var features []string
	for name, lon := range map[string][2]float64{"East": {east, east + 1}, "Centre": {west, east}, "West": {west - 1, west}} {
		features = append(features, fmt.Sprintf(`{"type": "Feature", "properties": {"name": %q}, "geometry": {"type": "Polygon",
			"coordinates": [[[%[2]v, 54], [%[3]v, 54], [%[3]v, 61], [%[2]v, 61], [%[2]v, 54]]]}}`, name, lon[0], lon[1]))
	}
	return []byte(`{"type": "FeatureCollection", "features": [` + strings.Join(features, ",") + `]}`)
}

// week is a supervisor at the console, and the crews out on the road.
type week struct {
	*tab
	place
	s        *system
	midnight time.Time
}

func TestASupervisorRunsAWeekWithoutATerminal(t *testing.T) {
	t.Run("an invented town", func(t *testing.T) {
		network := town.Generate(1, 200)
		for i := range network.Edges {
			network.Edges[i].Demand /= 30 // to suit the fleet
		}
		runWeek(t, place{
			file: "town.json", content: must(json.Marshal(network)), borders: [2]float64{1.996, 2.005},
			closed: "Tansyfield Lane", from: "Thornbourne Lane", to: "Elmford Lane", pinned: "Ashcroft Lane", cancelled: "Ambermead Row", western: "Saltmead Lane",
		})
	})
	t.Run("Helsinki", func(t *testing.T) {
		runWeek(t, place{
			file: "Helsinki.osm.pbf", content: must(os.ReadFile(testbed.Data(t, "streets/Helsinki.osm.pbf"))), note: "no depot", borders: [2]float64{24.942, 24.9475},
			closed: "Fabianinkatu", from: "Pohjoisesplanadi", to: "Yliopistonkatu", pinned: "Kaivokatu", cancelled: "Keskuskatu", western: "Annankatu",
		})
	})
}

// runWeek enters two days after the event, with their own dates, and the schedule then opens today's shift.
func runWeek(t *testing.T, p place) {
	w := &week{place: p, s: start(t, service.Access{})}
	w.tab, w.midnight = openAtNoon(t, w.s.server.URL())
	first, second := w.midnight.AddDate(0, 0, -2), w.midnight.AddDate(0, 0, -1)
	day := func(t time.Time) string { return t.Format("Monday 2 January") }
	w.setUp()

	w.openDay("east", first, "East", "")
	w.printSheets("east")
	w.closeAStretch(first)
	w.work("east")
	w.endDay()
	w.export("east")
	w.ask(typed(w.closed), "Part of "+w.closed+" was done on "+day(first), "by Truck 1", "the street was closed (until 05:00 on "+day(second)+")", "No further visit")

	w.openDay("centre", second, "Centre", "east")
	w.find(w.pinned)
	w.press("[data-act=pin-street]")
	w.fill("vehicle", "Truck-14")
	w.submit()
	w.sees("#facts", "pinned to Truck 14")
	w.find(w.cancelled)
	w.press("[data-act=cancel-street]")
	w.sees("dialog", "This cancels")
	w.submit()
	w.sees("#events", "Work cancelled on", "pieces of "+w.cancelled)
	w.work("centre")
	w.endDay()
	w.ask(typed(w.closed), "was done on "+day(second), "Before that, part of it was done on "+day(first))
	w.ask(typed(w.cancelled), "the work was cancelled")

	w.schedule()
	w.ask(typed(w.western), w.western+" has not been done yet. It is expected on "+day(w.midnight)+" by about 1")
	w.ask(typed(w.closed), "It is next due on "+day(w.midnight.AddDate(0, 0, 1))+", between 06:00 and 14:00")
	w.onAPhone()
}

func (w *week) clickMap(across, down float64) {
	w.t.Helper()
	at := eval[[2]float64](w.tab, fmt.Sprintf(`(({x, y, width, height}) => [x + %v * width, y + %v * height])(document.querySelector(%q).getBoundingClientRect())`, across, down, "#site-map"))
	w.do("clicking the map", chromedp.MouseClickXY(at[0], at[1]))
}

func (w *week) setUp() {
	w.press("[data-act=set-up]")
	w.fill("network", "town")
	w.upload("file", w.file, w.content)
	w.shot("week-upload")
	w.submit()
	if w.sees("[data-part=map]"); w.note != "" {
		w.press("[data-part=map] summary")
		w.sees("[data-part=map] li", w.note)
		w.shot("week-notes")
		w.press("[data-part=map] summary")
	}
	before := must(w.s.Network(context.Background(), "town"))

	w.upload("fleet", "fleet.csv", []byte("Vehicle;Capacity\r\nTruck 12;lots\r\n"))
	w.sees("[data-part=fleet]", "Not saved", "lots")
	w.upload("fleet", "fleet.csv", []byte(fleetSheet))
	w.sees("[data-part=fleet] table", "Truck 12", "Spare van", "7.5 t")
	w.upload("districts", "rounds.geojson", w.districtOutlines())
	w.sees("[data-part=districts]", "Centre", "East", "West")
	w.press("[name=place-depot]")
	w.sees("#hint", "where the depot is")
	w.clickMap(0.6, 0.15)
	w.sees("[data-part=sites] summary")
	w.press("[name=add-tip]")
	w.clickMap(0.5, 0.85)
	w.sees("[data-part=sites]", "Tip 1", "15 min a visit")
	w.focus("[name=final-unload]")
	w.keys(" ")
	w.until(`document.querySelector("#hint").innerText == "" && document.querySelector("[name=final-unload]").checked`)
	w.shot("week-setup")

	after := must(w.s.Network(context.Background(), "town"))
	latitude := func(id string) float64 {
		return after.Nodes[slices.IndexFunc(after.Nodes, func(n contracts.Node) bool { return n.ID == id })].At[1]
	}
	if depot, middle, tip := latitude(after.Depot), latitude(before.Depot), latitude(after.RefillSites[0].Node); depot <= middle || middle <= tip {
		w.t.Errorf("the depot is at %v and the tip at %v, not north and south of %v", depot, tip, middle)
	}
	if len(after.Turns) != len(before.Turns) || !cmp.Equal(after.TurnCosts, before.TurnCosts) || len(after.Edges) != len(before.Edges) {
		w.t.Error("setting up has changed the map")
	}
	saved := must(importer.Read(w.download("town.json", func() { w.press("[name=download]") }), importer.Options{})).Network
	if saved.Depot != after.Depot || !cmp.Equal(saved.Vehicles, after.Vehicles) || !cmp.Equal(saved.RefillSites, after.RefillSites) || len(saved.Edges) != len(after.Edges) {
		w.t.Error("the downloaded network is not the one that was set up")
	}
}

func (w *week) openDay(id string, date time.Time, district, carryOver string) {
	w.press("[data-act=open-shift]")
	for name, value := range map[string]string{"shift": id, "policy": "ps5", "starts": date.Format("2006-01-02") + "T06:00", "ends": "14:00"} {
		w.fill(name, value)
	}
	w.tick("[value=" + district + "]")
	w.tick("[value=Spare-van]")
	if carryOver != "" {
		w.fill("carry", carryOver)
	}
	w.shot("week-open-" + id)
	w.submit()
	w.sees("#about", "06:00 to 14:00", district)
	w.sees("#fleet", "2 of 2 on duty")
	w.sees("#forecast", "2 vehicles should do", "and be home by 0")
	w.settle()
	w.shot("week-before-" + id)
}

func (w *week) emulateMedia(media string) {
	w.do("emulating "+media, chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: media})
		return err
	}))
}

func (w *week) printSheets(shift string) {
	w.press("#forecast button")
	w.sees(".sheet", "Truck 12", "serve it for", "End of the route")
	w.shot("week-forecast")
	for i, v := range must(w.s.Forecast(context.Background(), shift, true)).Vehicles {
		sheet := eval[string](w.tab, fmt.Sprintf(`document.querySelectorAll(".sheet")[%d].innerText`, i))
		for _, m := range v.Route.Manoeuvres {
			var found bool
			if _, sheet, found = strings.Cut(sheet, m.Text); !found {
				w.t.Fatalf("the sheet of %s lacks %q, or has it out of order", v.Name, m.Text)
			}
		}
	}
	w.emulateMedia("print")
	w.lacks("header, .card")
	w.sees(".sheet", "Truck 14")
	w.shot("week-sheet")
	w.emulateMedia("screen")
	w.press("[name=back]")
}

func (w *week) closeAStretch(date time.Time) {
	w.find(typed(w.closed))
	street := must(w.s.Streets(context.Background(), "town", w.closed))[0]
	w.sees("#facts", fmt.Sprint(len(street.Edges), " pieces"))
	w.settle()
	w.shot("week-street")
	for end, cross := range map[string]string{"from": w.from, "to": w.to} {
		w.focus("#facts [name=" + end + "]")
		eval[bool](w.tab, fmt.Sprintf(`document.activeElement.value = %q, document.activeElement.dispatchEvent(new Event("change", {bubbles: true}))`, cross))
	}
	w.press("[data-act=close-street]")
	w.sees("dialog", fmt.Sprintf("Close %s from %s to %s?", w.closed, w.from, w.to), "cannot be done while it is closed")
	if entries := w.s.shift("east").Entries; entries > 0 {
		w.t.Errorf("asking has made %d entries", entries)
	}
	w.fill("until", date.AddDate(0, 0, 1).Format("2006-01-02")+"T05:00")
	w.shot("week-close")
	w.submit()
	w.sees("#facts", "Closed until", "05:00")
	w.sees("#forecast", "would be left")
	w.settle()
	w.shot("week-closed")
	if closed := len(w.s.shift("east").Closures[0].Edges); closed < 2 || closed >= len(street.Edges) {
		w.t.Errorf("%d of the street's %d edges are closed", closed, len(street.Edges))
	}
	w.keys(kb.Escape + "0")
}

// work has the crews obey their instructions, at half a minute for each piece served, until none has anywhere to go.
func (w *week) work(id string) {
	ctx, shift := context.Background(), w.s.shift(id)
	seq, at := map[string]uint64{}, map[string]time.Time{}
	served := 0
	var queue []contracts.Event
	for _, v := range shift.Vehicles {
		queue, at[v.ID] = append(queue, contracts.Event{Vehicle: v.ID, Node: v.Node}), *shift.StartsAt
	}
	for ; len(queue) > 0; queue = queue[1:] {
		e := queue[0]
		if seq[e.Vehicle]++; e.Task != "" {
			served++
			at[e.Vehicle] = at[e.Vehicle].Add(30 * time.Second)
		}
		e.Type, e.Seq, e.At = contracts.VehicleIdle, seq[e.Vehicle], new(at[e.Vehicle])
		for _, in := range must(w.s.PostEvent(ctx, id, e)) {
			if len(in.Path) > 0 {
				queue = append(queue, contracts.Event{Vehicle: in.Vehicle, Node: in.Path[len(in.Path)-1].To, Task: in.Task})
			}
		}
	}
	shift = w.s.shift(id)
	if shift.TasksRemaining != len(shift.Unserved) {
		w.t.Errorf("%s has %d tasks left, and reasons for %d", id, shift.TasksRemaining, len(shift.Unserved))
	}
	w.sees("[data-key=progress]", fmt.Sprint(served, " of"))
	w.settle()
	w.shot("week-worked-" + id)
}

// endDay ends a shift that waits for a closed street. Any other has finished by itself.
func (w *week) endDay() {
	if w.s.shift(eval[string](w.tab, `document.querySelector("#shifts").value`)).Status == contracts.ShiftRunning {
		w.press("#end")
		w.tick("[name=force]")
		w.submit()
	}
	w.sees("#link", "Finished")
}

// download returns the file that some presses save.
func (w *week) download(name string, presses func()) (file []byte) {
	folder := w.t.TempDir()
	w.do("allowing downloads", chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder})
		return err
	}))
	presses()
	testbed.Await(w.t, "the download", func() (err error) {
		file, err = os.ReadFile(filepath.Join(folder, name))
		return err
	})
	return file
}

func (w *week) export(shift string) {
	file := w.download(shift+".csv", func() {
		w.press("#export")
		w.submit()
	})
	if rows := strings.Count(string(file), "\n") - 1; rows != w.s.shift(shift).Tasks || !strings.Contains(string(file), w.closed) {
		w.t.Errorf("the service record has %d rows:\n%.300s", rows, file)
	}
}

func (w *week) ask(street string, answer ...string) {
	w.t.Helper()
	w.press("[data-act=ask]")
	w.focus("[name=street]")
	w.keys(street + kb.Enter)
	w.sees("#answer", answer...)
	w.shot("week-resident-" + street)
	w.press("[name=back]")
}

// schedule has the West done today from 14:00, opened two hours before, and the other districts on the days after.
func (w *week) schedule() {
	must(w.s.PutPolicy(context.Background(), "quick", contracts.Policy{Rule: "CFH", Lookahead: &contracts.Lookahead{Effort: 2}}))
	w.press("[data-act=schedules]")
	w.press("[name=new-schedule]")
	w.fill("schedule", "bins")
	w.fill("policy", "quick")
	name := func(days int) string { return strings.ToLower(w.midnight.AddDate(0, 0, days).Format("Mon")) }
	eval[bool](w.tab, `document.querySelectorAll("[name=days]").forEach((box) => { box.checked = false }), true`)
	for days, district := range []string{"West", "East", "Centre"} {
		w.tick("[name=days][value=" + name(days) + "]")
		w.tick("[name=" + name(days) + "-districts][value=" + district + "]")
	}
	w.tick("[name=" + name(0) + "-crews][value=Spare-van]")
	w.fill(name(0)+"-starts", "14:00")
	w.fill(name(0)+"-ends", "22:00")
	w.fill("lead", "120")
	w.shot("week-schedule-form")
	w.submit()
	w.sees(".card", "14:00 to 22:00", "West, and missed streets", "Truck 12, Truck 14")
	id := "bins-" + w.midnight.Format(time.DateOnly)
	w.until(fmt.Sprintf(`document.querySelector("#shifts").innerText.includes(%q)`, id))
	w.press("[data-act=schedules]")
	w.sees(".card a", id)
	w.shot("week-schedules")
	saved := must(w.s.Schedule(context.Background(), "bins")).Schedule
	w.press("[name=pause]")
	w.sees(".card", "Paused")
	w.press("[name=edit]")
	w.fill(name(2)+"-missed", "only")
	w.submit()
	w.sees(".card", "Paused", "Missed streets only")
	w.press("[name=pause]")
	w.sees(".card", "Next: ")
	for i, day := range saved.Days {
		if day.Day == name(2) {
			saved.Days[i] = contracts.ScheduleDay{Day: day.Day, Starts: day.Starts, Ends: day.Ends, OnlyCarryOver: true}
		}
	}
	if diff := cmp.Diff(saved, must(w.s.Schedule(context.Background(), "bins")).Schedule); diff != "" {
		w.t.Errorf("editing one day has changed more (-want +got):\n%s", diff)
	}
	w.press(".card a")
	w.sees("#about", "14:00 to 22:00", "West")
	w.sees("#forecast", "should do", "and be home by 1")
}

func (w *week) onAPhone() {
	w.do("taking a phone", chromedp.EmulateViewport(390, 844))
	w.until(`(({top, bottom}) => top <= 50 && bottom >= 0.85 * 844)(document.querySelector("#map").getBoundingClientRect())`)
	w.until(`document.elementFromPoint(300, 820).closest("[data-key=finish]") != null`)
	w.until(`document.documentElement.scrollWidth <= 390`)
	w.settle()
	w.shot("week-phone")
	w.find(typed(w.western))
	w.settle()
	w.shot("week-phone-street")
	w.press("#menu")
	w.shot("week-phone-menu")
	w.ask(typed(w.western), "It is expected")
}
