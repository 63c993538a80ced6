package compat

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// addOutputs runs every command that prints JSON, and then reads the dispatcher's metrics.
// Only rules decide here, so that a change to the planner cannot hide an optional field.
func (f facts) addOutputs(t *testing.T, p program, inputs string) {
	work, server := t.TempDir(), p.serve(t)
	folders := strings.NewReplacer("$IN", inputs, "$OUT", work, "$SERVER", server)
	for _, c := range []struct{ name, args string }{
		{"version", "version --json"},
		{"inspect", "inspect $IN/village.network.json --json"},
		{"import", "import $IN/village.network.json --out $OUT/imported.json --json"},
		{"evaluate", "evaluate $IN/village.network.json --policy ps5 --samples 2 --incidents $IN/incidents.json --json"},
		{"train", "train $IN/town.network.json --out $OUT/trained.json --generations 1 --population 16 --json"},
		{"study", "study $IN/town.network.json --out $OUT/study --methods ps1,ps5 --runs 1 --samples 2 --json"},
		{"publish", "publish $IN/rule.policy.json --name rule --server $SERVER --json"},
		{"simulate", "simulate $IN/village.network.json --policy rule --shift mon --incidents $IN/incidents.json --server $SERVER --json"},
		{"simulate --shifts", "simulate $IN/village.network.json --policy ps1 --shifts 2 --server $SERVER --json"},
		{"export --format geojson", "export mon --format geojson --server $SERVER"},
		{"", "export mon --out $OUT/mon.jsonl --server $SERVER"},
		{"replay", "replay $OUT/mon.jsonl --server $SERVER --json"},
		{"replay --policy", "replay $OUT/mon.jsonl --policy ps1 --json"},
	} {
		args := strings.Fields(c.args)
		for i := range args {
			args[i] = folders.Replace(args[i])
		}
		if out := p.run(t, args...); c.name != "" {
			f.addJSON(t, "output "+c.name+" ", out)
		}
	}
	networks, err := filepath.Glob(filepath.Join(inputs, "*.network.json"))
	check(t, err)
	for _, network := range networks {
		// Stored policies and journals know their network by its fingerprint.
		f.add("fingerprint", filepath.Base(network), decode[struct{ Fingerprint string }](t, p.run(t, "inspect", network, "--json")).Fingerprint)
	}
	// Some gauges appear only while a shift runs.
	request(t, http.MethodPut, server+"/v1/networks/town", readFile(t, inputs, "town.network.json"))
	request(t, http.MethodPut, server+"/v1/shifts/running", []byte(`{"network": "town", "policy": "ps5"}`))
	f.addMetrics(string(request(t, http.MethodGet, server+"/metrics", nil)))
}

// addJSON notes the path and the kind of every value in a document.
func (f facts) addJSON(t *testing.T, path string, value json.RawMessage) {
	switch bytes.TrimSpace(value)[0] {
	case '{':
		for name, field := range decode[map[string]json.RawMessage](t, value) {
			f.addJSON(t, path+"."+name, field)
		}
	case '[':
		f.add(path, "array")
		for _, element := range decode[[]json.RawMessage](t, value) {
			f.addJSON(t, path+"[]", element)
		}
	case '"':
		f.add(path, "string")
	case 't', 'f':
		f.add(path, "boolean")
	case 'n':
		f.add(path, "null")
	default:
		f.add(path, "number")
	}
}

var (
	metricType   = regexp.MustCompile(`(?m)^# TYPE (arcfleet_\w+) (\w+)$`)
	metricSample = regexp.MustCompile(`(?m)^(arcfleet_\w+)\{(.*)\}`)
	metricLabel  = regexp.MustCompile(`(\w+)="`)
)

func (f facts) addMetrics(page string) {
	for _, m := range metricType.FindAllStringSubmatch(page, -1) {
		f.add("metric", m[1], m[2])
	}
	for _, m := range metricSample.FindAllStringSubmatch(page, -1) {
		for _, label := range metricLabel.FindAllStringSubmatch(m[2], -1) {
			f.add("metric", m[1], "label", label[1])
		}
	}
}

func request(t *testing.T, method, url string, body []byte) []byte {
	t.Helper()
	r, err := http.NewRequestWithContext(t.Context(), method, url, bytes.NewReader(body))
	check(t, err)
	r.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(r)
	check(t, err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	check(t, err)
	if response.StatusCode >= http.StatusMultipleChoices {
		t.Fatalf("%s %s: %s\n%s", method, url, response.Status, answer)
	}
	return answer
}
