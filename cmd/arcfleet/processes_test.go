package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/cmd/internal/report"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/deploy/testbed"
)

// workspace is a folder outside the checkout in which the real command runs.
type workspace struct {
	t   *testing.T
	dir string
	env []string
}

func newWorkspace(t *testing.T) *workspace {
	return &workspace{t: t, dir: t.TempDir(), env: []string{"GORACE=atexit_sleep_ms=0"}}
}

// command finds arcfleet on the path that TestMain sets.
func (w *workspace) command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(w.t.Context(), "arcfleet", args...)
	// The developer's own settings would point the command at their dispatcher, or at the folder of outside data.
	inherited := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "ARCFLEET_") })
	cmd.Dir, cmd.Env = w.dir, slices.Concat(inherited, w.env)
	return cmd
}

func (w *workspace) check(err error) {
	w.t.Helper()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		w.t.Fatalf("%v: %s", err, exit.Stderr)
	} else if err != nil {
		w.t.Fatal(err)
	}
}

func (w *workspace) run(line string) []byte {
	w.t.Helper()
	out, err := w.command(strings.Fields(line)...).Output()
	w.check(err)
	return out
}

func (w *workspace) refuses(line, message string) {
	w.t.Helper()
	if out, err := w.command(strings.Fields(line)...).CombinedOutput(); err == nil || !bytes.Contains(out, []byte(message)) {
		w.t.Errorf("%s: got %v and %q, want a failure with %q", line, err, out, message)
	}
}

var printedURL = regexp.MustCompile(`https?://127\.0\.0\.1:\d+`)

// listen starts a command, and returns the first URL that it prints. Stop interrupts it,
// and requires a clean end.
func (w *workspace) listen(line string) (url string, stop func()) {
	w.t.Helper()
	cmd := w.command(strings.Fields(line)...)
	output, err := cmd.StdoutPipe()
	w.check(err)
	cmd.Stderr = cmd.Stdout
	w.check(cmd.Start())
	w.t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it, if stop has not
	var said strings.Builder
	for lines := bufio.NewScanner(io.TeeReader(output, &said)); url == ""; url = printedURL.FindString(lines.Text()) {
		if !lines.Scan() {
			w.t.Fatalf("%s ended early: %s", line, &said)
		}
	}
	return url, func() {
		w.check(cmd.Process.Signal(os.Interrupt))
		w.check(cmd.Wait())
	}
}

// simulate requires the live shift to cost what evaluate's first sample does.
func (w *workspace) simulate(url, flags, liveFlags string) report.Simulated {
	w.t.Helper()
	var got report.Simulated
	var want struct {
		MeanCost float64 `json:"mean_cost"`
	}
	w.check(json.Unmarshal(w.run("simulate town.json --json "+flags+" "+liveFlags), &got))
	w.check(json.Unmarshal(w.run("evaluate town.json --json --samples 1 --server "+url+" "+flags), &want))
	if got.Cost != want.MeanCost || math.Abs(got.Shift.TotalCost-got.Cost) > 1e-6 || got.Shift.Status != contracts.ShiftFinished {
		w.t.Errorf("%s: the fleet spent %v, evaluate says %v, and the shift is %s at %v", flags, got.Cost, want.MeanCost, got.Shift.Status, got.Shift.TotalCost)
	}
	return got
}

func TestServeTrainAndSimulateAsSeparateProcesses(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the command many times")
	}
	w := newWorkspace(t)
	url, stop := w.listen("serve --listen 127.0.0.1:0 --nats-listen 127.0.0.1:0 --redis " + testbed.Redis(t).URL)
	w.env = append(w.env, "ARCFLEET_SERVER="+url)
	w.run("town --out town.json --size 30")
	w.run("train town.json --out winter.json --generations 2 --population 16 --publish " + url)

	got := w.simulate(url, "--policy winter --seed 4", "--shift mon --routes routes.json")
	if got.Shift.Policy != "winter" || got.Shift.PolicyVersion != 1 || got.Shift.TasksRemaining != 0 {
		t.Errorf("got %+v, want all done under winter@1", got.Shift)
	}
	var routes contracts.Solution
	data, err := os.ReadFile(filepath.Join(w.dir, "routes.json"))
	w.check(errors.Join(err, json.Unmarshal(data, &routes)))
	if routes.Cost != got.Cost || len(routes.Routes) != len(got.Shift.Vehicles) {
		t.Errorf("routes.json has %d routes that cost %v, want %d and %v", len(routes.Routes), routes.Cost, len(got.Shift.Vehicles), got.Cost)
	}

	w.simulate(url, "--policy ps5", "--speed 1e6")
	w.simulate(url, "--policy CFH+CTD --vehicles 3", "")
	w.simulate(url, "--policy winter.json", "")
	got = w.simulate(url, "--policy winter@1 --collaboration none --estimate actual", "")
	if o := got.Shift.Options; o.Collaboration != contracts.CollaborateNone || o.Estimate != contracts.EstimateActual {
		t.Errorf("the flags did not reach the shift: %+v", o)
	}
	// Neither the simulations nor the same document again make a new version.
	if out := string(w.run("publish winter.json")); out != "Published winter@1\n" {
		t.Errorf("publish printed %q", out)
	}
	w.refuses("simulate town.json --policy ps1 --shift mon", `shift "mon" already exists and is finished`)
	w.refuses("simulate town.json --policy summer", `unknown policy "summer"`)
	w.refuses("simulate town.json --policy ps1 --nats "+testbed.FreeAddr(t), "cannot reach NATS at 127.0.0.1")
	stop()
	w.refuses("publish winter.json", "cannot reach the dispatcher at "+url)
}

func TestDemoKeepsServingAndLeavesNothing(t *testing.T) {
	w, temp := newWorkspace(t), t.TempDir()
	w.env = append(w.env, "TMPDIR="+temp)
	w.run("town --out town.json --size 12")
	url, stop := w.listen("demo town.json")
	c, err := client.New(url)
	w.check(err)
	shift, err := c.Shift(t.Context(), "demo")
	w.check(err)
	if shift.Status != contracts.ShiftFinished || shift.PolicyVersion != 1 {
		t.Errorf("got %+v, want a shift finished under a published policy", shift)
	}
	stop()
	if left, err := os.ReadDir(temp); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}
