package compat

import (
	"flag"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

var (
	root   = flag.String("root", "../..", "`folder` of the checkout to check or record")
	record = flag.String("record", "", "record the checkout as the release of this `name`, whose inputs folder must exist")
)

const releases = "testdata/releases"

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readFile(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return data
}

// facts is a set of lines, each of which states one thing that a user may rely on. A change
// shows as a lost line, and an addition as a new one, which nothing objects to.
type facts map[string]bool

func (f facts) add(words ...string) { f[strings.Join(words, " ")] = true }

func (f facts) sorted() []string { return slices.Sorted(maps.Keys(f)) }

// lostFacts returns the recorded lines that no longer hold.
func lostFacts(recorded []byte, current facts) []string {
	var lost []string
	for line := range strings.Lines(string(recorded)) {
		if line = strings.TrimSpace(line); !current[line] {
			lost = append(lost, line)
		}
	}
	return lost
}

// checkout is a built copy of arcfleet, with all that can be learnt of it without a release's inputs.
type checkout struct {
	program program
	api     *txtar.Archive
	facts   facts
}

func examine(t *testing.T, root string) checkout {
	c := checkout{program: build(t, root), facts: facts{}}
	packages := loadPublicPackages(t, root)
	c.api = declarations(packages)
	c.facts.addTags(packages)
	c.facts.addCommands(t, c.program)
	c.facts.addSpecs(t, filepath.Join(root, "contracts", "spec"))
	c.facts.addNATSNames(t, root)
	return c
}

// play adds what the program does with a release's inputs.
func (c checkout) play(t *testing.T, release string) (facts, []cost) {
	inputs, err := filepath.Abs(filepath.Join(release, "inputs"))
	check(t, err)
	all := maps.Clone(c.facts)
	all.addOutputs(t, c.program, inputs)
	return all, evaluateAll(t, c.program, inputs)
}

func TestReleases(t *testing.T) {
	c := examine(t, *root)
	if *record != "" {
		c.record(t, filepath.Join(releases, *record))
		return
	}
	names, err := os.ReadDir(releases)
	check(t, err)
	if len(names) == 0 {
		t.Fatal("no release is recorded")
	}
	for _, name := range names {
		t.Run(name.Name(), func(t *testing.T) {
			release := filepath.Join(releases, name.Name())
			current, costs := c.play(t, release)
			for _, change := range brokenAPI(t, *root, txtar.Parse(readFile(t, release, "api.txtar")), c.api) {
				t.Error("Go API:", change)
			}
			for _, line := range lostFacts(readFile(t, release, "interfaces.txt"), current) {
				t.Error("lost or changed:", line)
			}
			recorded := decode[costRecord](t, readFile(t, release, "costs.json"))
			if recorded.Arch != runtime.GOARCH {
				t.Logf("costs are not compared: they were recorded on %s, and %s rounds differently", recorded.Arch, runtime.GOARCH)
				return
			}
			t.Log("every cost is the release's to the last digit:", slices.Equal(recorded.Costs, costs))
			for _, change := range changedCosts(recorded.Costs, costs) {
				t.Error("cost:", change)
			}
		})
	}
}

func (c checkout) record(t *testing.T, release string) {
	if _, err := os.Stat(filepath.Join(release, "api.txtar")); err == nil {
		t.Fatalf("%s is already recorded, and a record is never rewritten", release)
	}
	current, costs := c.play(t, release)
	// This proves that the declarations compile before they are kept.
	if changes := brokenAPI(t, *root, c.api, c.api); len(changes) > 0 {
		t.Fatalf("the API differs from itself: %q", changes)
	}
	write := func(name string, data []byte) { check(t, os.WriteFile(filepath.Join(release, name), data, 0o644)) }
	write("interfaces.txt", []byte(strings.Join(current.sorted(), "\n")+"\n"))
	write("costs.json", costRecord{runtime.GOARCH, costs}.encode(t))
	write("api.txtar", txtar.Format(c.api))
}
