package check

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
)

// Day is a shift of imperfect drivers, and what the dispatcher has on record at its end.
type Day struct {
	Case
	// Work lists the shift's tasks. It is nil if they are all the network's.
	Work []string
	// Record is the shift's last snapshot.
	Record contracts.Changes
}

// maxSkips is how often a street is tried before it is left.
const maxSkips = 3

// Check returns the first way in which a day's record is untrue, or nil. Drivers may have waited and
// strayed, so it judges outcomes and not decisions:
//
//   - every task was truly served, or cancelled, or is listed with a reason that the day bears out;
//   - no task is recorded as done that was not, and an amount not marked as estimated is the true one;
//   - every vehicle got home, and unloaded if it had to, unless it never set out, was out of service or had no way there;
//   - no vehicle was given work after the shift was told to end.
//
// It reads the Transcript, with any tasks that an operator added or corrected.
func (d *Day) Check() error {
	k, err := newChecker(d.Case)
	if err != nil {
		return err
	}
	if !d.Record.Finished {
		return errors.New("the shift does not end")
	}
	day := &dayChecker{
		checker: k, record: &d.Record, vehicles: map[string]*dayVehicle{},
		histories: map[string]*history{}, cancelled: map[string]bool{}, skips: map[string][]string{},
	}
	for _, v := range d.Fleet {
		day.vehicles[v.ID] = &dayVehicle{Vehicle: v, at: place{node: v.Start}}
	}
	for i := range d.Transcript {
		if err := day.read(&d.Transcript[i]); err != nil {
			return fmt.Errorf("entry %d: %w", i+1, err)
		}
	}
	if len(d.Solution.Routes) != len(day.vehicles) {
		return fmt.Errorf("%d vehicles have %d routes", len(day.vehicles), len(d.Solution.Routes))
	}
	for i := range d.Solution.Routes {
		if err := day.follow(&d.Solution.Routes[i]); err != nil {
			return fmt.Errorf("vehicle %s: %w", d.Solution.Routes[i].Vehicle, err)
		}
	}
	for i := range d.Network.Edges {
		e := &d.Network.Edges[i]
		for side, task := range tasksOf(e) {
			ways := passes(e)
			if len(tasksOf(e)) == 2 {
				ways = ways[side:][:1]
			}
			if err := day.judge(task, ways, e.Required && (d.Work == nil || slices.Contains(d.Work, task))); err != nil {
				return fmt.Errorf("task %s: %w", task, err)
			}
		}
	}
	return nil
}

type dayVehicle struct {
	contracts.Vehicle
	// out says that it broke down, or was removed or released, and did not come back.
	out bool
	// noScales says that it has served a street without saying how much.
	noScales bool
	// shutIn and noSite say what it could not reach when it was last told to finish.
	shutIn, noSite bool
	// wasAway says that it has been out of service or finished, and so may have missed work.
	wasAway, finished bool
	signedOn          bool
	at                place
}

type dayChecker struct {
	*checker
	record    *contracts.Changes
	vehicles  map[string]*dayVehicle
	histories map[string]*history
	// skips is the reasons that drivers gave.
	skips     map[string][]string
	cancelled map[string]bool
	// ended says that end_shift is in force, and finished that the shift is over for now.
	ended, finished bool
}

func (k *dayChecker) read(entry *contracts.Entry) error {
	if e := entry.Event; e != nil {
		v := k.vehicles[e.Vehicle]
		v.signedOn = true
		v.noScales = v.noScales || e.Task != "" && e.RemainingCapacity == nil
		if !entry.Late {
			v.at = k.placeAfter(v, *e)
		}
		switch e.Type {
		case contracts.Breakdown:
			v.out, v.wasAway = true, true
		case contracts.EdgeFailure:
			k.setClosed(e.Edge, true)
		case contracts.TaskSkipped:
			k.skips[e.Task] = append(k.skips[e.Task], e.Reason)
		default:
		}
	} else {
		k.command(entry.Command)
	}
	k.noteOverlaps(entry)
	k.finished = entry.Changes.Finished
	for _, in := range entry.Instructions {
		v := k.vehicles[in.Vehicle]
		if len(in.Path) > 0 {
			v.out, v.finished = false, false
		}
		if k.ended && slices.ContainsFunc(in.Path, func(step contracts.Step) bool { return step.Serve }) {
			return fmt.Errorf("%s is given work after end_shift", in.Vehicle)
		}
		if in.Action == contracts.Finish && !v.finished {
			streets := k.streetsFor(sizeOf(&v.Vehicle))
			_, toSite := streets.bestSites(v.at, v.End, true)
			v.finished, v.shutIn, v.noSite = true, streets.dist(v.at, v.End) == never, toSite == never
			v.wasAway = v.wasAway || !entry.Changes.Finished
		}
	}
	return nil
}

// placeAfter is where the vehicle's route had brought it when it sent an event.
func (k *dayChecker) placeAfter(v *dayVehicle, e contracts.Event) place {
	e.RemainingCapacity = cmp.Or(e.RemainingCapacity, &v.Capacity)
	return (&audit{checker: k.checker}).placeOf(&crew{Vehicle: v.Vehicle}, &e)
}

