package csv

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// Number is a cell's value.
type Number = value.Number

// Numbers reads a column, one Number for each of Rows; column -1 gives none that is Given.
// The decimal mark is the user's, or else the one that this column shows, or else the others.
func (s *Sheet) Numbers(column int) ([]Number, error) {
	numbers := make([]Number, len(s.Rows))
	if column < 0 {
		return numbers, nil
	}
	name, shown := s.Header[column], s.marks(column)
	if s.decimal == 0 && shown.point.count > 0 && shown.comma.count > 0 {
		return nil, text.Errorf(shown.comma.line, "%s %.40q has a decimal comma, but %.40q on line %d has a decimal point: "+
			"write them alike, and say which with --decimal", name, shown.comma.example, shown.point.example, shown.point.line)
	}
	mark := cmp.Or(s.decimal, shown.mark(), s.usual)
	if e := shown.either; e.count > 0 && s.decimal == 0 && shown.mark() == 0 {
		// Those who separate cells with commas write a decimal point.
		if mark == 0 && (s.separator != ',' || strings.Contains(e.example, ",")) {
			return nil, text.Errorf(e.line, `%s %.40q is ambiguous, as its mark may be decimal or separate thousands: `+
				`give --decimal "." or --decimal ","`, name, e.example)
		}
		e.report(&s.Guessed, fmt.Sprintf("values of %q that could be read two ways were read with the decimal mark %q (--decimal)",
			name, string(cmp.Or(mark, '.'))))
	}
	for i, row := range s.Rows {
		cell := row.Cell(column)
		if value.IsNull(cell) {
			continue
		}
		digits, ok := plain(cell, cmp.Or(mark, '.'))
		v, err := strconv.ParseFloat(digits, 64)
		if !ok && s.decimal != 0 {
			return nil, text.Errorf(row.Line, "%s %.40q is not a number with --decimal %q", name, cell, string(mark))
		}
		if !ok || err != nil {
			return nil, text.Errorf(row.Line, "%s %.40q is not a number", name, cell)
		}
		numbers[i] = Number{Value: v, Given: true}
	}
	return numbers, nil
}

var (
	rounded   = regexp.MustCompile(`^\d([.,]\d{1,5})?E\+\d\d$`)
	zeroCents = regexp.MustCompile(`^(-?\d+)[.,](0|00|0{4,})$`)
)

// ID reads an id, undoing what a spreadsheet does to whole numbers: 12.0 is 12, and 1,200 is 1200.
func (s *Sheet) ID(row Row, column int) (string, error) {
	cell := row.Cell(column)
	if narrow := narrowed(cell); strings.Trim(narrow, "0123456789") == "" {
		return narrow, nil
	}
	if rounded.MatchString(cell) {
		return "", text.Errorf(row.Line, "%s %q is a long id that a spreadsheet has rounded: export the column again as text", s.Header[column], cell)
	}
	if m := zeroCents.FindStringSubmatch(cell); m != nil {
		return m[1], nil
	}
	if mark := cmp.Or(s.decimal, s.usual); mark != 0 && !strings.ContainsAny(cell, "eE+") {
		digits, ok := plain(cell, mark)
		if whole, fraction, _ := strings.Cut(digits, "."); ok && whole != "" && strings.Trim(fraction, "0") == "" {
			return whole, nil
		}
	}
	return cell, nil
}

// evidence is the cells that are numbers only with a decimal point, only with a decimal
// comma, and different numbers with either.
type evidence struct{ point, comma, either tally }

func (e evidence) mark() byte {
	switch {
	case e.point.count > 0 && e.comma.count == 0:
		return '.'
	case e.comma.count > 0 && e.point.count == 0:
		return ','
	}
	return 0
}

func (e *evidence) add(line int, cell string) {
	if !strings.ContainsAny(cell, ".,") {
		return
	}
	_, point := plain(cell, '.')
	_, comma := plain(cell, ',')
	switch {
	case point && comma:
		e.either.add(line, cell)
	case point:
		e.point.add(line, cell)
	case comma:
		e.comma.add(line, cell)
	}
}

func (s *Sheet) marks(column int) (e evidence) {
	for _, row := range s.Rows {
		e.add(row.Line, row.Cell(column))
	}
	return e
}

func (s *Sheet) usualMark() byte {
	var e evidence
	for _, row := range s.Rows {
		for _, cell := range row.Cells {
			e.add(row.Line, cell)
		}
	}
	return e.mark()
}

var (
	spellings = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ")
	// Thousands come in threes, or in India in twos before the last three.
	numberWith = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[-+]?((\d+|[1-9]\d{0,2}([, ]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?|\.\d+)([eE][-+]?\d+)?$`),
		',': regexp.MustCompile(`^[-+]?((\d+|[1-9]\d{0,2}([. ]\d{3})+)(,\d*)?|,\d+)([eE][-+]?\d+)?$`),
	}
	ungroup = map[byte]*strings.Replacer{
		'.': strings.NewReplacer(" ", "", ",", ""),
		',': strings.NewReplacer(" ", "", ".", "", ",", "."),
	}
)

// plain rewrites a number that has the given decimal mark as strconv reads it.
func plain(cell string, mark byte) (string, bool) {
	cell = spellings.Replace(narrowed(strings.TrimPrefix(cell, "'")))
	if !numberWith[mark].MatchString(cell) {
		return "", false
	}
	return ungroup[mark].Replace(cell), true
}

// narrowed makes full-width digits ordinary ones. Folding copies, so ASCII is passed over.
func narrowed(cell string) string {
	if !strings.ContainsFunc(cell, func(r rune) bool { return r > unicode.MaxASCII }) {
		return cell
	}
	return width.Fold.String(cell)
}
