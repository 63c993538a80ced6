package randomshift

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/check"
)

// Random generates a shift on check.RandomFleet's network, with random options and random incidents of
// every kind.
func Random(seed uint64) (simulator.Setup, *simulator.Sample) {
	return onNetwork(check.RandomFleet(seed), seed)
}

// RandomTurns is Random on a network with turn rules and size limits.
func RandomTurns(seed uint64) (simulator.Setup, *simulator.Sample) {
	return onNetwork(turnNetwork(seed), seed)
}

func onNetwork(n *contracts.Network, seed uint64) (simulator.Setup, *simulator.Sample) {
	g, err := roads.New(n)
	if err != nil {
		panic(err) // the random networks are valid
	}
	rng := rand.New(rand.NewPCG(seed, 0x6472696c6c))
	s := simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 0), Options: dispatch.Options{
		FailureCollaboration: rng.IntN(2) == 0, RefillCollaboration: rng.IntN(3) > 0,
		ActualDemand: rng.IntN(2) == 0, DirectOnly: rng.IntN(6) == 0, StartAfield: seed%2 == 0, Nearest: []int{0, 0, 0, 2}[rng.IntN(4)],
	}}
	sample := simulator.Draw(g, seed, 0)
	if rng.IntN(6) == 0 {
		sample.Travel[rng.IntN(g.Edges())] = math.Inf(1)
	}
	vehicles, at := len(s.Vehicles), 0.0
	var closed []roads.Edge
	for range rng.IntN(16) {
		at += 0.01 + 4*rng.ExpFloat64()
		c := dispatch.Command{
			Type: commandTypes[rng.IntN(len(commandTypes))], Edge: roads.Edge(rng.IntN(g.Edges())),
			Task: roads.Task(rng.IntN(len(g.Jobs()))), Vehicle: dispatch.VehicleIndex(rng.IntN(vehicles)),
		}
		in := simulator.Incident{At: at}
		switch c.Type {
		case dispatch.CloseStreet:
			in.Unannounced, closed = rng.IntN(2) == 0, append(closed, c.Edge)
		case dispatch.ReopenStreet:
			if len(closed) > 0 {
				c.Edge = closed[rng.IntN(len(closed))]
			}
		case dispatch.RemoveVehicle:
			in.Unannounced = rng.IntN(2) == 0
		case dispatch.AddTask:
			c.Demand, c.Priority = float64(rng.IntN(8)), uint8(rng.IntN(3))
			c.DemandSD, in.Demand = contracts.DefaultSpread*c.Demand, 8*rng.Float64()
		case dispatch.AddVehicle:
			vehicles++
			c.Joins = s.Vehicles[rng.IntN(len(s.Vehicles))]
			c.Joins.ID, c.Joins.Start = "v"+strconv.Itoa(vehicles), roads.Node(rng.IntN(g.Nodes()))
		default:
		}
		in.Command = c
		s.Incidents = append(s.Incidents, in)
	}
	return s, sample
}

// commandTypes is the list that incidents are drawn from. Commands that are often refused, or that
// interact with many rules, appear more than once so that they are drawn more often.
var commandTypes = []dispatch.CommandType{
	dispatch.CloseStreet, dispatch.CloseStreet, dispatch.ReopenStreet, dispatch.ReopenStreet,
	dispatch.AddTask, dispatch.AddTask, dispatch.CancelTask, dispatch.CancelTask,
	dispatch.PinTask, dispatch.PinTask, dispatch.PinTask, dispatch.UnpinTask,
	dispatch.AddVehicle, dispatch.RemoveVehicle, dispatch.FlagVehicle, dispatch.ReleaseVehicle,
}
