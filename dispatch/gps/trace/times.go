package trace

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/csv"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

const isoDate = "2006-1-2 "

// dateLayouts have "-" for any separator. The last is for a time of day alone.
var dateLayouts = []string{isoDate, "2-1-2006 ", "1-2-2006 ", "2-1-06 ", "1-2-06 ", "2-Jan-2006 ", "2-Jan-06 ", "Jan-2-2006 ", "2-January-2006 ", "January-2-2006 ", ""}

var clockLayouts = []string{
	"15:04:05Z07:00", "15:04:05", "15:04:05Z0700", "15:04:05Z07", "15:04:05 Z07:00", "15:04:05 Z0700", "15:04:05 UTC",
	"15:04", "15:04Z07:00", "3:04:05 PM", "3:04 PM",
}

var (
	separators  = strings.NewReplacer("/", "-", ".", "-", " ", "-", ",", "")
	plainNumber = strings.NewReplacer(",", ".", "−", "-", "°", "")
)

func parseDate(written, layout string) (time.Time, bool) {
	toHour, _, _ := strings.Cut(written, ":")
	if i := strings.LastIndexAny(toHour, "T "); i > 0 && layout != "" {
		written = separators.Replace(strings.TrimSpace(written[:i])) + " " + written[i+1:]
	}
	for _, clock := range clockLayouts {
		if t, err := time.Parse(layout+clock, strings.ToUpper(written)); err == nil {
			if layout == "" {
				t = t.AddDate(1970, 0, 0)
			}
			return t.UTC(), true
		}
	}
	return time.Time{}, false
}

func parseDecimal(cell string) (float64, bool) {
	x, err := strconv.ParseFloat(plainNumber.Replace(cell), 64)
	return x, err == nil && !math.IsInf(x, 0) && !math.IsNaN(x)
}

// readTimes gives each row's time, which is zero if it has none. Where day and month could be either way
// round, the reading that makes the trace shortest wins.
func readTimes(sheet *csv.Sheet) ([]time.Time, error) {
	clock, date := column(sheet.Header, "time"), column(sheet.Header, "date")
	cells := make([]string, len(sheet.Rows))
	for i, row := range sheet.Rows {
		if cells[i] = row.Cell(clock); isEmpty(cells[i]) && clock >= 0 {
			cells[i] = ""
		} else if clock < 0 || strings.Contains(cells[i][:min(len(cells[i]), 3)], ":") {
			cells[i] = strings.TrimSpace(row.Cell(date) + " " + cells[i])
		}
	}
	best, furthest := fromNumbers(cells)
	for _, layout := range dateLayouts {
		times, read := fromDates(cells, layout)
		if read > furthest || read == len(cells) && span(times) < span(best) {
			best, furthest = times, read
		}
	}
	if furthest < len(cells) {
		return nil, text.Errorf(sheet.Rows[furthest].Line, "the time %.40q is not written like the others, as seconds or as a date such as 2026-01-05 06:00:07", cells[furthest])
	}
	return best, nil
}

// fromDates reads cells until one does not fit the layout, and says how many it read.
func fromDates(cells []string, layout string) (times []time.Time, read int) {
	times = make([]time.Time, len(cells))
	var last time.Time
	for i, cell := range cells {
		if cell == "" {
			continue
		}
		t, ok := parseDate(cell, layout)
		if !ok {
			return times, i
		}
		for layout == "" && last.Sub(t) > 12*time.Hour {
			t = t.AddDate(0, 0, 1) // past midnight
		}
		times[i], last = t, t
	}
	return times, len(cells)
}

// fromNumbers reads seconds. Numbers too large for that are milliseconds, and many within one unit are a spreadsheet's days.
func fromNumbers(cells []string) (times []time.Time, read int) {
	numbers, low, high := make([]float64, len(cells)), math.Inf(1), math.Inf(-1)
	for i, cell := range cells {
		x, ok := parseDecimal(cell)
		if cell == "" {
			continue
		} else if !ok || math.Abs(x) > 1e14 {
			return nil, i
		}
		numbers[i], low, high = x, min(low, x), max(high, x)
	}
	const daysTo1970 = 25569
	milliseconds, zero := 1000.0, 0.0
	if high > 1e11 {
		milliseconds = 1
	} else if low > daysTo1970 && high < 3*daysTo1970 && high-low < float64(len(cells))/50 {
		milliseconds, zero = 86_400_000, daysTo1970
	}
	times = make([]time.Time, len(cells))
	for i, x := range numbers {
		if cells[i] != "" {
			times[i] = time.UnixMilli(int64(math.Round((x - zero) * milliseconds))).UTC()
		}
	}
	return times, len(cells)
}

func span(times []time.Time) time.Duration {
	if times = slices.DeleteFunc(slices.Clone(times), time.Time.IsZero); len(times) == 0 {
		return 0
	}
	return slices.MaxFunc(times, time.Time.Compare).Sub(slices.MinFunc(times, time.Time.Compare))
}
