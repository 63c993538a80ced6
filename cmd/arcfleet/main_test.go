package main

import (
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"arcfleet": main})
}

// scriptCommands are the scripts' own verbs. Other test files may add to them in init.
var scriptCommands = map[string]func(ts *testscript.TestScript, negated bool, args []string){
	// town FILE writes a small generated network.
	"town": func(ts *testscript.TestScript, _ bool, args []string) {
		ts.Check(output.WriteJSON(ts.MkAbs(args[0]), town.Generate(1, 20)))
	},
}

// TestScripts runs the real command through each of testdata/*.txtar. $ADDR and $ADDR2
// are free loopback addresses.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata",
		Cmds: scriptCommands,
		Setup: func(env *testscript.Env) error {
			env.Setenv("ADDR", testbed.FreeAddr(t))
			env.Setenv("ADDR2", testbed.FreeAddr(t))
			env.Setenv("HOME", filepath.Join(env.WorkDir, "home"))
			// The race detector otherwise sleeps for a second at every exit.
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
	})
}
