package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/cmd/internal/policies"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func TestInterruptedTrainingWritesTheBestSoFar(t *testing.T) {
	network, out := filepath.Join(t.TempDir(), "town.json"), filepath.Join(t.TempDir(), "policy.json")
	if err := output.WriteJSON(network, town.Generate(1, 12)); err != nil {
		t.Fatal(err)
	}
	// TestMain put the command on the path.
	cmd := exec.CommandContext(t.Context(), "arcfleet", "train", network, "--out", out, "--population", "20", "--generations", "100000")
	pipe, err := cmd.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	stderr := bufio.NewReader(pipe)
	if line, err := stderr.ReadString('\n'); !strings.HasPrefix(line, "generation 1/") {
		t.Fatalf("the first line is %q, %v", line, err)
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	rest, _ := io.ReadAll(stderr)
	if err := cmd.Wait(); err != nil || !strings.Contains(string(rest), "stopped after") {
		t.Fatalf("%v: %s", err, rest)
	}
	doc, err := policies.Resolve(out)
	if err != nil {
		t.Fatal(err)
	}
	if done := doc.Training.GenerationsDone; done < 1 || done >= doc.Training.Parameters.Generations {
		t.Errorf("%d generations were done", done)
	}
}

func TestTrainingInterruptedAtTheStartLeavesTheOldPolicy(t *testing.T) {
	network, out := filepath.Join(t.TempDir(), "town.json"), filepath.Join(t.TempDir(), "policy.json")
	const good = `{"rule": "CFH - CTD"}`
	if err := errors.Join(output.WriteJSON(network, town.Generate(1, 300)), os.WriteFile(out, []byte(good), 0o600)); err != nil {
		t.Fatal(err)
	}
	// The first generation takes minutes, and the result must be the same wherever in it the run is stopped.
	for _, after := range []time.Duration{0, 500 * time.Millisecond} {
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(after, cancel)
		cmd := trainCommand()
		cmd.SetArgs([]string{network, "--out", out, "--paper", "--population", "20000"})
		cmd.SetOut(io.Discard)
		cmd.SetErr(io.Discard)
		err := cmd.ExecuteContext(ctx)
		if kept, _ := os.ReadFile(out); err == nil || !strings.Contains(err.Error(), "was not written") || string(kept) != good {
			t.Errorf("stopped after %v: %v, and the file holds %.80s", after, err, kept)
		}
	}
}
