package service_test

import (
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/dispatch/service"
)

func TestOnlyAFolderThatHasLostItsStateGetsAWarning(t *testing.T) {
	t.Parallel()
	config := embedded(t)
	warns := func() bool {
		var log strings.Builder
		config.Logger = slog.New(slog.NewTextHandler(&log, nil))
		equal(t, must(service.Start(t.Context(), config)).Close(), nil)
		return strings.Contains(log.String(), "has no state file")
	}
	equal(t, warns(), false)
	equal(t, warns(), false)
	equal(t, os.Remove(filepath.Join(config.DataDir, "state.db")), nil)
	equal(t, warns(), true)
}
