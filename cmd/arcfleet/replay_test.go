package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/arcfleet/arcfleet/cmd/internal/report"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator/replay"
)

func init() {
	// journal FILE [OLD NEW]... writes the committed journal, with some text replaced.
	scriptCommands["journal"] = func(ts *testscript.TestScript, _ bool, args []string) {
		text, err := os.ReadFile("../../simulator/replay/testdata/journal-1.jsonl")
		ts.Check(err)
		ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.NewReplacer(args[1:]...).Replace(string(text))), 0o600))
	}
}

func TestRecordReplayAndLearn(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the command many times")
	}
	w := newWorkspace(t)
	url, stop := w.listen("serve --listen 127.0.0.1:0 --nats-listen 127.0.0.1:0")
	defer stop()
	w.env = append(w.env, "ARCFLEET_SERVER="+url)
	w.run("town --out town.json --size 20")
	var mon report.Simulated
	w.check(json.Unmarshal(w.run("simulate town.json --policy ps5 --shift mon --json"), &mon))
	w.run("simulate town.json --policy ps1 --shift tue --seed 2")
	w.run("export mon --out days")
	w.run("export tue --out days")
	w.refuses("export wed", `"wed"`)

	if out := string(w.run("replay days/mon.jsonl --speed 1e6")); !strings.Contains(out, "instructions are as recorded") {
		t.Errorf("replay printed %q", out)
	}
	w.refuses("replay days/mon.jsonl --shift tue", `shift "tue" already exists`)
	text, err := os.ReadFile(filepath.Join(w.dir, "days", "mon.jsonl"))
	w.check(err)
	w.check(os.WriteFile(filepath.Join(w.dir, "odd.jsonl"), []byte(strings.Replace(string(text), `"rule":"`, `"rule":"0 - `, 1)), 0o600))
	w.refuses("replay odd.jsonl", "v1 is now told: serve")
	var differing replay.Comparison
	out, err := w.command("replay", "odd.jsonl", "--json").Output()
	if w.check(json.Unmarshal(out, &differing)); err == nil || len(differing.Differences) == 0 {
		t.Errorf("under another rule, the replay ends with %v and prints %s", err, out)
	}

	var answer replay.Answer
	w.check(json.Unmarshal(w.run("replay days/mon.jsonl --policy ps5 --json"), &answer))
	if math.Abs(answer.Cost/mon.Cost-1) > 1e-6 {
		t.Errorf("the day cost %v, and under its own policy %v", mon.Cost, answer.Cost)
	}

	// The second is what a shell makes of days/*.jsonl.
	train := "train town.json --out winter.json --generations 1 --population 8 --history "
	said := string(w.run(train + "days --fitted fitted.json --publish " + url))
	var doc contracts.Policy
	var fitted struct{ Fingerprint string }
	w.check(json.Unmarshal(w.run(train+"days/tue.jsonl days/mon.jsonl --json"), &doc))
	w.check(json.Unmarshal(w.run("inspect fitted.json --json"), &fitted))
	if on := doc.Training.Networks[0].Fingerprint; on != fitted.Fingerprint || !strings.Contains(said, on) || strings.Contains(string(text), on) {
		t.Errorf("trained on %s, wrote %s, and said:\n%s", on, fitted.Fingerprint, said)
	}
	w.run("replay days/mon.jsonl --policy winter@1")
}
