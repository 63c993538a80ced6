//go:build unix

package deploy

import (
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"go.yaml.in/yaml/v4"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/deploy/testbed/natsbed"
)

// arcfleet is the path of the built program.
var arcfleet string

func TestMain(m *testing.M) {
	natsbed.ServeIfAsked()
	if flag.Parse(); testing.Short() {
		fmt.Println("skipped under -short: these tests build and run the program")
		return
	}
	dir := must(os.MkdirTemp("", "arcfleet-deploy"))
	defer os.RemoveAll(dir)
	must(0, testbed.Build("..", dir, "./cmd/arcfleet"))
	arcfleet = filepath.Join(dir, "arcfleet")
	m.Run()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func read(file string) string { return string(must(os.ReadFile(file))) }

func readYAML[T any](file string) (document T) {
	must(0, yaml.Unmarshal([]byte(read(file)), &document))
	return document
}

func each(words []string, r *strings.Replacer) (replaced []string) {
	for _, word := range words {
		replaced = append(replaced, r.Replace(word))
	}
	return replaced
}

// run returns what a program printed, once it has ended well.
func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", program, args, err, out)
	}
	return string(out)
}

// imageEnv is the environment that the Dockerfile gives every container.
func imageEnv() (env []string) {
	for line := range strings.Lines(read("Dockerfile")) {
		if pairs, ok := strings.CutPrefix(line, "ENV "); ok {
			env = append(env, strings.Fields(pairs)...)
		}
	}
	return env
}

func serve(t *testing.T, args, env []string) *testbed.Process {
	t.Helper()
	return testbed.Start(t, testbed.Program{Path: arcfleet, Args: args, Env: env, Ready: "\nNATS  "})
}

// get asks a loopback address for a path, under the name that the caller would use.
func get(t *testing.T, addr, host, path string) (status int, body string) {
	request := must(http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+addr+path, nil))
	request.Host = host
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	return response.StatusCode, string(must(io.ReadAll(response.Body)))
}

// worksWithTokensOnly plays a shift with an operator's token, and is refused without one.
func worksWithTokensOnly(t *testing.T, addr, keys string) {
	t.Helper()
	if status, _ := get(t, addr, addr, "/v1/session"); status != http.StatusUnauthorized {
		t.Errorf("a caller without a token got %d", status)
	}
	token := strings.TrimSpace(run(t, arcfleet, "token", "operator", "--keys", keys))
	run(t, arcfleet, "simulate", "../contracts/examples/village.json", "--policy", "ps5", "--shift", "mon", "--server", addr, "--token", token)
	if shift := must(must(client.New(addr, client.WithToken(token))).Shift(t.Context(), "mon")); shift.Status != contracts.ShiftFinished {
		t.Errorf("the shift is %s", shift.Status)
	}
}
