package dispatch_test

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/datadriven"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// args is the key=value pairs of one line of a scenario.
type args struct {
	t      *testing.T
	values map[string][]string
}

func argsOf(t *testing.T, list []datadriven.CmdArg) args {
	a := args{t, map[string][]string{}}
	for _, arg := range list {
		a.values[arg.Key] = arg.Vals
	}
	return a
}

func (a args) has(key string) bool {
	_, ok := a.values[key]
	return ok
}

func (a args) text(key string) string { return strings.Join(a.values[key], "") }

func (a args) parse(text string) float64 {
	x, err := strconv.ParseFloat(cmp.Or(text, "0"), 64)
	if err != nil {
		a.t.Fatal(err)
	}
	return x
}

func (a args) number(key string) float64 { return a.parse(a.text(key)) }

func (a args) optional(key string) *float64 {
	if !a.has(key) {
		return nil
	}
	return new(a.number(key))
}

// lines yields each line's first word and the rest.
func lines(t *testing.T, input string) iter.Seq2[string, args] {
	return func(yield func(string, args) bool) {
		for line := range strings.Lines(input) {
			first, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
			_, list, err := datadriven.ParseLine("line " + rest)
			if err != nil {
				t.Fatal(err)
			}
			if !yield(first, argsOf(t, list)) {
				return
			}
		}
	}
}

func scenarioNetwork(t *testing.T, a args, input string) *roads.Graph {
	doc := &contracts.Network{Depot: "a", Capacity: a.number("capacity"), FinalUnload: a.has("final-unload"), CostUnit: a.text("unit")}
	for _, site := range a.values["sites"] {
		node, cost, _ := strings.Cut(site, ":")
		doc.RefillSites = append(doc.RefillSites, contracts.RefillSite{Node: node, Cost: a.parse(cost)})
	}
	nodes := map[string]bool{}
	for id, a := range lines(t, input) {
		if id == "turn" {
			doc.Turns = append(doc.Turns, contracts.Turn{
				From: a.text("from"), Via: a.text("via"), Through: a.values["through"], To: a.text("to"), Cost: a.number("cost"), Banned: a.has("banned"),
			})
			continue
		}
		e := contracts.Edge{
			MaxWeight: a.number("max-weight"), District: a.text("district"),
			ID: id, From: id[:1], To: id[1:2], OneWay: a.has("one-way"), BothSides: a.has("both-sides"),
			Cost: a.number("cost"), ServeCost: a.optional("serve"),
			Required: a.has("demand"), Demand: a.number("demand"), Priority: int(a.number("priority")),
		}
		if a.has("access-weight") {
			e.ExceptForAccess = &contracts.Limits{MaxWeight: a.number("access-weight")}
		}
		nodes[e.From], nodes[e.To] = true, true
		doc.Edges = append(doc.Edges, e)
	}
	for _, id := range slices.Sorted(maps.Keys(nodes)) {
		doc.Nodes = append(doc.Nodes, contracts.Node{ID: id})
	}
	g, err := roads.New(doc)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func scenarioVehicle(id string, a args) contracts.Vehicle {
	v := contracts.Vehicle{
		ID: id, Capacity: a.number("capacity"), Start: a.text("start"), End: a.text("end"), ShiftLength: a.number("length"), Weight: a.number("weight"),
	}
	if b := a.values["break"]; len(b) == 3 {
		v.Break = contracts.Break{Length: a.parse(b[0]), Earliest: a.parse(b[1]), Latest: a.parse(b[2])}
	}
	return v
}

// scenarioTerms takes times to be in minutes.
func scenarioTerms(a args) *contracts.ShiftTerms {
	terms, start := &contracts.ShiftTerms{Confidence: a.number("confidence"), Districts: a.values["districts"], Tasks: a.values["tasks"]}, time.Date(2026, 1, 5, 6, 0, 0, 0, time.UTC)
	if a.has("clock") {
		terms.StartsAt = &start
	}
	if a.has("ends") {
		terms.EndsAt = new(start.Add(time.Duration(a.number("ends")) * time.Minute))
	}
	return terms
}

func scenarioEvent(vehicle, verb string, a args) *contracts.Event {
	return &contracts.Event{
		Vehicle: vehicle, Type: contracts.EventType(verb), Seq: 1, Node: a.text("at"), ArrivedBy: a.text("by"),
		Task: a.text("task"), Edge: a.text("edge"), Served: a.number("served"), ServedNothing: a.text("served") == "0", Completed: a.has("completed"),
		RemainingCapacity: a.optional("left"), RemainingDemand: a.optional("sees"), Cost: a.optional("cost"), Time: a.optional("time"),
		Reason: strings.ReplaceAll(a.text("reason"), "-", " "), Weighed: a.optional("weighed"),
	}
}

func scenarioCommand(verb string, a args) *contracts.Command {
	c := &contracts.Command{
		Type: contracts.CommandType(verb), Edge: a.text("edge"), Task: a.text("task"), Demand: a.optional("demand"),
		Time: a.optional("time"), Served: a.optional("served"), Force: a.has("force"),
	}
	if a.has("done") {
		c.Done = new(a.text("done") == "true")
	}
	if c.Type == contracts.AddVehicle {
		c.Joins = new(scenarioVehicle(a.text("vehicle"), a))
	} else {
		c.Vehicle = a.text("vehicle")
	}
	if a.has("priority") {
		c.Priority = new(int(a.number("priority")))
	}
	return c
}

func describeDecision(d *dispatch.Decision) string {
	g := d.Shift().Graph()
	var rows []string
	for row := range d.Len() {
		if !d.Eligible(row) {
			continue
		}
		line := g.NodeID(g.From(d.Arc(row))) + "=>" + g.NodeID(g.To(d.Arc(row)))
		for term := range dispatch.CR {
			line += fmt.Sprintf(" %s=%.4g", term, d.Column(term)[row])
		}
		rows = append(rows, line)
	}
	slices.Sort(rows)
	line := "all:"
	for term := dispatch.CR; term < dispatch.Terminals; term++ {
		line += fmt.Sprintf(" %s=%.4g", term, d.Scalar(term))
	}
	return strings.Join(append(rows, line), "\n")
}
