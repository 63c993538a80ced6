package output

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func TestANetworkIsWrittenOnlyInAFormThatCanBeRead(t *testing.T) {
	n, path := town.Generate(1, 20), filepath.Join(t.TempDir(), "town.json")
	tooLarge, limit := errors.New("too large"), 0
	readBack := func(document []byte) error {
		if len(document) > limit {
			return tooLarge
		}
		return nil
	}
	if err := writeNetwork(path, n, readBack); !errors.Is(err, tooLarge) {
		t.Fatalf("got %v", err)
	}
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		t.Fatalf("the refused file: %v", err)
	}
	if err := WriteNetwork(path, n); err != nil {
		t.Fatal(err)
	}
	indented, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	limit = len(indented) - 1
	if err := writeNetwork(path, n, readBack); err != nil {
		t.Fatal(err)
	}
	if read, err := importer.ReadFile(path, importer.Options{}); err != nil || read.Network.Fingerprint() != n.Fingerprint() {
		t.Errorf("the compact file is another network: %v", err)
	}
	n.Depot = "nowhere"
	if WriteNetwork(path, n) == nil {
		t.Error("an invalid network was written")
	}
}
