package prometheus

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/deploy/testbed"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func read(path string) string { return string(must(os.ReadFile(path))) }

// promtool reads the file first, as go test would otherwise reuse a result after it has changed.
func promtool(t *testing.T, command, file string) {
	t.Helper()
	read(file)
	read("rules.yml")
	args := append(strings.Fields(command), file)
	if out, err := exec.CommandContext(t.Context(), testbed.Need(t, "promtool"), args...).CombinedOutput(); err != nil {
		t.Errorf("promtool %s %s: %v\n%s", command, file, err, out)
	}
}

func TestConfigIsValid(t *testing.T)  { promtool(t, "check config --lint-fatal", "prometheus.yml") }
func TestRecordingRules(t *testing.T) { promtool(t, "test rules", "testdata/recording.yml") }
func TestAlerts(t *testing.T)         { promtool(t, "test rules", "testdata/alerts.yml") }

func TestEveryAlertIsTestedAndExplained(t *testing.T) {
	tests, manual := read("testdata/alerts.yml"), read("../../docs/operator/monitoring.md")
	alerts := regexp.MustCompile(`alert: (\w+)`).FindAllStringSubmatch(read("rules.yml"), -1)
	if len(alerts) == 0 {
		t.Fatal("rules.yml has no alerts")
	}
	for _, alert := range alerts {
		if !strings.Contains(tests, "alertname: "+alert[1]) {
			t.Errorf("%s has no test", alert[1])
		}
		if !strings.Contains(manual, "| `"+alert[1]+"`") {
			t.Errorf("docs/operator/monitoring.md does not say what to do about %s", alert[1])
		}
	}
}
