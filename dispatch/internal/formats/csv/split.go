package csv

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

// maxColumns is a spreadsheet's own limit.
const maxColumns = 16384

// splitter cuts text into rows. encoding/csv will not do: it refuses padding around
// quotes, and in its lax mode an unclosed quote swallows rows without a word.
type splitter struct {
	rest      string
	line      int
	separator byte
}

func (s *splitter) row() (Row, error) {
	row := Row{Line: s.line}
	for len(row.Cells) < maxColumns {
		cell, err := s.cell()
		if err != nil {
			return row, err
		}
		if cell != "" || s.separator != ' ' {
			row.Cells = append(row.Cells, norm.NFC.String(strings.ReplaceAll(strings.TrimFunc(cell, isPadding), "\u00a0", " ")))
		}
		if s.rest == "" {
			return row, nil
		}
		end := s.rest[0]
		s.rest = s.rest[1:]
		if end == '\n' {
			s.line++
			return row, nil
		}
	}
	return row, text.Errorf(row.Line, "the row has more than the limit of %d columns", maxColumns)
}

// cell reads up to the next separator or line end.
func (s *splitter) cell() (string, error) {
	s.skipPadding()
	if strings.HasPrefix(s.rest, `="`) {
		s.rest = s.rest[1:] // how exports keep a spreadsheet from reading an id as a number
	}
	if !strings.HasPrefix(s.rest, `"`) {
		end := 0
		for end < len(s.rest) && s.rest[end] != s.separator && s.rest[end] != '\n' {
			end++
		}
		cell := s.rest[:end]
		s.rest = s.rest[end:]
		return cell, nil
	}
	end := 1
	for {
		i := strings.IndexByte(s.rest[end:], '"')
		if i < 0 {
			return "", text.Errorf(s.line, "the quote before %.30q is never closed", s.rest[1:])
		}
		if end += i + 1; !strings.HasPrefix(s.rest[end:], `"`) {
			break
		}
		end++
	}
	cell := s.rest[1 : end-1]
	s.rest = s.rest[end:]
	if s.skipPadding(); s.rest != "" && s.rest[0] != s.separator && s.rest[0] != '\n' {
		return "", text.Errorf(s.line, "text follows the closing quote of %.30q: close the quote, or double those inside the cell", cell)
	}
	s.line += strings.Count(cell, "\n")
	cell = strings.ReplaceAll(cell, `""`, `"`)
	if len(cell) > 2 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) {
		cell = cell[2 : len(cell)-1]
	}
	return cell, nil
}

func (s *splitter) skipPadding() {
	s.rest = strings.TrimLeftFunc(s.rest, func(r rune) bool { return r != rune(s.separator) && r != '\n' && isPadding(r) })
}

func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }
