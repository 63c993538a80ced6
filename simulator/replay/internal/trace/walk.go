package trace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// walker follows a journal by its recorded changes, so it asks no policy.
type walker struct {
	*Day
	shift   *wire.Shift
	drivers []driver
	// searches are by class of vehicle, and under nil is one that ignores turns and limits.
	searches map[*roads.Places]*roads.Search
	// current is each task's latest service, if it has one.
	current []*Service
	events  int
	// heard is the shift's time at the last event.
	heard float64
	// weighed is the loads for which a weighbridge gave a total.
	weighed map[load]bool
}

// Walk checks a journal against its network, and says what happened in it.
func Walk(shift string, network *contracts.Network, o *contracts.Opening, entries []contracts.Entry) (*Day, error) {
	w, err := open(shift, network, o)
	if err != nil {
		return nil, err
	}
	for i := range entries {
		if entries[i].Version != uint64(i+1) {
			return nil, fmt.Errorf("entry %d stands where entry %d should: the journal has a gap, or is out of order", entries[i].Version, i+1)
		}
		if err := w.follow(&entries[i]); err != nil {
			return nil, fmt.Errorf("entry %d: %w", i+1, err)
		}
	}
	w.close()
	return w.Day, nil
}

func open(shift string, network *contracts.Network, o *contracts.Opening) (*walker, error) {
	g, err := roads.New(network)
	if err != nil {
		return nil, fmt.Errorf("the network: %w", err)
	}
	request := contracts.ShiftRequest{Network: o.Network, Policy: o.Policy, Vehicles: o.Vehicles}
	if err := cmp.Or(contracts.CheckID("shift", shift), request.Validate(), o.Document.Validate()); err != nil {
		return nil, fmt.Errorf("the opening: %w", err)
	}
	fleet, err := wire.Fleet(g, o.Vehicles)
	if err != nil {
		return nil, fmt.Errorf("the opening: %w", err)
	}
	terms, err := wire.Terms(g, o.Terms)
	if err != nil {
		return nil, fmt.Errorf("the opening: %w", err)
	}
	w := &walker{
		Day:      &Day{Shift: shift, Graph: g, Fleet: fleet, Terms: terms},
		shift:    wire.Open(dispatch.Config{Graph: g, Fleet: fleet, Terms: terms}),
		searches: map[*roads.Places]*roads.Search{}, current: make([]*Service, len(g.Jobs())), weighed: map[load]bool{},
	}
	if o.Terms != nil {
		w.StartsAt = o.Terms.StartsAt
	}
	w.End = w.shift.SCP()
	w.Policies = []Policy{{PolicyVersion: contracts.PolicyVersion{Name: o.Policy, Version: o.PolicyVersion, Document: o.Document}}}
	for t := range roads.Task(len(g.Jobs())) {
		if task := w.End.Task(t); task.Status != dispatch.NoTask {
			w.begin(t, task.Demand).CarriedOver = task.CarriedOver
		}
	}
	w.enrol()
	return w, nil
}

// enrol takes note of the vehicles that the shift has gained.
func (w *walker) enrol() {
	for i := len(w.Vehicles); i < w.End.Vehicles(); i++ {
		v := w.End.Vehicle(dispatch.VehicleIndex(i))
		w.Vehicles = append(w.Vehicles, Vehicle{Vehicle: v.Vehicle})
		w.drivers = append(w.drivers, driver{node: v.Start, time: v.Time, costKnown: true})
	}
}

func (w *walker) follow(e *contracts.Entry) (err error) {
	switch {
	case e.Event != nil:
		err = w.event(e)
	case e.Command != nil:
		err = w.command(e)
	case e.Policy != nil:
		w.Policies, err = append(w.Policies, Policy{*e.Policy, w.events}), e.Policy.Document.Validate()
	default:
		err = errors.New("has no event, command or policy")
	}
	if err != nil {
		return err
	}
	w.noteTasks(e)
	w.noteBreaks(e)
	for i := range e.Instructions {
		if err := w.instruct(&e.Instructions[i]); err != nil {
			return err
		}
	}
	return nil
}

// restore first checks what the SCP takes for granted in its own store, as anyone can edit a file.
func (w *walker) restore(c contracts.Changes) error {
	for i := range c.Vehicles {
		if err := contracts.CheckID("vehicle", c.Vehicles[i].ID); err != nil {
			return err
		}
	}
	for _, t := range c.Tasks {
		if t.ID == "" || t.Vehicle == "" && t.Status == contracts.TaskPinned {
			return contracts.Invalid("tasks", "a task needs its id, and a pinned one its vehicle")
		}
	}
	for _, r := range c.Records {
		if r.Task == "" || slices.ContainsFunc(r.Skips, func(s contracts.Skip) bool { return s.Vehicle == "" }) {
			return contracts.Invalid("records", "a record needs its task, and a skip its vehicle")
		}
	}
	for _, edges := range [][]string{c.Closed, c.Reopened} {
		for _, id := range edges {
			if id == "" {
				return contracts.Invalid("closed", "a street needs its id")
			}
		}
	}
	c.Plan = nil
	err := w.shift.Restore(&c)
	w.enrol()
	return err
}

func (w *walker) command(e *contracts.Entry) error {
	commands, err := w.shift.DecodeCommands(e.ResolvedCommand())
	if err == nil {
		err = w.restore(e.Changes)
	}
	for i := 0; err == nil && i < len(commands); i++ {
		err = w.noteCommand(e, commands[i])
	}
	return err
}

