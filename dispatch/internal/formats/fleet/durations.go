package fleet

import (
	"bytes"
	"encoding/json"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/csv"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

var savedAsTime = regexp.MustCompile(`^((?:0?[1-9]|1[01]):\d\d(?::\d\d)?)\s*AM$`)

// Break is a planned break as it was written. Each part is a cost or a duration, or empty.
type Break struct{ Length, Earliest, Latest string }

// durations is the fields that may hold a duration, by role.
func (e *Entry) durations() map[string]*string {
	return map[string]*string{
		"shift_length": &e.ShiftLength, "break_length": &e.Break.Length, "break_earliest": &e.Break.Earliest, "break_latest": &e.Break.Latest,
	}
}

// timeUnit is the unit of time that ends a name, as in "Break (minutes)", or "".
func timeUnit(name string) string {
	_, written := splitHeading(name)
	if unit := value.Unit(written); slices.Contains([]string{"s", "min", "h"}, unit) {
		return unit
	}
	return ""
}

// withUnit gives a plain number the unit of its column's name.
func withUnit(written, name string) string {
	if _, err := strconv.ParseFloat(written, 64); err != nil {
		return written
	}
	return written + timeUnit(name)
}

// readDurations reads a column whose cells are numbers, or durations such as 7h30m, which are passed on as they stand.
func readDurations(sheet *csv.Sheet, column int) ([]string, error) {
	written, plain := make([]string, len(sheet.Rows)), *sheet
	plain.Rows = slices.Clone(sheet.Rows)
	for i, row := range sheet.Rows {
		if cell := row.Cell(column); strings.ContainsAny(cell, "hmsHMS:") || fromTo.MatchString(cell) {
			// A spreadsheet may save 8:00 as a time of day.
			written[i], plain.Rows[i].Cells = savedAsTime.ReplaceAllString(cell, "$1"), nil
		}
	}
	numbers, err := plain.Numbers(column)
	sheet.Guessed = plain.Guessed
	for i, n := range numbers {
		if n.Given {
			written[i] = withUnit(strconv.FormatFloat(n.Value, 'f', -1, 64), sheet.Header[column])
		}
	}
	return written, err
}

// flattenBreak turns a vehicle's "break": {"length": ...} into "break_length" and so on.
func flattenBreak(members map[string]json.RawMessage) error {
	if !bytes.HasPrefix(members["break"], []byte("{")) {
		return nil
	}
	var parts map[string]json.RawMessage
	if err := json.Unmarshal(members["break"], &parts); err != nil {
		return err
	}
	delete(members, "break")
	for name, part := range parts {
		if members["break_"+name] != nil {
			return errors.New("is given twice")
		}
		members["break_"+name] = part
	}
	return nil
}
