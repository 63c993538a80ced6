package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/deploy/testbed/natsbed"
	"github.com/arcfleet/arcfleet/simulator/town"
)

const tinyStudy = "study towns --json --samples 4 --generations 2 --population 12 "

func newStudyWorkspace(t *testing.T) *workspace {
	w := newWorkspace(t)
	w.check(os.Mkdir(filepath.Join(w.dir, "towns"), 0o755))
	w.check(output.WriteJSON(filepath.Join(w.dir, "towns", "a.json"), town.Generate(1, 12)))
	return w
}

// startUntil starts a command, and returns once a line of its standard error has this text.
func (w *workspace) startUntil(line, text string) (*exec.Cmd, *bytes.Buffer) {
	w.t.Helper()
	cmd, out := w.command(strings.Fields(line)...), &bytes.Buffer{}
	cmd.Stdout = out
	said, err := cmd.StderrPipe()
	w.check(err)
	w.check(cmd.Start())
	w.t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it
	for lines := bufio.NewScanner(said); !strings.Contains(lines.Text(), text); {
		if !lines.Scan() {
			w.t.Fatalf("%s ended without saying %q", line, text)
		}
	}
	return cmd, out
}

func (w *workspace) runsReported(output []byte) int {
	w.t.Helper()
	var summary struct{ Runs int }
	w.check(json.Unmarshal(output, &summary))
	return summary.Runs
}

func TestStudyResumesAndAddsUp(t *testing.T) {
	w := newStudyWorkspace(t)
	w.run(tinyStudy + "--out s --methods gphhc,trained --runs 1")
	cmd, out := w.startUntil(tinyStudy+"--out s --methods gphhc,gphh --runs 2", "1 of 4 runs are stored")
	w.check(cmd.Wait())
	if got := w.runsReported(out.Bytes()); got != 5 {
		t.Errorf("the two studies add up to %d runs, want 5", got)
	}
	page, err := os.ReadFile(filepath.Join(w.dir, "s", "report.html"))
	if got := bytes.Count(page, []byte("<svg")); err != nil || got != 5 {
		t.Errorf("got %d pictures, want convergence, two gains and two drawings: %v", got, err)
	}

	cmd, out = w.startUntil(tinyStudy+"--out s --methods gphh --runs 5000 --workers 1", "[3/5000]")
	w.check(cmd.Process.Signal(os.Interrupt))
	w.check(cmd.Wait())
	stopped := w.runsReported(out.Bytes())
	if again := w.runsReported(w.run(tinyStudy + "--out s --report-only")); stopped < 6 || stopped > 5000 || again != stopped {
		t.Errorf("Ctrl-C reported %d runs, and --report-only %d", stopped, again)
	}
	w.refuses("study towns --out s --report-only", "no finished run of these instances with 500 samples")
	w.refuses("study towns --out s --methods gp", `"gp" is not a method: choose from gphhc`)
}

func TestKilledWorkerAndStudyLoseNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the command many times")
	}
	w, url := newStudyWorkspace(t), natsbed.NATS(t).URL
	const line = tinyStudy + "--population 60 --methods gphhc,ps1-alone --runs 2 --out "
	want := w.run(line + "here")

	first, _ := w.startUntil(line+"there --nats "+url, "wait for arcfleet worker")
	worker, _ := w.startUntil("worker --workers 1 --nats "+url, "msg=started")
	w.check(worker.Process.Kill())
	w.check(first.Process.Kill())

	// A shorter lease spares the test the wait for the killed worker's run.
	conn, err := nats.Connect(url)
	w.check(err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	w.check(err)
	queue, err := js.Consumer(t.Context(), "ARCFLEET_STUDY", "workers")
	w.check(err)
	t.Logf("the killed worker held %d runs", queue.CachedInfo().NumAckPending)
	config := queue.CachedInfo().Config
	config.AckWait = time.Second
	_, err = js.UpdateConsumer(t.Context(), "ARCFLEET_STUDY", config)
	w.check(err)
	w.startUntil("worker --workers 2 --nats "+url, "waiting for runs")
	if got := w.run(line + "there --nats " + url); !bytes.Equal(got, want) {
		t.Errorf("the workers gave\n%s\nand this machine\n%s", got, want)
	}
}
