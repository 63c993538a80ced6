package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/streets"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

const (
	// shiftsSearched is how many of the latest shifts, on any network, a street's history looks through.
	shiftsSearched = 1000
	// expectWithin is how long a street's history waits for a forecast, before it answers without one.
	expectWithin = 20 * time.Second
)

// Graph is the network that an id points at now.
func (c *Catalogue) Graph(ctx context.Context, id string) (*roads.Graph, error) {
	ref, err := c.networkRef(ctx, id)
	if err != nil {
		return nil, err
	}
	return c.graph(ctx, ref.Fingerprint)
}

// Graph is the network that a shift opened with.
func (e *Engine) Graph(ctx context.Context, id string) (*roads.Graph, error) {
	h, err := e.header(ctx, id)
	if err != nil {
		return nil, err
	}
	return e.graph(ctx, h.Fingerprint)
}

// StreetShifts lists what a network's shifts have done on a stretch since a date, the latest first. edges are
// the stretch's in the network as it is now.
func (e *Engine) StreetShifts(ctx context.Context, network string, stretch *contracts.Stretch, edges []string, since time.Time) ([]contracts.StreetShift, error) {
	latest, err := e.Journal.Latest(ctx, shiftsSearched)
	if err != nil {
		return nil, err
	}
	list := []contracts.StreetShift{}
	for _, p := range latest {
		day := contracts.StreetShift{Shift: p.Shift, StartsAt: *cmp.Or(p.StartsAt, &p.Opened)}
		if p.Network != network || day.StartsAt.Before(since) {
			continue
		}
		s, err := e.copyOf(ctx, p.Shift)
		if errors.As(err, new(Missing)) {
			continue // it has just been deleted
		} else if err != nil {
			return nil, err
		}
		if err := e.describeWork(ctx, s, edgesIn(s.SCP().Graph(), stretch, edges), &day); err != nil {
			return nil, err
		}
		if day.Tasks > 0 {
			list = append(list, day)
		}
	}
	slices.SortStableFunc(list, func(a, b contracts.StreetShift) int { return b.StartsAt.Compare(a.StartsAt) })
	return list, nil
}

// edgesIn finds a stretch in what may be an earlier version of its network: by name, or else by its edges' ids.
func edgesIn(g *roads.Graph, stretch *contracts.Stretch, ids []string) []roads.Edge {
	edges, err := streets.Edges(g, stretch)
	for i := 0; err != nil && i < len(ids); i++ {
		if e, found := g.FindEdge(ids[i]); found {
			edges = append(edges, e)
		}
	}
	return edges
}

// describeWork fills in what a shift did on some edges. It may play the shift on, so s must be a copy.
func (e *Engine) describeWork(ctx context.Context, s *shift, edges []roads.Edge, day *contracts.StreetShift) error {
	scp, g := s.SCP(), s.SCP().Graph()
	var open []roads.Task
	done := map[string]bool{}
	for _, t := range streets.Tasks(g, edges) {
		switch scp.Task(t).Status {
		case dispatch.NoTask:
			continue
		case dispatch.Done:
			done[g.TaskID(t)] = true
		case dispatch.Cancelled:
			day.Cancelled++
		default:
			open = append(open, t)
		}
		day.Tasks++
		for _, service := range scp.Record(t).Services {
			if service.Vehicle != dispatch.Nobody {
				day.Vehicles = append(day.Vehicles, cmp.Or(scp.Vehicle(service.Vehicle).Name, scp.Vehicle(service.Vehicle).ID))
			}
		}
	}
	slices.Sort(day.Vehicles)
	day.Vehicles, day.Done, day.Open = slices.Compact(day.Vehicles), len(done), s.givesWork()
	if err := e.dateServices(ctx, s, done, day); err != nil || len(open) == 0 {
		return err
	}
	for _, edge := range streets.IDs(g, edges) {
		if until, timed := s.closedUntil[edge]; timed && (day.ClosedUntil == nil || until.After(*day.ClosedUntil)) {
			day.ClosedUntil = &until
		}
	}
	day.Unserved = s.unservedOf(open)
	ends := s.header.Request.EndsAt
	reopens := day.ClosedUntil != nil && (ends == nil || day.ClosedUntil.Before(*ends))
	possible := slices.DeleteFunc(open, func(t roads.Task) bool {
		return slices.ContainsFunc(day.Unserved, func(u contracts.Unserved) bool {
			return u.Task == g.TaskID(t) && (u.Reason != contracts.StreetClosed || !reopens)
		})
	})
	if day.Open && s.onClock() && len(possible) > 0 {
		e.expect(ctx, s, possible, day)
	}
	return nil
}

// unservedOf gives the reasons for those of some unfinished tasks that the shift cannot do.
func (s *shift) unservedOf(tasks []roads.Task) (list []contracts.Unserved) {
	all := s.Unserved()
	for _, t := range tasks {
		id := s.SCP().Graph().TaskID(t)
		if i := slices.IndexFunc(all, func(u contracts.Unserved) bool { return u.Task == id }); i >= 0 {
			list = append(list, all[i])
		} else if !s.givesWork() {
			list = append(list, contracts.Unserved{Task: id, Reason: contracts.ShiftEnded})
		}
	}
	return list
}

// expect fills in when the forecast has some tasks done, if it has them all done.
func (e *Engine) expect(ctx context.Context, s *shift, tasks []roads.Task, day *contracts.StreetShift) {
	ctx, cancel := context.WithTimeout(ctx, expectWithin)
	defer cancel()
	doneAt, err := e.forecaster.whenDone(ctx, s, e.timeIn(s), tasks)
	if err != nil {
		e.Logger.Warn("cannot forecast a street", "shift", day.Shift, "error", err)
		return
	}
	var last float64
	for _, t := range tasks {
		at, done := doneAt[t]
		if !done {
			return
		}
		last = max(last, at)
	}
	day.Expected = new(day.StartsAt.Add(s.duration(last)).Truncate(time.Second))
}

// dateServices fills in when some tasks were done. Only the journal has that: the state has the shift's time when
// the report arrived, which is later if the device had buffered it.
func (e *Engine) dateServices(ctx context.Context, s *shift, done map[string]bool, day *contracts.StreetShift) error {
	dates := map[string]time.Time{}
	for after := uint64(0); len(done) > 0 && after < s.version; after += pageSize {
		entries, err := e.Journal.Entries(ctx, s.header.ID, after, pageSize)
		if err != nil {
			return err
		}
		for _, entry := range entries {
			for _, t := range entry.Changes.Tasks {
				if _, dated := dates[t.ID]; t.Status != contracts.TaskDone {
					delete(dates, t.ID)
				} else if done[t.ID] && !dated && entry.Event != nil && entry.Event.Task == t.ID {
					dates[t.ID] = s.dateOfEvent(entry)
				}
			}
		}
	}
	for _, date := range dates {
		if day.FirstDone == nil || date.Before(*day.FirstDone) {
			day.FirstDone = &date
		}
		if day.LastDone == nil || date.After(*day.LastDone) {
			day.LastDone = &date
		}
	}
	return nil
}

func (s *shift) dateOfEvent(e *contracts.Entry) time.Time {
	if !s.onClock() || e.Event.Time == nil {
		return e.At
	}
	return s.header.Request.StartsAt.Add(s.duration(*e.Event.Time)).Round(time.Second)
}
