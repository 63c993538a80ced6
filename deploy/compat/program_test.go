package compat

import (
	"bufio"
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// program is the path of a built arcfleet.
type program string

// build compiles the checkout's command, with testdata/describe.go added to it.
func build(t *testing.T, root string) program {
	root, err := filepath.Abs(root)
	check(t, err)
	describe, err := filepath.Abs("testdata/describe.go")
	check(t, err)
	overlay, err := json.Marshal(struct{ Replace map[string]string }{
		map[string]string{filepath.Join(root, "cmd", "arcfleet", "compat_describe.go"): describe},
	})
	check(t, err)
	dir := t.TempDir()
	overlayFile, binary := filepath.Join(dir, "overlay.json"), filepath.Join(dir, "arcfleet.exe")
	check(t, os.WriteFile(overlayFile, overlay, 0o644))
	output(t, exec.Command("go", "build", "-C", root, "-buildvcs=false", "-ldflags=-s -w", "-overlay", overlayFile, "-o", binary, "./cmd/arcfleet"))
	return program(binary)
}

func output(t *testing.T, cmd *exec.Cmd) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return out
}

// command hides the developer's own ARCFLEET_ variables from the program.
func (p program) command(t *testing.T, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), string(p), args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "ARCFLEET_") })
	return cmd
}

func (p program) run(t *testing.T, args ...string) []byte {
	t.Helper()
	return output(t, p.command(t, args...))
}

// serve runs a dispatcher until the test ends, and returns its URL.
func (p program) serve(t *testing.T) string {
	cmd := p.command(t, "serve", "--listen", "127.0.0.1:0", "--nats-listen", "127.0.0.1:0", "--data", t.TempDir())
	cmd.Stderr = t.Output()
	stdout, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it by then
	line, err := bufio.NewReader(stdout).ReadString('\n')
	url, ok := strings.CutPrefix(line, "HTTP ")
	if !ok {
		t.Fatalf("serve printed %q in place of its address: %v", line, err)
	}
	return strings.TrimSpace(url)
}

func (f facts) addCommands(t *testing.T, p program) {
	for line := range strings.Lines(string(p.run(t, "describe-commands"))) {
		f.add(strings.TrimSpace(line))
	}
}

func decode[T any](t *testing.T, data []byte) T {
	t.Helper()
	var value T
	check(t, json.Unmarshal(data, &value))
	return value
}
