// Package randomshift tests that a policy obeys the fleet's rules. It generates seeded shifts with
// incidents such as closures and breakdowns, plays them, and passes their routes and transcripts to
// the independent checker in simulator/check.
package randomshift

import (
	"errors"
	"fmt"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/check"
)

// Run plays the Random shift of a seed with a policy, and returns the first rule broken.
func Run(seed uint64, newPolicy func(*roads.Graph) dispatch.Policy) error {
	return run(Random, seed, newPolicy)
}

// RunTurns is Run for the RandomTurns shift of a seed.
func RunTurns(seed uint64, newPolicy func(*roads.Graph) dispatch.Policy) error {
	return run(RandomTurns, seed, newPolicy)
}

func run(generate func(uint64) (simulator.Setup, *simulator.Sample), seed uint64, newPolicy func(*roads.Graph) dispatch.Policy) error {
	s, sample := generate(seed)
	c, err := Play(s, sample, newPolicy(s.Graph))
	if err == nil {
		err = check.Check(c)
	}
	if err != nil {
		return fmt.Errorf("seed %d: %w", seed, err)
	}
	return nil
}

// Play plays a shift, and returns it in the form that the checker takes.
func Play(s simulator.Setup, sample *simulator.Sample, p dispatch.Policy) (check.Case, error) {
	return newRecorder(s, p).play(s, sample)
}

func newRecorder(s simulator.Setup, p dispatch.Policy) *recorder {
	return &recorder{g: s.Graph, shift: wire.Open(s.ShiftConfig(p)), fleet: slices.Clone(s.Vehicles)}
}

func (r *recorder) play(s simulator.Setup, sample *simulator.Sample) (check.Case, error) {
	g, fleet := s.Graph, simulator.NewFleet(s.FleetConfig(true))
	_, err := fleet.Play(r, sample)
	c := check.Case{
		Network: g.Network(), Fleet: wire.EncodeFleet(g, s.Vehicles...), Solution: *fleet.Solution(),
		Demand: map[string]float64{}, TravelCost: map[string]float64{},
		Unserved: r.shift.Unserved(), Transcript: r.entries, OnTheWay: s.Options.OnTheWay,
	}
	for t, demand := range sample.Demand {
		c.Demand[g.TaskID(roads.Task(t))] = demand
	}
	for e, cost := range sample.Travel {
		c.TravelCost[g.EdgeID(roads.Edge(e))] = cost
	}
	announced := 0
	for _, in := range s.Incidents {
		if !in.Unannounced {
			if announced++; announced > len(r.accepted) || !r.accepted[announced-1] {
				continue
			}
		}
		switch cmd := in.Command; cmd.Type {
		case dispatch.CloseStreet, dispatch.ReopenStreet:
			c.Closures = append(c.Closures, check.Closure{Edge: g.EdgeID(cmd.Edge), At: in.At, Closed: cmd.Type == dispatch.CloseStreet})
		case dispatch.AddTask:
			c.Added = append(c.Added, check.Added{Task: g.TaskID(cmd.Task), At: in.At, Demand: in.Demand})
		default:
		}
	}
	return c, err
}

// recorder is a dispatcher that keeps a transcript.
type recorder struct {
	g       *roads.Graph
	shift   *wire.Shift
	fleet   []dispatch.Vehicle
	entries []contracts.Entry
	// accepted records, for each command in order, whether the shift accepted it.
	accepted []bool
}

// entriesPerTask bounds the transcript, so that a shift that never ends fails instead of hanging. A
// shift that makes progress needs far fewer entries.
const entriesPerTask = 500

func (r *recorder) Apply(e *dispatch.Event) ([]dispatch.Instruction, error) {
	if len(r.entries) > entriesPerTask*len(r.g.Jobs()) {
		return nil, errors.New("the shift does not end")
	}
	event := wire.EncodeEvent(r.g, r.fleet[e.Vehicle].ID, e)
	event.Seq = uint64(len(r.entries) + 1)
	apply := r.shift.Apply
	if e.Late {
		apply = func(late *contracts.Event) ([]contracts.Instruction, error) { return r.shift.ApplyLate(late, nil) }
	}
	out, err := apply(&event)
	if err != nil {
		return nil, err
	}
	return r.record(contracts.Entry{Event: &event, Late: e.Late, Instructions: out})
}

func (r *recorder) Command(c *dispatch.Command) ([]dispatch.Instruction, error) {
	command := wire.EncodeCommand(r.g, r.fleet, c)
	out, err := r.shift.Command(&command)
	r.accepted = append(r.accepted, err == nil)
	if err != nil {
		return nil, &dispatch.Refusal{Field: "command", Cause: err.Error()}
	}
	if c.Type == dispatch.AddVehicle {
		r.fleet = append(r.fleet, c.Joins)
	}
	return r.record(contracts.Entry{Command: &command, Instructions: out})
}

func (r *recorder) record(entry contracts.Entry) (out []dispatch.Instruction, err error) {
	entry.Changes = r.shift.Changes()
	r.entries = append(r.entries, entry)
	out = make([]dispatch.Instruction, len(entry.Instructions))
	for i := range out {
		v, _ := r.shift.FindVehicle(entry.Instructions[i].Vehicle)
		if out[i], err = wire.DecodeInstruction(r.g, v, &entry.Instructions[i]); err != nil {
			return nil, err
		}
	}
	return out, nil
}
