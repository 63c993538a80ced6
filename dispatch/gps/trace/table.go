package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/csv"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// headings are the usual names of each column, the surest first.
var headings = map[string][]string{
	"time":     {"time", "timestamp", "datetime", "fixtime", "gpstime", "localtime", "timeutc", "utctime", "devicetime", "at", "seconds", "utc", "t"},
	"date":     {"date", "day"},
	"lon":      {"lon", "longitude", "lng", "long", "gpslon", "gpslongitude", "x"},
	"lat":      {"lat", "latitude", "gpslat", "gpslatitude", "y"},
	"heading":  {"heading", "bearing", "course"},
	"accuracy": {"accuracy"},
	"working":  {"working"},
	"vehicle":  {"vehicle", "vehicleid", "vehiclename", "truck", "lorry", "device", "deviceid"},
}

// roleOf is the column that a heading names, or "".
func roleOf(heading string) string {
	for role := range headings {
		if column([]string{heading}, role) >= 0 {
			return role
		}
	}
	return ""
}

// column finds a role in a header, with or without a unit after its name. It is -1 if there is none.
func column(header []string, role string) int {
	for _, name := range headings[role] {
		if i := slices.IndexFunc(header, func(heading string) bool {
			bare, _, _ := strings.Cut(strings.ReplaceAll(heading, "[", "("), "(")
			return value.Key(bare) == name || value.Stem(heading) == name
		}); i >= 0 {
			return i
		}
	}
	return -1
}

func (f *File) readTable(content []byte) error {
	sheet, err := csv.ReadSheet(content, "", func(heading string) bool { return roleOf(heading) != "" })
	if err != nil {
		return err
	}
	for _, role := range []string{"lon", "lat", "time"} {
		if column(sheet.Header, role) < 0 && (role != "time" || column(sheet.Header, "date") < 0) {
			return text.Errorf(sheet.HeaderLine, "no column is named %s: the header needs time, lon and lat, and has %.200q", role, strings.Join(sheet.Header, ", "))
		}
	}
	lons, lonErr := decimals(sheet, "lon")
	lats, latErr := decimals(sheet, "lat")
	bearings, bearingErr := decimals(sheet, "heading")
	accuracies, accuracyErr := decimals(sheet, "accuracy")
	times, timeErr := readTimes(sheet)
	if err := cmp.Or(lonErr, latErr, accuracyErr, timeErr); err != nil {
		return err
	}
	if bearingErr != nil {
		// Some give points of the compass, and the fixes alone are enough.
		bearings = make([]*float64, len(sheet.Rows))
	}
	f.Notes = slices.Concat(f.Notes, sheet.Guessed, sheet.Skipped)
	vehicle, working, skipped := column(sheet.Header, "vehicle"), column(sheet.Header, "working"), 0
	for i, row := range sheet.Rows {
		if lons[i] == nil || lats[i] == nil || *lons[i] == 0 && *lats[i] == 0 || times[i].IsZero() {
			skipped++
			continue
		}
		if err := checkDegrees(*lons[i], *lats[i]); err != nil {
			return text.Errorf(row.Line, "%w", err)
		}
		fix := contracts.Fix{At: times[i], Lon: *lons[i], Lat: *lats[i], Heading: bearings[i], Accuracy: accuracies[i]}
		if on, ok := value.Bool(row.Cell(working)); ok && row.Cell(working) != "" {
			fix.Working = &on
		}
		f.add(row.Cell(vehicle), fix)
	}
	if skipped > 0 {
		f.Notes = append(f.Notes, fmt.Sprintf("%d rows with no position or no time were skipped", skipped))
	}
	return nil
}

// decimals reads a column of numbers that have no thousands, so that a comma can only be a decimal mark.
// An empty cell gives nil.
func decimals(sheet *csv.Sheet, role string) ([]*float64, error) {
	numbers, c := make([]*float64, len(sheet.Rows)), column(sheet.Header, role)
	for i, row := range sheet.Rows {
		if cell := row.Cell(c); !isEmpty(cell) {
			x, ok := parseDecimal(cell)
			if !ok {
				return nil, text.Errorf(row.Line, "%s %.40q is not a number", sheet.Header[c], cell)
			}
			numbers[i] = &x
		}
	}
	return numbers, nil
}

func isEmpty(cell string) bool {
	return slices.Contains([]string{"", "-", "null", "none", "na", "n/a", "#n/a", "nan"}, strings.ToLower(cell))
}
