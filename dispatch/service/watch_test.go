package service

import (
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/dispatch/service/internal/bus"
)

func TestTheReportingWindowLeavesOutAbsencesAndBacklogs(t *testing.T) {
	var h windowTracker
	for _, step := range []struct {
		what        string
		now         int64
		backlog     bus.Backlog
		from, until int64
	}{
		{"the start", 1, bus.Backlog{}, 1, 1},
		{"all done", 2, bus.Backlog{Last: 5, Done: 5}, 1, 2},
		{"behind", 3, bus.Backlog{Last: 9, Done: 5}, 1, 2},
		{"still behind", 4, bus.Backlog{Last: 20, Done: 8}, 1, 2},
		{"busy, but done with what had come by 3", 5, bus.Backlog{Last: 30, Done: 9}, 1, 3},
		{"caught up", 6, bus.Backlog{Last: 30, Done: 30}, 1, 6},
		{"suspended", 60, bus.Backlog{Last: 30, Done: 30}, 60, 60},
		{"reconnected", 61, bus.Backlog{Last: 30, Done: 30, Reconnects: 1}, 61, 61},
		{"the stream made anew", 62, bus.Backlog{Last: 1, Reconnects: 1}, 62, 62},
	} {
		h.observe(time.Unix(step.now, 0), step.backlog, 3*time.Second)
		if h.From.Unix() != step.from || h.Until.Unix() != step.until {
			t.Errorf("%s: heard from %d until %d, want %d and %d", step.what, h.From.Unix(), h.Until.Unix(), step.from, step.until)
		}
	}
}