func (k *dayChecker) command(c *contracts.Command) {
	switch c.Type {
	case contracts.CloseStreet, contracts.ReopenStreet:
		k.setClosed(c.Edge, c.Type == contracts.CloseStreet)
	case contracts.CancelTask:
		k.cancelled[c.Task] = true
	case contracts.AddTask, contracts.CorrectService:
		k.changeWork(c)
	case contracts.AddVehicle:
		if k.vehicles[c.Joins.ID] == nil {
			k.vehicles[c.Joins.ID] = &dayVehicle{Vehicle: *c.Joins, at: place{node: c.Joins.Start}}
		}
		k.vehicles[c.Joins.ID].out, k.vehicles[c.Joins.ID].finished = false, false
	case contracts.RemoveVehicle, contracts.ReleaseVehicle:
		k.vehicles[c.Vehicle].out, k.vehicles[c.Vehicle].wasAway = true, true
	case contracts.EndShift, contracts.ResumeShift:
		k.ended = c.Type == contracts.EndShift
		for _, v := range k.vehicles {
			v.finished = v.finished && k.ended
		}
		for _, h := range k.histories {
			h.afterEnd = h.afterEnd && k.ended
		}
	default:
	}
}

// follow adds up what a vehicle truly served, and checks where it ended.
func (k *dayChecker) follow(r *contracts.Route) error {
	v, load := k.vehicles[r.Vehicle], 0.0
	if v == nil || r.Nodes[0] != v.Start {
		return errors.New("is not in the fleet, or does not set out from its start")
	}
	for i, id := range r.Edges {
		p, found := k.turns.find(id, r.Nodes[i], r.Nodes[i+1])
		if !found || k.closedAt(id, r.Times[i]) {
			return fmt.Errorf("drives %s from %s, which is closed or does not lead that way", id, r.Nodes[i])
		}
		task := taskDriven(p.edge, p.from)
		h := k.historyOf(task)
		h.visits = append(h.visits, visit{r.Times[i], r.Fractions[i]})
		if load += r.Fractions[i] * k.demandAt(task, r.Times[i]); !atMost(load, v.Capacity) {
			return fmt.Errorf("load %v is over the capacity of %v", load, v.Capacity)
		}
		if slices.Contains(r.Refills, i+1) {
			load = 0
		}
	}
	switch last := r.Nodes[len(r.Nodes)-1]; {
	case v.out || r.BrokeDown || !v.signedOn:
	case last != v.End && !v.shutIn:
		return fmt.Errorf("ends at %s, but had a way to %s", last, v.End)
	case k.Network.FinalUnload && !near(load, 0) && !v.noSite && !v.noScales:
		return fmt.Errorf("comes home with a load of %v and no final unload", load)
	}
	return nil
}

func (k *dayChecker) judge(task string, ways []pass, inShift bool) error {
	var state contracts.TaskState
	if i := slices.IndexFunc(k.record.Tasks, func(t contracts.TaskState) bool { return t.ID == task }); i >= 0 {
		state = k.record.Tasks[i]
	}
	listed := slices.IndexFunc(k.Unserved, func(u contracts.Unserved) bool { return u.Task == task })
	h, done := k.historyOf(task), state.Status == contracts.TaskDone
	fraction, amount := k.truth(task)
	inShift = inShift || len(h.changes) > 0
	switch {
	case !inShift && (fraction > 0 || done || listed >= 0):
		return errors.New("is no part of the shift, but was served or listed")
	case !inShift, k.cancelled[task] && state.Status == contracts.TaskCancelled:
		return nil
	case done && !near(fraction, 1) && !h.overlapped:
		return fmt.Errorf("is recorded as done, but %v of it was served", fraction)
	case done == (listed >= 0):
		return fmt.Errorf("done is %v, and so is listed as unserved", done)
	case h.overlapped:
		return nil
	case !done && near(fraction, 1):
		return errors.New("was served, but is listed as unserved")
	case !state.Estimated && !near(state.Served, amount):
		return fmt.Errorf("%v is recorded as measured, but %v was served", state.Served, amount)
	case done:
		return nil
	}
	return k.judgeReason(k.Unserved[listed], ways)
}

func (k *dayChecker) judgeReason(u contracts.Unserved, ways []pass) error {
	skips, timed, bornOut := k.skips[u.Task], false, true
	for _, v := range k.vehicles {
		timed = timed || v.ShiftLength > 0
	}
	switch u.Reason {
	case contracts.Skipped:
		bornOut = len(skips) > 0 && u.Detail != ""
	case contracts.ShiftEnded:
		bornOut = k.record.Books.Ending
	case contracts.StreetClosed:
		bornOut = k.closed[ways[0].edge.ID]
	case contracts.OutOfTime:
		bornOut = timed
	case "":
		bornOut = false
	default:
	}
	if !bornOut {
		return fmt.Errorf("the reason %q is not true", u.Reason)
	}
	if len(skips) >= maxSkips || k.record.Books.Ending || k.historyOf(u.Task).afterEnd {
		return nil
	}
	for _, v := range k.vehicles {
		if k.couldServe(v, ways) {
			return fmt.Errorf("is given up as %s, but %s could have done it", u.Reason, v.ID)
		}
	}
	return nil
}

// couldServe reports whether a vehicle that was there all day, with no limit on its hours, could have
// served a task and come home, both from its last place and after tipping.
func (k *dayChecker) couldServe(v *dayVehicle, ways []pass) bool {
	if v.wasAway || v.ShiftLength > 0 || v.shutIn || v.noSite {
		return false
	}
	streets, from := k.streetsFor(sizeOf(&v.Vehicle)), []place{v.at}
	sites, _ := streets.bestSites(v.at, v.End, false)
	for _, site := range sites {
		from = append(from, place{node: site})
	}
	return slices.ContainsFunc(ways, func(p pass) bool {
		return !k.closed[p.edge.ID] && !slices.ContainsFunc(from, func(at place) bool {
			_, most := streets.round(at, p, v.End)
			return most == never
		})
	})
}
