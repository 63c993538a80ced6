package console_test

import (
	"errors"
	"iter"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/live"
	"github.com/arcfleet/arcfleet/simulator/replay"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// system is a real dispatcher, which can be started again at the same address.
type system struct {
	*client.Client
	t      testing.TB
	config service.Config
	server *service.Server
}

func start(t testing.TB, access service.Access, options ...client.Option) *system {
	t.Helper()
	s := &system{t: t, config: service.Config{Listen: testbed.FreeAddr(t), DataDir: t.TempDir(), Scratch: true, Access: access, Export: replay.Export}}
	s.serve()
	t.Cleanup(s.stop)
	s.Client = must(client.New(s.server.URL(), options...))
	return s
}

func (s *system) serve() { s.server = must(service.Start(s.t.Context(), s.config)) }

func (s *system) stop() {
	if err := s.server.Close(); err != nil {
		s.t.Error(err)
	}
}

func (s *system) open(shift, policy string, network *contracts.Network, fleet ...contracts.Vehicle) {
	must(s.PutNetwork(s.t.Context(), "town", network))
	must(s.OpenShift(s.t.Context(), shift, contracts.ShiftRequest{Network: "town", Policy: policy, Vehicles: fleet}))
}

func (s *system) shift(id string) contracts.Shift { return must(s.Shift(s.t.Context(), id)) }

// stepped pauses a simulated fleet after each of its events.
type stepped struct {
	simulator.Dispatcher
	yield func(struct{}) bool
}

var errStopped = errors.New("the test has seen enough")

func (s stepped) Apply(e *dispatch.Event) ([]dispatch.Instruction, error) {
	out, err := s.Dispatcher.Apply(e)
	if err == nil && !s.yield(struct{}{}) {
		return nil, errStopped
	}
	return out, err
}

// play opens a shift and returns a function that drives a simulated fleet through up to n more events.
func (s *system) play(shift, policy string, network *contracts.Network, vehicles int) func(n int) {
	g := must(roads.New(network))
	s.open(shift, policy, network, wire.EncodeFleet(g, wire.DefaultFleet(g, vehicles)...)...)
	return s.drive(shift, network, vehicles)
}

// drive is play for a shift that is already open.
func (s *system) drive(shift string, network *contracts.Network, vehicles int) func(n int) {
	g := must(roads.New(network))
	fleet := wire.DefaultFleet(g, vehicles)
	link := must(s.Connect(s.t.Context()))
	s.t.Cleanup(link.Close)
	d := must(live.Join(s.t.Context(), live.Config{Client: s.Client, Link: link, Shift: shift}, g, fleet))
	s.t.Cleanup(d.Close)
	next, stop := iter.Pull(func(yield func(struct{}) bool) {
		_, err := simulator.NewFleet(simulator.Config{Graph: g, Vehicles: fleet}).Play(stepped{d, yield}, simulator.Draw(g, 1, 0))
		if err != nil && !errors.Is(err, errStopped) {
			s.t.Error(err)
		}
	})
	s.t.Cleanup(stop)
	return func(n int) {
		for range n {
			if _, more := next(); !more {
				return
			}
		}
	}
}
