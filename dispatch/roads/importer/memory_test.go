package importer_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"runtime"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
)

func TestASmallFaultyFileIsRefusedInLittleMemory(t *testing.T) {
	packed := func(content string) string {
		var b bytes.Buffer
		w := gzip.NewWriter(&b)
		_, err := w.Write([]byte(content))
		if err := errors.Join(err, w.Close()); err != nil {
			t.Fatal(err)
		}
		return b.String()
	}
	list := func(name, item string, n int) string {
		return `{"capacity": 1, "` + name + `": [` + strings.Repeat(item+",", n) + item + "]}"
	}
	for name, c := range map[string]struct{ file, want string }{
		"packed empty edges": {packed(list("edges", "{}", 2<<20)), "times larger"},
		"packed blank lines": {packed("from,to,length\n" + strings.Repeat("\n", 6<<20)), "times larger"},
		"empty edges":        {list("edges", "{}", 300_000), "edges[0].id: is required"},
		"empty nodes":        {list("nodes", "{}", 300_000), "nodes[0].id: is required"},
		"empty vehicles":     {list("vehicles", "{}", 300_000), "vehicles[0].id: is required"},
		"numbers for edges":  {list("edges", "0", 300_000), "edges[0]: must be an object"},
		"empty salt streets": {list("E_R", "{}", 300_000), "too little in them"},
		"empty features":     {`{"type": "FeatureCollection", ` + list("features", "{}", 300_000)[1:], "too little in them"},
	} {
		var before, after runtime.MemStats
		data := []byte(c.file)
		runtime.ReadMemStats(&before)
		_, err := importer.Read(data, importer.Options{})
		runtime.ReadMemStats(&after)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", name, err, c.want)
		}
		if taken := after.TotalAlloc - before.TotalAlloc; taken > 8<<20 {
			t.Errorf("%s: refusing it took %d MiB", name, taken>>20)
		}
	}
}
