package rounds

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/arcfleet/arcfleet/dispatch/sheet"
)

// entry is a row of a spreadsheet of rounds.
type entry struct {
	line                    int
	round, street, from, to string
	order                   float64
}

// The headings of each column, the likeliest first, as key writes them.
var (
	roundHeadings  = []string{"vehicle", "lorry", "truck", "gritter", "crew", "round", "route", "run"}
	streetHeadings = []string{"edge", "task", "segment", "street", "road", "onstreet", "name"}
	fromHeadings   = []string{"from", "fromstreet", "between", "start"}
	toHeadings     = []string{"to", "tostreet", "and", "end"}
	orderHeadings  = []string{"order", "sequence", "seq", "stop", "step", "position", "no"}
	dayHeadings    = []string{"day", "weekday", "collectionday"}
)

// key is a heading or a name without its case, spaces and punctuation.
func key(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

// isHeading accepts "Round", "Round no." and "round_id" alike.
func isHeading(heading, word string) bool {
	rest, ok := strings.CutPrefix(key(heading), word)
	return ok && slices.Contains([]string{"", "id", "name", "no", "number"}, rest)
}

func knownHeading(heading string) bool {
	all := slices.Concat(roundHeadings, streetHeadings, fromHeadings, toHeadings, orderHeadings, dayHeadings)
	return slices.ContainsFunc(all, func(word string) bool { return isHeading(heading, word) })
}

// columns lists the columns that have one of some headings, the likeliest first.
func columns(s *sheet.Sheet, words []string) (found []int) {
	for _, word := range words {
		for i, heading := range s.Header {
			if isHeading(heading, word) {
				found = append(found, i)
			}
		}
	}
	return found
}

// column is the likeliest of columns, or -1.
func column(s *sheet.Sheet, words []string) int { return append(columns(s, words), -1)[0] }

// entriesOf reads the rows of one day, in the order of the rounds. A sheet that names no vehicle is the round of unnamed.
func entriesOf(s *sheet.Sheet, day, unnamed string) ([]entry, error) {
	streets := columns(s, streetHeadings)
	if len(streets) == 0 {
		return nil, fmt.Errorf(`no column is headed "street" or "edge", as rounds need, or "lon" and "lat", as a trace does. The headings are: %.200s`, strings.Join(s.Header, ", "))
	}
	orderAt, roundAt, dayAt := column(s, orderHeadings), column(s, roundHeadings), column(s, dayHeadings)
	fromAt, toAt := column(s, fromHeadings), column(s, toHeadings)
	orders, err := s.Numbers(orderAt)
	if err != nil {
		return nil, err
	}
	var entries []entry
	var days []string
	e, rowDay := entry{round: unnamed}, ""
	for i, row := range s.Rows {
		// People write a vehicle or a day once, beside its first street.
		e.round, rowDay = cmp.Or(row.Cell(roundAt), e.round), cmp.Or(row.Cell(dayAt), rowDay)
		e.line, e.street, e.from, e.to = row.Line, "", row.Cell(fromAt), row.Cell(toAt)
		for _, at := range streets {
			e.street = cmp.Or(e.street, row.Cell(at))
		}
		if orders[i].Given {
			e.order = orders[i].Value
		}
		if rowDay != "" && !slices.ContainsFunc(days, func(d string) bool { return key(d) == key(rowDay) }) {
			days = append(days, rowDay)
		}
		if e.street != "" && (day == "" || key(day) == key(rowDay)) {
			entries = append(entries, e)
		}
	}
	switch {
	case day == "" && len(days) > 1:
		return nil, fmt.Errorf("it has the rounds of several days. Choose one with --day: %.200s", strings.Join(days, ", "))
	case day != "" && len(days) == 0:
		return nil, errors.New(`--day: no column is headed "day"`)
	case day != "" && len(entries) == 0:
		return nil, fmt.Errorf("--day: it has no round for %.40q, only for %.200s", day, strings.Join(days, ", "))
	case len(entries) == 0:
		return nil, errors.New("it lists no street")
	}
	first := map[string]int{}
	for _, e := range slices.Backward(entries) {
		first[key(e.round)] = e.line
	}
	slices.SortStableFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(first[key(a.round)], first[key(b.round)]), cmp.Compare(a.order, b.order))
	})
	return entries, nil
}
