package compat

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

// These tests show that the gate fails on each kind of break, and passes additions.

const sampleSource = `package fleet

import "github.com/arcfleet/arcfleet/internal/options"

const Spread = 0.2

type Options = options.Options

type Vehicle struct {
	ID   string ` + "`json:\"id\"`" + `
	load int
}

func (v Vehicle) Empty() bool { return v.load == 0 }

type Policy interface{ Choose() int }

func Open(name string) {}
`

// sampleAPI writes a small module, with one replacement made in it, and reads it as the gate reads arcfleet.
func sampleAPI(t *testing.T, old, replacement string) (*txtar.Archive, facts) {
	source := "-- go.mod --\nmodule " + module + "\ngo 1.26\n-- fleet/fleet.go --\n" + sampleSource +
		"-- internal/options/options.go --\npackage options\ntype Options struct{ Depot string }\n"
	files, err := txtar.FS(txtar.Parse([]byte(strings.ReplaceAll(source, old, replacement))))
	check(t, err)
	dir := t.TempDir()
	check(t, os.CopyFS(dir, files))
	public, tags := loadPublicPackages(t, dir), facts{}
	tags.addTags(public)
	return declarations(public), tags
}

func TestGoBreaksFailAndAdditionsPass(t *testing.T) {
	before, tags := sampleAPI(t, "", "")
	for _, c := range []struct{ name, old, replacement, want string }{
		{"a new field", "load int", "load int; Name string", ""},
		{"an internal package moves", "internal/options", "internal/moved/options", ""},
		{"a package goes", "fleet/fleet.go", "other/fleet.go", "fleet: removed"},
		{"a new parameter", "name string", "name string, n int", "Open: changed"},
		{"a method goes", "Empty", "empty", "Empty: removed"},
		{"a constant changes", "0.2", "0.25", "Spread: value changed"},
		{"a struct stops being comparable", "load int", "load int; route []int", "comparable"},
		{"an interface grows", "Choose() int", "Choose() int; Reset()", "Reset: added"},
		{"an internal type's field goes", "Depot", "Base", "Depot: removed"},
		{"a JSON name changes", `json:"id"`, `json:"name"`, "Vehicle.ID id"},
	} {
		t.Run(c.name, func(t *testing.T) {
			after, newTags := sampleAPI(t, c.old, c.replacement)
			expect(t, slices.Concat(brokenAPI(t, ".", before, after), lostSince(tags, newTags)), c.want)
		})
	}
}

func lostSince(before, after facts) []string {
	return lostFacts([]byte(strings.Join(before.sorted(), "\n")), after)
}

// expect requires a complaint that contains want, or none at all if want is empty.
func expect(t *testing.T, complaints []string, want string) {
	t.Helper()
	if (want == "") != (len(complaints) == 0) || !strings.Contains(strings.Join(complaints, "\n"), want) {
		t.Errorf("want %q, and the gate says %q", want, complaints)
	}
}

