package check_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/simulator/check"
	"github.com/arcfleet/arcfleet/simulator/internal/randomshift"
)

type fault func(*check.Case)

func onEntries(change func(*contracts.Entry)) fault {
	return func(c *check.Case) {
		for i := range c.Transcript {
			change(&c.Transcript[i])
		}
	}
}

func onCommands(kind contracts.CommandType, change func(*contracts.Entry)) fault {
	return onEntries(func(e *contracts.Entry) {
		if e.Command != nil && e.Command.Type == kind {
			change(e)
		}
	})
}

func onFleet(change func(*contracts.Vehicle)) fault {
	return func(c *check.Case) {
		for i := range c.Fleet {
			change(&c.Fleet[i])
		}
	}
}

func onEdges(change func(*contracts.Edge)) fault {
	return func(c *check.Case) {
		for i := range c.Network.Edges {
			change(&c.Network.Edges[i])
		}
	}
}

func tellNobody(e *contracts.Entry) { e.Instructions = nil }

func blame(reason contracts.Reason) fault {
	return func(c *check.Case) {
		for i := range c.Unserved {
			c.Unserved[i].Reason = reason
		}
	}
}

// faults spoil a sound shift: they change its record, or what was asked of it.
var faults = map[string]fault{
	"held by two vehicles": func(c *check.Case) {
		if t := c.Transcript; len(t) > 1 && t[0].Event != nil && t[1].Event != nil {
			t[1].Instructions[0].Action, t[1].Instructions[0].Task, t[1].Instructions[0].Path = t[0].Instructions[0].Action, t[0].Instructions[0].Task, t[0].Instructions[0].Path
		}
	},
	"of a higher class":        onEdges(func(e *contracts.Edge) { e.Priority = (e.Priority + 1) % 3 }),
	"get home in time":         onFleet(func(v *contracts.Vehicle) { v.ShiftLength /= 2 }),
	"given up, but could be":   onFleet(func(v *contracts.Vehicle) { v.ShiftLength = 0 }),
	"though it has a way home": onEntries(func(e *contracts.Entry) { replace(e, contracts.Refill, contracts.StandBy) }),
	"is not told to finish":    onEntries(func(e *contracts.Entry) { replace(e, contracts.Finish, contracts.Continue) }),
	"which is cancelled":       onCommands(contracts.CancelTask, tellNobody),
	"which is pinned to v":     onCommands(contracts.PinTask, tellNobody),
	"stands by with a task": func(c *check.Case) {
		for i, e := range c.Transcript {
			if len(e.Instructions) == 1 && e.Instructions[0].Action == contracts.StandBy && len(c.Unserved) > 0 {
				pin := &contracts.Command{Type: contracts.PinTask, Task: c.Unserved[0].Task, Vehicle: e.Instructions[0].Vehicle}
				c.Transcript = slices.Insert(c.Transcript, i+1, contracts.Entry{Command: pin})
				return
			}
		}
	},
	"which is pinned to it":     onCommands(contracts.PinTask, func(e *contracts.Entry) { e.Command.Vehicle = "v1" }),
	"it could be honoured":      onCommands(contracts.PinTask, func(e *contracts.Entry) { e.Changes.Tasks[0].Pinned = false }),
	"which is closed":           onCommands(contracts.ReopenStreet, func(e *contracts.Entry) { e.Command.Type = contracts.CloseStreet }),
	"where there is no work":    onCommands(contracts.AddTask, func(e *contracts.Entry) { e.Command.Type = contracts.CancelTask }),
	"while out of service":      onCommands(contracts.FlagVehicle, func(e *contracts.Entry) { e.Command.Type = contracts.RemoveVehicle }),
	"is not in the fleet":       onCommands(contracts.AddVehicle, func(e *contracts.Entry) { e.Instructions = []contracts.Instruction{{Vehicle: "v99"}} }),
	"gets no answer":            onEntries(tellNobody),
	"the shift does not end":    onEntries(func(e *contracts.Entry) { e.Changes.Finished = false }),
	"listed as unserved is fal": func(c *check.Case) { c.Unserved = nil },
	"listed as unserved is tru": func(c *check.Case) { c.Unserved = append(c.Unserved, contracts.Unserved{Task: "1"}) },
	"with no final unload":      func(c *check.Case) { c.Network.FinalUnload = true },
	"nor the best refill site": func(c *check.Case) {
		if sites := c.Network.RefillSites; len(sites) > 1 {
			sites[0].Cost += 100
		}
	},
	"by a detour": onEdges(func(e *contracts.Edge) { e.OneWay = e.OneWay && e.BothSides }),
	"serves a cancelled task": func(c *check.Case) {
		for _, e := range slices.Backward(c.Transcript) {
			if e.Command != nil && e.Command.Type == contracts.CancelTask {
				serveAll(c, e.Command.Task, *e.Command.Time)
			}
		}
	},
	"street_closed is not true":   blame(contracts.StreetClosed),
	"unreachable is not true":     blame(contracts.Unreachable),
	"no_way_back is not true":     blame(contracts.NoWayBack),
	"no_vehicle_left is not true": blame(contracts.NoVehicle),
	"no_refill_site is not true":  blame(contracts.NoRefillSite),
	"out_of_time is not true":     blame(contracts.OutOfTime),
}

func replace(e *contracts.Entry, old, with contracts.Action) {
	for i := range e.Instructions {
		if e.Instructions[i].Action == old {
			e.Instructions[i].Action = with
		}
	}
}

func serveAll(c *check.Case, edge string, after float64) {
	for _, r := range c.Solution.Routes {
		for i := range r.Edges {
			if r.Edges[i] == edge && r.Times[i] > after {
				r.Fractions[i] = 1
			}
		}
	}
}

// A fault can be harmless in a shift that does not use its rule, so each is tried until one does.
func TestEveryKindOfFaultIsRejected(t *testing.T) {
	rejects := func(seed uint64, spoil fault, want string) bool {
		s, sample := randomshift.Random(seed)
		c, err := randomshift.Play(s, sample, rule.NewEvaluator(rule.PathScanning()[0]))
		if err == nil {
			err = check.Check(c)
		}
		if err != nil {
			t.Fatalf("seed %d, unspoilt: %v", seed, err)
		}
		spoil(&c)
		err = check.Check(c)
		return err != nil && strings.Contains(err.Error(), want)
	}
	for want, spoil := range faults {
		for seed := uint64(0); !rejects(seed, spoil, want); seed++ {
			if seed == 200 {
				t.Errorf("no shift was rejected with %q", want)
				break
			}
		}
	}
}
