package engine

import (
	"fmt"
	"maps"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/memory"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// shift is the state that results from applying a journal's entries. It does no I/O.
type shift struct {
	*wire.Shift
	header  *store.Header
	version uint64
	// lastEntry is when the last entry was made, or else when the shift opened.
	lastEntry time.Time
	// resumed is true once the shift has finished and run again.
	resumed bool
	policy  contracts.PolicyVersion
	// activePolicy is the compiled policy, or nil until ensurePolicy gives it to the SCP. Loading does not
	// need it, so a shift can be loaded and switched to another policy even if its own no longer compiles.
	activePolicy *compiled
	compiler     *compiler
	// decider is what the SCP was given for activePolicy, and stop interrupts it. See Engine.interruptibly.
	decider dispatch.Policy
	stop    <-chan struct{}
	// planHeld is true once the memory budget counts the shift's plan.
	planHeld bool
	// closureTables is for how many classes it counts distances with streets closed.
	closureTables int
	// classes are those of the first countedVehicles vehicles. The memory budget counts the shift's searches
	// for each.
	classes         map[sizeClass]bool
	countedVehicles int
	exchanges       map[string]store.Exchange
	// closedUntil has the closed edges that are to reopen at a set time, by id.
	closedUntil map[string]time.Time
	// lastFix is when vehicles' fixes last arrived, as far as the watch for silence has asked.
	lastFix map[string]time.Time
	// fleetChanged is as in store.Progress.
	fleetChanged uint64
	// archived is true once the archive has the header and the network.
	archived bool
	// committed, if not nil, is a second copy of the shift to which only committed entries are applied. See
	// rollBack.
	committed *shift
}

func newShift(h *store.Header, g *roads.Graph, c *compiler) (*shift, error) {
	fleet, err := wire.Fleet(g, h.Fleet)
	if err != nil {
		return nil, err
	}
	terms, err := wire.Terms(g, h.Terms())
	if err != nil {
		return nil, err
	}
	s := &shift{header: h, lastEntry: h.Opened, policy: h.Policy, compiler: c, exchanges: map[string]store.Exchange{}}
	if err := memory.Hold(c.budget, s, shiftBytes(g, fleet), "the shift"); err != nil {
		return nil, err
	}
	s.closedUntil = map[string]time.Time{}
	s.classes, s.countedVehicles = map[sizeClass]bool{{}: true}, len(fleet)
	for _, class := range classesOf(g, fleet) {
		s.classes[class] = true
	}
	if err := c.holdClasses(g, s.classes, nil); err != nil {
		return nil, err
	}
	s.Shift = wire.Open(dispatch.Config{Graph: g, Fleet: fleet, Terms: terms, Options: wire.Options(h.Policy.Document.Options)})
	return s, nil
}

func (s *shift) ensurePolicy() error {
	if err := s.holdJoined(); err != nil {
		return err
	}
	if s.activePolicy == nil {
		p, err := s.compiler.compile(&s.policy, s.SCP().Graph())
		if err == nil {
			err = s.holdPlan()
		}
		if err == nil {
			err = s.compiler.holdClasses(s.SCP().Graph(), s.classes, s.planner(p))
		}
		if err != nil {
			return err
		}
		s.activePolicy, s.decider = p, p.newPolicy()
		s.SCP().SetPolicy(s.decider, wire.Options(s.policy.Document.Options))
	}
	s.countClosures()
	dispatch.StopOn(s.decider, s.stop)
	return nil
}

// decide fills in the instructions and changes of an entry that has only its cause, and applies it to the
// shift. On an error nothing has changed. hindsight is for a late event, and may be nil.
func (s *shift) decide(e *contracts.Entry, hindsight *dispatch.Hindsight) (err error) {
	finished := s.SCP().Finished()
	if e.Policy != nil {
		if finished {
			return conflict("shift", s.header.ID, "has finished")
		}
		if err = s.compiler.admit(e.Policy, s.SCP().Graph(), 0); err == nil {
			_, err = s.compiler.compile(e.Policy, s.SCP().Graph())
		}
		e.Changes = contracts.Changes{Books: s.books()}
	} else if e.Repeated && (e.Late || onlyService(e.Event)) {
		e.Instructions, e.Changes = s.answerAgain(e), contracts.Changes{Books: s.books(), Finished: finished}
	} else if err = s.ensurePolicy(); err == nil {
		if e.Event != nil {
			e.Instructions, err = s.report(e, hindsight)
		} else if err = s.admitJoining(e.Command.Joins); err == nil {
			e.Instructions, err = s.command(e)
			s.countClosures()
		}
		e.Changes = s.Changes()
	}
	if err != nil {
		return err
	}
	e.Version = s.version + 1
	for i := range e.Instructions {
		in := &e.Instructions[i]
		in.Shift, in.Entry, in.Batch = s.header.ID, e.Version, len(e.Instructions)
		in.Seq = s.exchanges[in.Vehicle].InstructionSeq + 1
		if e.Event != nil && !e.Late && e.Event.Vehicle == in.Vehicle {
			in.InReplyTo = e.Event.Seq
		}
	}
	s.track(e, finished)
	return nil
}

// applyEntry applies an entry that was committed earlier, or by another dispatcher.
func (s *shift) applyEntry(e *contracts.Entry) error {
	finished := s.SCP().Finished()
	if err := s.Restore(&e.Changes); err != nil {
		// The error is not wrapped, because a FieldError would blame the request for damage in the journal.
		return fmt.Errorf("entry %d of shift %s is damaged: %s", e.Version, s.header.ID, err.Error())
	}
	s.track(e, finished)
	return s.applyCommitted(e)
}

// track updates the state that the SCP does not hold: the version, the policy and the vehicles' exchanges.
func (s *shift) track(e *contracts.Entry, wasFinished bool) {
	s.version, s.lastEntry = e.Version, e.At
	s.resumed = s.resumed || wasFinished && !s.SCP().Finished()
	s.trackClosures(e)
	if e.Policy != nil {
		s.policy, s.activePolicy = *e.Policy, nil
	}
	if e.Event != nil {
		x := s.exchanges[e.Event.Vehicle]
		if x.Count, x.Heard = e.Count, e.At; !e.Late {
			x.EventSeq = e.Event.Seq
		}
		if e.Press != nil {
			x.Pressed = e.Press
		}
		s.exchanges[e.Event.Vehicle] = x
	}
	if c := e.Command; c != nil && (c.Type == contracts.AddVehicle || c.Type == contracts.SetDevice) {
		s.fleetChanged = e.Version
	}
	if c := e.Command; c != nil && c.Type == contracts.AddVehicle {
		// A vehicle that rejoins keeps its counts, or its device would drop the new instructions as stale.
		x := s.exchanges[c.Joins.ID]
		x.Heard, x.InForce = e.At, nil
		s.exchanges[c.Joins.ID] = x
		s.countedVehicles = 0 // it may have come back with another size
	} else if c != nil && c.Type == contracts.ResumeShift {
		for _, v := range e.Changes.Vehicles {
			x := s.exchanges[v.ID]
			x.Heard = e.At
			s.exchanges[v.ID] = x
		}
	}
	for i := range e.Instructions {
		in := &e.Instructions[i]
		x := s.exchanges[in.Vehicle]
		x.InstructionSeq = in.Seq
		if x.InForce != nil && x.InForce.Action == contracts.StandBy {
			x.Heard = e.At // a vehicle on stand-by need not report, so its silence counts from now
		}
		if in.Action != contracts.Continue {
			x.InForce = in
		}
		s.exchanges[in.Vehicle] = x
	}
}

// snapshotDue reports whether to save a snapshot now. Larger shifts are saved less often, so that the bytes
// written per entry stay about constant. It depends only on the version, so dispatchers need not coordinate.
func (s *shift) snapshotDue() bool {
	const closest = 128
	return s.version%uint64(max(closest, (s.header.Tasks+len(s.header.Fleet))/2)) == 0
}

func (s *shift) snapshot() *store.Snapshot {
	return &store.Snapshot{
		Version: s.version, Policy: s.policy, Changes: s.Snapshot(), Exchanges: s.exchanges, At: s.lastEntry, Resumed: s.resumed,
		ClosedUntil: s.closedUntil, FleetChanged: s.fleetChanged,
	}
}

func (s *shift) resume(from *store.Snapshot) error {
	for state := s; state != nil; state = state.committed {
		maps.Copy(state.exchanges, from.Exchanges)
		maps.Copy(state.closedUntil, from.ClosedUntil)
		state.resumed, state.fleetChanged = from.Resumed, from.FleetChanged
	}
	return s.applyEntry(&contracts.Entry{Version: from.Version, At: from.At, Policy: &from.Policy, Changes: from.Changes})
}

func (s *shift) books() contracts.Books { return contracts.Books(s.SCP().Books()) }

func (s *shift) totalCost() float64 { return s.books().ServeCost + s.books().DeadheadCost }

func (s *shift) givesWork() bool { return !s.SCP().Finished() && !s.books().Ending }

func (s *shift) progress() store.Progress {
	p := s.header.Progress()
	p.Policy, p.TasksRemaining, p.Finished = s.policy.Name, s.SCP().Unfinished(), s.SCP().Finished()
	_, p.Due = s.deadline()
	p.FleetChanged = s.fleetChanged
	for _, until := range s.closedUntil {
		if until.After(p.ClosedUntil) {
			p.ClosedUntil = until
		}
	}
	return p
}

func (s *shift) status() *contracts.Shift {
	r := &s.header.Request
	out := &contracts.Shift{
		StartsAt: r.StartsAt, EndsAt: r.EndsAt, Confidence: r.Confidence, Districts: r.Districts, CarryOverFrom: r.CarryOverFrom,
		ID: s.header.ID, Network: s.header.Request.Network, NotCarriedOver: s.header.NotCarriedOver, Closures: s.closures(),
		Policy: s.policy.Name, PolicyVersion: s.policy.Version, Options: s.policy.Document.Options,
		Status: statusOf(s.SCP().Finished()), TotalCost: s.totalCost(),
		Tasks: s.SCP().Tasks(), TasksRemaining: s.SCP().Unfinished(), RouteFailures: s.books().RouteFailures,
		Entries: s.version, Books: s.books(),
		Vehicles: s.Snapshot().Vehicles, Classes: wire.Classes(s.SCP()), Unserved: s.Unserved(), Forecast: s.forecast(),
	}
	for i := range out.Vehicles {
		out.Vehicles[i].Path = nil
	}
	return out
}

func statusOf(finished bool) contracts.ShiftStatus {
	if finished {
		return contracts.ShiftFinished
	}
	return contracts.ShiftRunning
}

// forecast returns nil if the policy is a rule, or if the planner has not made a plan yet.
func (s *shift) forecast() *contracts.Forecast {
	if s.policy.Document.Lookahead == nil || s.ensurePolicy() != nil {
		return nil
	}
	return wire.Forecast(s.SCP())
}

func (s *shift) planOf(vehicle string) (*contracts.VehiclePlan, error) {
	v, known := s.FindVehicle(vehicle)
	if !known {
		return nil, missing("vehicle", vehicle, "is not a vehicle of the shift")
	}
	if s.policy.Document.Lookahead == nil {
		return nil, missing("shift", s.header.ID, "has no plan: its policy is a rule")
	}
	f := s.forecast()
	if f == nil {
		return nil, missing("shift", s.header.ID, "has no plan yet: the planner's first decision makes it")
	}
	plan := &contracts.VehiclePlan{Vehicle: vehicle, Tasks: []contracts.Pass{}}
	if g, arc := s.SCP().Graph(), s.SCP().Vehicle(v).Holds; arc != roads.None {
		plan.Current = g.TaskID(g.TaskOf(arc))
	}
	for _, trip := range f.Trips {
		if trip.Vehicle == vehicle {
			plan.Tasks = append(plan.Tasks, trip.Tasks...)
		}
	}
	return plan, nil
}