// TestContractBreaksFailAndAdditionsPass edits copies of the real API documents.
func TestContractBreaksFailAndAdditionsPass(t *testing.T) {
	edited := func(t *testing.T, old, replacement string) facts {
		spec, dir := filepath.Join(*root, "contracts", "spec"), t.TempDir()
		for _, name := range []string{"openapi.json", "asyncapi.json"} {
			compact := strings.Join(strings.Fields(string(readFile(t, spec, name))), "")
			check(t, os.WriteFile(filepath.Join(dir, name), []byte(strings.ReplaceAll(compact, old, replacement)), 0o644))
		}
		f := facts{}
		f.addSpecs(t, dir)
		return f
	}
	before := edited(t, "", "")
	for _, c := range []struct{ name, old, replacement, want string }{
		{"a new route", `"paths":{`, `"paths":{"/v1/new":{"get":{}},`, ""},
		{"a new field", `"Event":{"properties":{`, `"Event":{"properties":{"new":{"type":"string"},`, ""},
		{"a new value", `"stand_by"`, `"stand_by","new"`, ""},
		{"a route moves", `/state"`, `/status"`, "route GET /v1/shifts/{shift}/state"},
		{"a parameter goes", `"name":"wait"`, `"name":"block"`, "query wait"},
		{"a field goes", `"in_reply_to"`, `"reply"`, "field Instruction.in_reply_to"},
		{"a field's type changes", `"completed":{"type":"boolean"`, `"completed":{"type":"string"`, "field Event.completed boolean"},
		{"a field becomes required", `"required":["type","vehicle"`, `"required":["cost","type","vehicle"`, "input Event requires"},
		{"a value goes", `"stand_by"`, `"wait"`, "enum Instruction.action stand_by"},
		{"a subject changes", "arcfleet.v1.events", "arcfleet.v2.events", "subject arcfleet.v1.events"},
	} {
		t.Run(c.name, func(t *testing.T) { expect(t, lostSince(before, edited(t, c.old, c.replacement)), c.want) })
	}
}

func TestOutputAndMetricBreaksFailAndAdditionsPass(t *testing.T) {
	read := func(old, replacement string) facts {
		edit, f := strings.NewReplacer(old, replacement), facts{}
		f.addJSON(t, "output ", []byte(edit.Replace(`{"runs": [{"cost": 1}]}`)))
		f.addMetrics(edit.Replace("# TYPE arcfleet_events_total counter\narcfleet_events_total{policy=\"ps5\"} 3\n"))
		return f
	}
	for _, c := range []struct{ old, replacement, want string }{
		{`"cost": 1`, `"cost": 2, "new": true`, ""},
		{`"cost"`, `"price"`, ".runs[].cost"},
		{"1}", `"1"}`, ".runs[].cost number"},
		{"events_total", "reports_total", "metric arcfleet_events_total"},
		{"counter", "gauge", "counter"},
		{"policy=", "rule=", "label policy"},
	} {
		expect(t, lostSince(read("", ""), read(c.old, c.replacement)), c.want)
	}
}

// TestFlagBreaksFailAndAdditionsPass describes testdata/flags.go before and after each change.
func TestFlagBreaksFailAndAdditionsPass(t *testing.T) {
	binary := filepath.Join(t.TempDir(), "flags.exe")
	testdata, err := filepath.Abs("testdata")
	check(t, err)
	output(t, exec.Command("go", "build", "-C", *root, "-o", binary, filepath.Join(testdata, "flags.go"), filepath.Join(testdata, "describe.go")))
	describe := func(change string) facts {
		t.Setenv("CHANGE", change)
		f := facts{}
		f.addCommands(t, program(binary))
		return f
	}
	for change, want := range map[string]string{
		"addition": "", "command": "command arcfleet serve", "name": "--port int", "type": "--port int", "default": `default "80"`,
		"shorthand": "shorthand -p", "variable": "$ARCFLEET_PORT", "required": "requires []",
	} {
		expect(t, lostSince(describe(""), describe(change)), want)
	}
}

func TestChangedCostsFail(t *testing.T) {
	rule, planner := cost{Policy: "rule", Mean: 100}, cost{Policy: "planner", Planner: true, Mean: 100}
	with := func(c cost, mean, unserved float64) []cost {
		c.Mean, c.Unserved = mean, unserved
		return []cost{c}
	}
	expect(t, changedCosts([]cost{rule}, with(rule, 100, 0)), "")
	expect(t, changedCosts([]cost{rule}, with(rule, math.Nextafter(100, 0), 0)), "rule")
	expect(t, changedCosts([]cost{rule}, nil), "not played")
	expect(t, changedCosts([]cost{planner}, with(planner, 99, 0)), "")
	expect(t, changedCosts([]cost{planner}, with(planner, math.Nextafter(100, 101), 0)), "planner")
	expect(t, changedCosts([]cost{planner}, with(planner, 99, 1)), "planner")
}