func (w *walker) noteCommand(e *contracts.Entry, c dispatch.Command) error {
	switch c.Type {
	case dispatch.OfferWork:
		return nil // the dispatcher sent it to itself
	case dispatch.SetDevice:
		return nil // it changes nothing on the road
	case dispatch.CorrectService:
		return w.correct(&c)
	case dispatch.RejoinVehicle:
		v, d := w.End.Vehicle(c.Vehicle), &w.drivers[c.Vehicle]
		*d = driver{node: v.Node, cost: v.Cost, time: v.Time, resting: d.resting}
	default:
	}
	h := Happening{Command: c, Time: e.Changes.Books.Time}
	h.AfterEvent = w.events > 0 && h.Time <= w.heard
	if c.Type == dispatch.AddTask {
		h.Service = w.begin(c.Task, c.Demand)
		h.Service.Added = true
	}
	if c.Type == dispatch.AddVehicle && w.Vehicles[len(w.Vehicles)-1].ID != c.Joins.ID {
		return contracts.Invalid("changes", "lack the vehicle that joins")
	}
	w.Happenings = append(w.Happenings, h)
	return nil
}

// report is an event's ids as indices.
type report struct {
	*contracts.Event
	vehicle dispatch.VehicleIndex
	node    roads.Node
	edge    roads.Edge
	// arrival is the arc by which it reached node, or None if it did not say.
	arrival roads.Arc
	// task is the one that it names, or None. service is that task's, if the report tells of a pass.
	task    roads.Task
	service *Service
	// amount is what the pass took, as the dispatcher booked it.
	amount    float64
	estimated bool
	// cost and time are in the numbers of the whole shift, and at is When it happened.
	cost, time float64
	at         time.Time
	// unbooked says that the shift had ended, as it does if its last vehicle is taken out.
	// One on the clock, or that was told to end, books reports even then.
	unbooked bool
}

func (w *walker) resolve(e *contracts.Event) (report, error) {
	r := report{Event: e, arrival: roads.None, task: roads.None, unbooked: w.End.Finished() && !w.Terms.Clock && !w.End.Books().Ending}
	var vehicle, node, edge bool
	r.vehicle, vehicle = w.shift.FindVehicle(e.Vehicle)
	r.node, node = w.Graph.FindNode(e.Node)
	r.edge, edge = w.Graph.FindEdge(e.Edge)
	if street, ok := w.Graph.FindEdge(e.ArrivedBy); ok && node {
		r.arrival = w.Graph.ArcInto(street, r.node)
	}
	if t, ok := w.Graph.FindTask(e.Task); ok {
		r.task, r.service = t, w.current[t]
	}
	known := func(found bool, field, id string) error {
		if found || id == "" {
			return nil
		}
		return contracts.Invalid(field, fmt.Sprintf("%.80q is not in the shift", id))
	}
	return r, cmp.Or(e.Validate(), known(vehicle, "vehicle", e.Vehicle), known(node, "node", e.Node),
		known(edge, "edge", e.Edge), known(r.service != nil, "task", e.Task))
}

func (w *walker) event(e *contracts.Entry) error {
	r, err := w.resolve(e.Event)
	if err != nil {
		return err
	}
	wasClosed := r.Type == contracts.EdgeFailure && w.End.Closed(r.edge)
	wasOut, record := w.End.Vehicle(r.vehicle).BrokeDown, w.End.Record(r.task)
	weighs := r.Weighed != nil && *r.Weighed > 0
	if weighs && e.Late {
		w.noteLateWeight(r.vehicle, e.Changes.Records)
	}
	if err := w.restore(e.Changes); err != nil {
		return err
	}
	w.events++
	w.heard = e.Changes.Books.Time
	booked := w.End.Vehicle(r.vehicle)
	r.cost, r.time = booked.Cost, booked.Time
	if r.unbooked {
		r.cost, r.time = e.Count.Base+*cmp.Or(r.Cost, new(r.cost-e.Count.Base)), *cmp.Or(r.Time, &w.heard)
	}
	r.at = w.When(r.time, e.At)
	if weighs && !e.Late {
		w.weighed[load{r.vehicle, booked.Loads - 1}] = true
	}
	if e.Repeated {
		if r.Type == contracts.PartialServe || r.Type == contracts.RouteFailure {
			return nil // it changed nothing
		}
		r.task, r.service = roads.None, nil
	}
	skip := w.noteWork(&r, record)
	if e.Late {
		return nil // the vehicle has moved on since
	}
	w.drive(r).Skip = skip
	h := Happening{Reported: true, Time: r.time}
	switch {
	case r.unbooked:
		return nil
	case wasOut && booked.InService():
		joins := booked.Vehicle
		if joins.Start = r.node; joins.ShiftLength > 0 {
			joins.ShiftLength = max(booked.Since+joins.ShiftLength-r.time, math.SmallestNonzeroFloat64)
		}
		h.Reported, h.Command = false, dispatch.Command{Type: dispatch.RejoinVehicle, Vehicle: r.vehicle, Joins: joins}
	case r.Type == contracts.Breakdown:
		h.Command = dispatch.Command{Type: dispatch.RemoveVehicle, Vehicle: r.vehicle}
	case r.Type == contracts.EdgeFailure && !wasClosed:
		h.Command = dispatch.Command{Type: dispatch.CloseStreet, Edge: r.edge}
	default:
		return nil
	}
	w.Happenings = append(w.Happenings, h)
	return nil
}
