package xlsx

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Excel's own limits.
const (
	maxRows    = 1 << 20
	maxColumns = 1 << 14
)

var errSparse = errors.New("the sheet is mostly gaps or repeats: copy its table to a new workbook, or save it as CSV")

type sheet struct {
	name string
	// rows has those that are not empty, in order.
	rows  []row
	width int
	// known is the most usual names in any early row.
	known int
	// merged counts the rows that merged cells have covered.
	merged int
}

type row struct {
	number int
	cells  []cell
}

type cell struct {
	column int
	text   string
}

// rawCell is a cell as the XML has it.
type rawCell struct{ kind, style, value, formula string }

func (w *workbook) readSheet(entry sheetEntry, known func(string) bool) (*sheet, error) {
	s := &sheet{name: entry.name}
	var number, column int
	var raw rawCell
	var value strings.Builder
	err := w.scan(entry.part, visitor{
		start: func(e xml.StartElement) error {
			switch e.Name.Local {
			case "row":
				given, _ := strconv.Atoi(attribute(e, "r"))
				number, column = cmp.Or(given, number+1), 0
			case "c":
				given, _ := position(attribute(e, "r"))
				column, raw = cmp.Or(given, column+1), rawCell{kind: attribute(e, "t"), style: attribute(e, "s")}
				value.Reset()
			case "mergeCell":
				return s.fillDown(attribute(e, "ref"))
			}
			return nil
		},
		end: func(name, text string) error {
			switch name {
			case "v", "t":
				value.WriteString(text)
			case "f":
				raw.formula = "=" + text
			case "c":
				raw.value = value.String()
				shown, err := w.text(raw)
				if err != nil {
					return fmt.Errorf("row %d: %w", number, err)
				}
				return s.set(number, column, shown)
			}
			return nil
		},
	})
	for _, r := range s.rows[:min(len(s.rows), headerRows)] {
		count := 0
		for _, c := range r.cells {
			if len(c.text) < 200 && known(strings.TrimSpace(c.text)) {
				count++
			}
		}
		s.known = max(s.known, count)
	}
	return s, err
}

// position reads a reference such as "AB12". What it lacks is 0.
func position(reference string) (column, number int) {
	digits := strings.TrimLeft(reference, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	for _, letter := range reference[:min(len(reference)-len(digits), 4)] {
		column = 26*column + int(letter-'A') + 1
	}
	number, _ = strconv.Atoi(digits)
	return column, number
}

// Excel writes characters that XML cannot hold as _x000D_.
var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func (w *workbook) text(c rawCell) (string, error) {
	switch {
	case c.value == "" && c.kind != "str":
		// A formula that was never calculated is shown, so that it is refused if its value is needed.
		return c.formula, nil
	case c.kind == "s":
		i, err := strconv.Atoi(strings.TrimSpace(c.value))
		if err != nil || i < 0 || i >= len(w.strings) {
			return "", errors.New("the workbook is damaged: a cell's text is missing")
		}
		return w.strings[i], nil
	case c.kind == "b":
		return strings.ToUpper(strconv.FormatBool(c.value == "1" || c.value == "true")), nil
	case c.kind == "" || c.kind == "n":
		return w.number(c), nil
	}
	return c.value, nil
}

func (s *sheet) set(number, column int, text string) error {
	if text == "" {
		return nil
	}
	if n := len(s.rows); n == 0 || s.rows[n-1].number < number {
		s.rows = append(s.rows, row{number: number})
	}
	r := &s.rows[len(s.rows)-1]
	if number < 1 || number > maxRows || column > maxColumns || column < 1 || r.number != number ||
		len(r.cells) > 0 && r.cells[len(r.cells)-1].column >= column {
		return fmt.Errorf("row %d: the workbook is damaged: a cell is out of order or out of range", number)
	}
	r.cells, s.width = append(r.cells, cell{column, text}), max(s.width, column)
	return nil
}

// fillDown copies a merged cell's text to the rows below it that hold anything.
func (s *sheet) fillDown(reference string) error {
	from, to, _ := strings.Cut(reference, ":")
	column, first := position(from)
	_, last := position(to)
	byColumn := func(c cell, column int) int { return c.column - column }
	top, found := slices.BinarySearchFunc(s.rows, first, func(r row, number int) int { return cmp.Compare(r.number, number) })
	if !found {
		return nil
	}
	source, found := slices.BinarySearchFunc(s.rows[top].cells, column, byColumn)
	for i := top + 1; found && i < len(s.rows) && s.rows[i].number <= last; i++ {
		if s.merged++; s.merged > maxRows {
			return errSparse
		}
		if at, taken := slices.BinarySearchFunc(s.rows[i].cells, column, byColumn); !taken {
			s.rows[i].cells = slices.Insert(s.rows[i].cells, at, s.rows[top].cells[source])
		}
	}
	return nil
}

var quoting = strings.NewReplacer(`"`, `""`, "\r\n", " ", "\n", " ", "\r", " ", "\x00", "")

func (s *sheet) csv(limit int) ([]byte, error) {
	var out bytes.Buffer
	line := 1
	for _, r := range s.rows {
		out.WriteString(strings.Repeat("\n", r.number-line))
		column := 1
		for _, c := range r.cells {
			out.WriteString(strings.Repeat(",", c.column-column))
			out.WriteString(quote(c.text))
			if column = c.column; out.Len() > limit {
				return nil, errSparse
			}
		}
		out.WriteString(strings.Repeat(",", s.width-column) + "\n")
		line = r.number + 1
	}
	return out.Bytes(), nil
}

func quote(text string) string {
	if strings.Contains(text, "_x") {
		text = escaped.ReplaceAllStringFunc(text, func(code string) string {
			r, _ := strconv.ParseInt(code[2:6], 16, 32)
			return string(rune(r))
		})
	}
	if strings.ContainsAny(text, ",;|\t\"\r\n\x00[{<") {
		return `"` + quoting.Replace(text) + `"`
	}
	return text
}
