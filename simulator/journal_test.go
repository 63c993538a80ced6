package simulator_test

import (
	"encoding/json"
	"math"
	"reflect"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
)

// relay is a dispatcher made of replicas that take turns. Each knows of the others'
// work only from recorded changes, and now and then one starts anew from a snapshot.
type relay struct {
	t        *testing.T
	setup    simulator.Setup
	rule     string
	replicas [2]*wire.Shift
	turn     int
	// heard is every event, in order.
	heard []dispatch.Event
}

func newRelay(t *testing.T, s simulator.Setup, rule string) *relay {
	r := &relay{t: t, setup: s, rule: rule}
	r.replicas = [2]*wire.Shift{r.open(), r.open()}
	return r
}

func (r *relay) open() *wire.Shift {
	s := r.setup
	return wire.Open(s.ShiftConfig(rule(r.t, s.Graph, r.rule)()))
}

func (r *relay) restore(shift *wire.Shift, changes contracts.Changes) {
	var stored contracts.Changes
	data, err := json.Marshal(changes)
	if err == nil {
		err = json.Unmarshal(data, &stored)
	}
	if err == nil {
		err = shift.Restore(&stored)
	}
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *relay) Apply(e *dispatch.Event) ([]dispatch.Instruction, error) {
	r.heard = append(r.heard, *e)
	event := wire.EncodeEvent(r.setup.Graph, r.replicas[0].SCP().Vehicle(e.Vehicle).ID, e)
	if event.Seq = 1; e.Late {
		return r.handOver(r.replicas[0].ApplyLate(&event, nil))
	}
	return r.handOver(r.replicas[0].Apply(&event))
}

func (r *relay) Command(c *dispatch.Command) ([]dispatch.Instruction, error) {
	scp := r.replicas[0].SCP()
	var fleet []dispatch.Vehicle
	for i := range dispatch.VehicleIndex(scp.Vehicles()) {
		fleet = append(fleet, scp.Vehicle(i).Vehicle)
	}
	out, err := r.replicas[0].Command(new(wire.EncodeCommand(r.setup.Graph, fleet, c)))
	if err != nil {
		return nil, &dispatch.Refusal{Cause: err.Error()}
	}
	return r.handOver(out, nil)
}

func (r *relay) handOver(out []contracts.Instruction, err error) ([]dispatch.Instruction, error) {
	if err != nil {
		return nil, err
	}
	from, to := r.replicas[0], r.replicas[1]
	if r.turn++; r.turn%7 == 0 {
		to = r.open()
		r.restore(to, from.Snapshot())
	} else {
		r.restore(to, from.Changes())
	}
	if want, got := from.Snapshot(), to.Snapshot(); !reflect.DeepEqual(want, got) {
		r.t.Fatalf("turn %d (-applied +restored):\n%s", r.turn, cmp.Diff(want, got))
	}
	r.replicas = [2]*wire.Shift{to, from}
	instructions := make([]dispatch.Instruction, len(out))
	for i := range out {
		v, _ := to.FindVehicle(out[i].Vehicle)
		if instructions[i], err = wire.DecodeInstruction(r.setup.Graph, v, &out[i]); err != nil {
			return nil, err
		}
	}
	return instructions, nil
}

func (r *relay) play(sample *simulator.Sample) *contracts.Solution {
	fleet := simulator.NewFleet(r.setup.FleetConfig(true))
	if _, err := fleet.Play(r, sample); err != nil {
		r.t.Fatal(err)
	}
	return fleet.Solution()
}

func TestRecordedChangesCarryTheWholeShift(t *testing.T) {
	for seed := range uint64(80) {
		s := randomSetup(t, seed)
		sample := simulator.Draw(s.Graph, seed, 0)
		if seed%3 == 0 {
			sample.Travel[0] = math.Inf(1)
		}
		r := newRelay(t, s, everyTerminal)
		got := r.play(sample)
		if diff := cmp.Diff(play(t, s, everyTerminal, sample).Fleet().Solution(), got); diff != "" {
			t.Fatalf("seed %d (-one shift +replicas):\n%s", seed, diff)
		}
		if books := r.replicas[0].SCP().Books(); math.Abs(books.ServeCost+books.DeadheadCost-got.Cost) > 1e-6 {
			t.Fatalf("seed %d: the books %+v do not add up to the fleet's %v", seed, books, got.Cost)
		}
	}
}

func TestVehiclesActInOrderOfTimeThenIndex(t *testing.T) {
	s := randomSetup(t, 5)
	s.Vehicles = wire.DefaultFleet(s.Graph, 4)
	r := newRelay(t, s, "ps1")
	r.play(simulator.Draw(s.Graph, 5, 0))
	for i, e := range r.heard[1:] {
		if last := r.heard[i]; e.Time < last.Time || e.Time == 0 && e.Vehicle < last.Vehicle {
			t.Fatalf("vehicle %d at %v came after vehicle %d at %v", e.Vehicle, e.Time, last.Vehicle, last.Time)
		}
	}
}
