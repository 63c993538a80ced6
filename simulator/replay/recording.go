// Package replay works with recorded shifts: it keeps them in files, exports their routes and
// service records, sends them to a live system, and plays them again under another policy.
package replay

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/export"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/trace"
)

// Recording is a shift's journal, with all that is needed to read it.
type Recording struct {
	header  header
	entries []contracts.Entry
	day     *trace.Day
}

func newRecording(h header, entries []contracts.Entry) (*Recording, error) {
	if h.Opening == nil || h.Network == nil {
		return nil, errors.New("the journal lacks its opening or its network")
	}
	day, err := trace.Walk(h.Shift, h.Network, h.Opening, entries)
	if err != nil {
		return nil, err
	}
	return &Recording{h, entries, day}, nil
}

// Fetch records a shift of a running system, as far as it has come.
func Fetch(ctx context.Context, c *client.Client, shift string) (*Recording, error) {
	h := header{Format: journalFormat, Shift: shift}
	err := reach(ctx, c, func() (err error) {
		h.Network, err = c.ShiftNetwork(ctx, shift)
		return err
	})
	if err != nil {
		return nil, err
	}
	var entries []contracts.Entry
	for more := true; more; {
		var page *contracts.Journal
		err := persist(ctx, func() (err error) {
			page, err = c.Journal(ctx, shift, uint64(len(entries)))
			return err
		})
		if err != nil {
			return nil, err
		}
		if h.Opening == nil {
			h.Opening = page.Opening
		}
		entries, more = append(entries, page.Entries...), len(page.Entries) > 0
	}
	return newRecording(h, entries)
}

// Shift is the recorded shift's id.
func (r *Recording) Shift() string { return r.header.Shift }

// Opened is when the shift was opened.
func (r *Recording) Opened() time.Time { return r.header.Opening.Opened }

// Entries is the length of the journal.
func (r *Recording) Entries() int { return len(r.entries) }

// Finished reports whether the journal reaches the shift's end.
func (r *Recording) Finished() bool { return r.day.End.Finished() }

// Graph is the network that the shift was dispatched on.
func (r *Recording) Graph() *roads.Graph { return r.day.Graph }

// Vehicles is the ids of the fleet, with those that joined.
func (r *Recording) Vehicles() []string {
	ids := make([]string, len(r.day.Vehicles))
	for i := range ids {
		ids[i] = r.day.Vehicles[i].ID
	}
	return ids
}

// VehiclesCalled is the id of the vehicle that has this id, or else the ids of those with this name, in any case.
func (r *Recording) VehiclesCalled(idOrName string) (ids []string) {
	for _, v := range r.day.Vehicles {
		if v.ID == idOrName {
			return []string{v.ID}
		}
		if v.Name != "" && strings.EqualFold(v.Name, strings.TrimSpace(idOrName)) {
			ids = append(ids, v.ID)
		}
	}
	return ids
}

// Demand is what a task was found to hold.
type Demand struct {
	Task   roads.Task
	Amount float64
	// AtLeast marks a task that was left part served, and so held more.
	AtLeast bool
}

// Demands is what was measured of the network's own tasks, after any corrections. Estimates are left out,
// and so are tasks that were added or carried over, which say nothing of a street's usual demand.
func (r *Recording) Demands() (list []Demand) {
	for _, s := range r.day.Services {
		switch {
		case s.Added || s.CarriedOver:
		case s.Exact:
			list = append(list, Demand{Task: s.Task, Amount: s.Demand})
		case s.Measured > 0:
			list = append(list, Demand{Task: s.Task, Amount: s.Measured, AtLeast: true})
		}
	}
	return list
}

// WeighedShares is the finished tasks whose estimates a weighbridge's totals have scaled. Their sum
// is a measurement, but no one of them is.
func (r *Recording) WeighedShares() (list []Demand) {
	for _, s := range r.day.Services {
		if s.InWeighedLoads && s.Status == contracts.TaskDone && !s.Added && !s.CarriedOver {
			list = append(list, Demand{Task: s.Task, Amount: s.Served})
		}
	}
	return list
}

// HasBreaks reports whether any vehicle took a break.
func (r *Recording) HasBreaks() bool {
	return slices.ContainsFunc(r.day.Vehicles, func(v trace.Vehicle) bool {
		return slices.ContainsFunc(v.Legs, func(leg trace.Leg) bool { return leg.Break != nil })
	})
}

// WriteBreaks writes a CSV file with a row for each break.
func (r *Recording) WriteBreaks(w io.Writer) error { return export.Breaks(w, r.day) }

// WriteService writes a CSV file with a row for each task.
func (r *Recording) WriteService(w io.Writer) error { return export.Service(w, r.day) }

// CheckPlaces says why routes cannot be written, if they cannot.
func (r *Recording) CheckPlaces() error {
	if r.header.Network.Coordinates != contracts.LonLat {
		return fmt.Errorf("the network of shift %s has no longitudes and latitudes, which GeoJSON and GPX need", r.Shift())
	}
	return nil
}

// WriteGeoJSON writes the routes of the whole fleet.
func (r *Recording) WriteGeoJSON(w io.Writer) error {
	if err := r.CheckPlaces(); err != nil {
		return err
	}
	return export.GeoJSON(w, r.day)
}

// WriteGPX writes a track for each of the vehicles named.
func (r *Recording) WriteGPX(w io.Writer, vehicles ...string) error {
	if err := r.CheckPlaces(); err != nil {
		return err
	}
	var chosen []trace.Vehicle
	for _, id := range vehicles {
		i := slices.Index(r.Vehicles(), id)
		if i < 0 {
			return fmt.Errorf("%.80q is not a vehicle of shift %s", id, r.Shift())
		}
		chosen = append(chosen, r.day.Vehicles[i])
	}
	return export.GPX(w, r.day, chosen)
}
