//go:build unix

package faults

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/deploy/testbed/natsbed"
)

var built struct {
	once      sync.Once
	dir, path string
	err       error
}

func TestMain(m *testing.M) {
	natsbed.ServeIfAsked()
	// These tests mostly wait, so the number of cores is too low a default.
	if err := flag.Set("test.parallel", "16"); err != nil {
		panic(err)
	}
	if flag.Parse(); testing.Short() {
		fmt.Println("skipped under -short: these tests kill real processes")
		return
	}
	built.dir = must(os.MkdirTemp("", "arcfleet-faults"))
	defer os.RemoveAll(built.dir)
	m.Run()
}

// arcfleet is the path of the program under test.
func arcfleet(t *testing.T) string {
	t.Helper()
	if path := os.Getenv("ARCFLEET_TEST_BINARY"); path != "" {
		return path
	}
	root := testbed.Root(t)
	built.once.Do(func() {
		built.path = filepath.Join(built.dir, "arcfleet")
		built.err = testbed.Build(root, built.dir, "./cmd/arcfleet")
	})
	if built.err != nil {
		t.Fatal(built.err)
	}
	return built.path
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
