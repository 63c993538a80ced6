package dispatch_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/cockroachdb/datadriven"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// TestScenarios plays the scripts in testdata, whose README has the verbs.
func TestScenarios(t *testing.T) {
	datadriven.Walk(t, "testdata/scenarios", func(t *testing.T, path string) {
		var s scenario
		datadriven.RunTest(t, path, s.run)
	})
}

type scenario struct {
	g      *roads.Graph
	shift  *wire.Shift
	policy dispatch.Policy
	// candidates is the last decision, as text.
	candidates string
}

func (s *scenario) run(t *testing.T, d *datadriven.TestData) string {
	a := argsOf(t, d.CmdArgs)
	switch d.Cmd {
	case "network":
		s.g = scenarioNetwork(t, a, d.Input)
		tasks, _ := s.g.Work()
		return fmt.Sprintf("%d tasks, default fleet of %d", tasks, s.g.FleetSize())
	case "open":
		return s.open(t, a, d.Input)
	case "candidates":
		return s.candidates
	case "task":
		return s.task(a.text("id"))
	case "vehicle":
		return s.vehicle(a.text("id"))
	case "deadline":
		return fmt.Sprint(s.shift.SCP().Deadline())
	case "shift":
		return s.summary()
	case "operator":
		return s.transcript(s.shift.Command(scenarioCommand(d.CmdArgs[0].Key, a)))
	}
	apply := s.shift.Apply
	if a.has("late") {
		apply = func(late *contracts.Event) ([]contracts.Instruction, error) { return s.shift.ApplyLate(late, nil) }
	}
	return s.transcript(apply(scenarioEvent(d.Cmd, d.CmdArgs[0].Key, a)))
}

func (s *scenario) open(t *testing.T, a args, input string) string {
	rule, vehicles, _ := strings.Cut(input, "\n")
	doc := &contracts.Policy{Rule: cmp.Or(rule, "CFH"), Options: contracts.Options{
		Collaboration: contracts.Collaboration(a.text("collaboration")), Estimate: contracts.Estimate(a.text("estimate")),
		Nearest: int(a.number("nearest")), DirectOnly: a.has("direct-only"), OnTheWay: a.has("on-the-way"),
	}}
	newPolicy, err := policy.Compile(doc, s.g)
	if err != nil {
		t.Fatal(err)
	}
	fleet := wire.DefaultFleet(s.g, int(a.number("vehicles")))
	if vehicles != "" {
		var specs []contracts.Vehicle
		for id, a := range lines(t, vehicles) {
			specs = append(specs, scenarioVehicle(id, a))
		}
		if fleet, err = wire.Fleet(s.g, specs); err != nil {
			t.Fatal(err)
		}
	}
	asked := scenarioTerms(a)
	if a.has("carry-over") {
		asked.CarryOverFrom, asked.CarriedOver = "last", wire.Undone(s.shift.SCP())
	}
	terms, err := wire.Terms(s.g, asked)
	if err != nil {
		return "refused: " + err.Error()
	}
	s.policy = newPolicy()
	s.shift = wire.Open(dispatch.Config{Graph: s.g, Fleet: fleet, Policy: s, Options: wire.Options(doc.Options), Terms: terms})
	return "ok"
}

// Choose notes the decision, and leaves it to the rule.
func (s *scenario) Choose(d *dispatch.Decision) roads.Arc {
	s.candidates = describeDecision(d)
	return s.policy.Choose(d)
}

func (s *scenario) transcript(out []contracts.Instruction, err error) string {
	if err != nil {
		return "refused: " + err.Error()
	}
	var b strings.Builder
	for _, in := range out {
		fmt.Fprintf(&b, "%s: %s", in.Vehicle, strings.TrimSpace(string(in.Action)+" "+in.Task))
		if in.Duration > 0 {
			fmt.Fprintf(&b, " for %.4g", in.Duration)
		}
		if len(in.Path) > 0 {
			v, _ := s.shift.FindVehicle(in.Vehicle)
			fmt.Fprintf(&b, " | %s", s.g.NodeID(s.shift.SCP().Vehicle(v).Node))
		}
		for _, step := range in.Path {
			arrow, refill := "->", ""
			if step.Serve {
				arrow = "=>"
			}
			if step.Refill {
				refill = "*"
			}
			fmt.Fprintf(&b, " %s %s%s", arrow, step.To, refill)
		}
		b.WriteByte('\n')
	}
	return cmp.Or(b.String(), "no instructions")
}

func (s *scenario) task(id string) string {
	for _, task := range s.shift.Snapshot().Tasks {
		if task.ID != id {
			continue
		}
		text := fmt.Sprintf("%s, served %.4g, remaining %.4g", strings.TrimSpace(string(task.Status)+" "+task.Vehicle), task.Served, task.Remaining)
		if task.Estimated {
			text += ", estimated"
		}
		if task.Skips > 0 {
			text += fmt.Sprintf(", skips %d", task.Skips)
		}
		if task.CarriedOver {
			text += ", carried over"
		}
		return text
	}
	return "untouched"
}

func (s *scenario) vehicle(id string) string {
	i, _ := s.shift.FindVehicle(id)
	v := s.shift.Snapshot().Vehicles[i]
	text := fmt.Sprintf("%s at %s, time %.4g, room %.4g, loads %d", v.Activity, v.Node, v.Time, v.RemainingCapacity, v.Loads)
	if v.Break != "" {
		text += ", break " + string(v.Break)
	}
	return text
}

func (s *scenario) summary() string {
	scp, state := s.shift.SCP(), s.shift.Snapshot()
	books := state.Books
	var b strings.Builder
	fmt.Fprintf(&b, "finished=%v remaining=%d serve=%.4g deadhead=%.4g expected=%.4g\n",
		state.Finished, scp.Unfinished(), books.ServeCost, books.DeadheadCost, books.ExpectedCost)
	fmt.Fprintf(&b, "route_failures=%d partial_serves=%d reassignments=%d refills=%d\n",
		books.RouteFailures, books.PartialServes, books.Reassignments, books.Refills)
	for _, v := range state.Vehicles {
		if v.Silent {
			fmt.Fprintf(&b, "silent %s: %s\n", v.ID, v.Activity)
		}
	}
	for _, u := range s.shift.Unserved() {
		fmt.Fprintf(&b, "unserved %s: %s", u.Task, u.Reason)
		if u.Detail != "" {
			fmt.Fprintf(&b, " (%s)", u.Detail)
		}
		b.WriteByte('\n')
	}
	for _, class := range wire.Classes(scp) {
		if class.Priority != 0 && class.Cleared != nil {
			fmt.Fprintf(&b, "priority %d cleared at %.4g\n", class.Priority, *class.Cleared)
		}
	}
	return b.String()
}
