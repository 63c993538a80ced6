package export

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"time"

	"github.com/arcfleet/arcfleet/simulator/replay/internal/trace"
)

// writeCSV starts with a byte-order mark, without which Excel would garble street names beyond ASCII.
func writeCSV(w io.Writer, rows [][]string) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func amount(x float64) string { return strconv.FormatFloat(math.Round(x*1e6)/1e6, 'f', -1, 64) }

func utc(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(time.RFC3339)
}

// local is a time on the shift's clock, in a form that spreadsheets take for a date. It goes by the offset
// of starts_at and not by its location, which would be the exporting machine's where the two agree.
func local(day *trace.Day, t time.Time) string {
	if t.IsZero() || day.StartsAt == nil {
		return ""
	}
	return t.In(time.FixedZone(day.StartsAt.Zone())).Format(time.DateTime)
}
