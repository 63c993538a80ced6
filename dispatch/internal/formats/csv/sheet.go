package csv

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

const (
	// The header is looked for in the first headerLines lines that are not blank, and headerBytes.
	headerLines = 50
	headerBytes = 64 << 10
	maxRows     = 2_000_000
	// blank is what an empty row may hold.
	blank = ",;|\"\t\n "
)

// Sheet is a table with its header found and its cells trimmed.
type Sheet struct {
	Header     []string
	HeaderLine int
	Rows       []Row
	// Guessed and Skipped tell the user, a sentence each.
	Guessed, Skipped []string

	separator byte
	// decimal is the mark that the user gave, and usual the one that the cells agree on; 0 is none.
	decimal, usual byte
}

// Row is a row of data and the line on which it starts.
type Row struct {
	Line  int
	Cells []string
}

// Cell is the text in a column; empty if the column is -1 or the row ends before it.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

var (
	sepLine  = regexp.MustCompile(`(?i)\A\s*"?sep=([^\n"])"?[,;\t ]*\n`)
	totalRow = regexp.MustCompile(`(?i)^((grand |sub)?totals?|sum|summe|gesamt|totaal|totale|i alt):?$`)
)

// ReadSheet reads decoded text. Its header is the early row with the most names that known
// accepts. decimal is the value of --decimal.
func ReadSheet(content []byte, decimal string, known func(name string) bool) (*Sheet, error) {
	if decimal != "" && decimal != "." && decimal != "," {
		return nil, fmt.Errorf(`--decimal %.20q is neither "." nor ","`, decimal)
	}
	all := string(content)
	found := findHeader(all[:min(len(all), headerBytes)], known)
	if found.line == 0 {
		return nil, errors.New("no header row was found: the first row must name the columns")
	}
	rows := splitter{rest: all[found.offset:], line: found.line, separator: found.separator}
	header, err := rows.row()
	if err != nil {
		return nil, err
	}
	s := &Sheet{Header: trimEnd(header.Cells), HeaderLine: header.Line, separator: found.separator}
	if title := strings.Trim(sepLine.ReplaceAllString(all[:found.offset], ""), blank); title != "" {
		title, _, _ = strings.Cut(title, "\n")
		s.Skipped = append(s.Skipped, fmt.Sprintf("the text above the header on line %d: %.60q", header.Line, title))
	}
	if err := s.readRows(rows, len(header.Cells)); err != nil {
		return nil, err
	}
	if decimal != "" {
		s.decimal = decimal[0]
	}
	s.usual = s.usualMark()
	return s, nil
}

func (s *Sheet) readRows(rows splitter, width int) error {
	var remarks, beside, short tally
	for rows.rest != "" {
		row, err := rows.row()
		if err != nil {
			return err
		}
		cells := trimEnd(row.Cells)
		switch {
		case len(cells) == 0:
			continue
		case s.isRemark(cells, rows.rest):
			remarks.add(row.Line, strings.Join(cells, " "))
			continue
		case len(cells) > len(s.Header) && len(row.Cells) > width:
			return text.Errorf(row.Line, "the row has %d cells but the header on line %d has %d: put quotes around any value that holds %q",
				len(cells), s.HeaderLine, len(s.Header), rune(s.separator))
		case len(cells) > len(s.Header):
			beside.add(row.Line, cells[len(cells)-1])
		case len(row.Cells) < len(s.Header):
			short.add(row.Line, cells[0])
		}
		if len(s.Rows) == maxRows {
			return text.Errorf(row.Line, "the table has more than the limit of %d rows", maxRows)
		}
		s.Rows = append(s.Rows, Row{row.Line, slices.Clone(cells)}) // without the room that growing left
	}
	remarks.report(&s.Skipped, "comments, totals and repeated headers")
	beside.report(&s.Skipped, "cells under no column name")
	short.report(&s.Guessed, "rows shorter than the header were taken to end in empty cells")
	return nil
}

// isRemark recognises a repeated header, a comment, a line of prose and a row of totals.
func (s *Sheet) isRemark(cells []string, rest string) bool {
	first := cells[0]
	if totalRow.MatchString(first) {
		// Elsewhere, Total may be the name of a place.
		second := Row{Cells: cells}.Cell(1)
		_, point := plain(second, '.')
		_, comma := plain(second, ',')
		return second == "" || (point || comma) && strings.TrimLeft(rest, blank) == ""
	}
	prose := len(cells) == 1 && len(s.Header) > 2 && strings.Count(first, " ") > 1 &&
		!strings.ContainsAny(first, ",;|\t") && !wktStart.MatchString(first)
	return prose || slices.EqualFunc(cells, s.Header, strings.EqualFold) ||
		strings.HasPrefix(first, "# ") || len(cells) == 1 && (strings.HasPrefix(first, "#") || first == "```")
}

func trimEnd(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// candidate is a row that may be the header, when cut at a separator.
type candidate struct {
	offset, line int
	separator    byte
	// known and named count the cells that are usual names, and those that are not empty.
	known, named int
	// wordy says that no cell is a number, and even that the next row is as wide.
	wordy, even bool
}

func (c candidate) score() int {
	score := 8 * c.known
	if c.wordy && c.known > 0 {
		score += 10
	}
	if c.even && c.named > 1 {
		score += 2
	}
	return score
}

func findHeader(head string, known func(string) bool) candidate {
	separators, start := ",;\t|", 0
	if m := sepLine.FindStringSubmatch(head); m != nil && len(m[1]) == 1 {
		separators, start = m[1], len(m[0])
	}
	best := bestRow(head, start, separators, known)
	if best.named < 2 && start == 0 {
		// Spaces come last, as they would find column names in a title.
		if spaced := bestRow(head, 0, " ", known); spaced.even && spaced.known > max(1, best.known) {
			return spaced
		}
	}
	return best
}

func bestRow(head string, offset int, separators string, known func(string) bool) candidate {
	var best candidate
	line, tried := 1+strings.Count(head[:offset], "\n"), 0
	for content := range strings.Lines(head[offset:]) {
		if strings.Trim(content, blank) != "" {
			for _, separator := range []byte(separators) {
				c := weigh(splitter{head[offset:], line, separator}, known)
				c.offset = offset
				if c.score() > best.score() || c.score() == best.score() && c.line == best.line && c.named > best.named {
					best = c
				}
			}
			if tried++; tried == headerLines {
				break
			}
		}
		offset += len(content)
		line++
	}
	return best
}

func weigh(rows splitter, known func(string) bool) candidate {
	c := candidate{line: rows.line, separator: rows.separator, wordy: true}
	row, err := rows.row()
	if err != nil {
		return candidate{}
	}
	for i, cell := range row.Cells {
		if cell == "" {
			continue
		}
		c.named++
		if _, numeric := plain(cell, '.'); numeric {
			c.wordy = false
		} else if len(cell) < 200 && known(cell) && !slices.Contains(row.Cells[:i], cell) {
			c.known++
		}
	}
	rows.rest = strings.TrimLeft(rows.rest, "\n")
	next, err := rows.row()
	c.even = err == nil && len(next.Cells) == len(row.Cells)
	return c
}

// tally counts like cases, to report them in one sentence with the first as the example.
type tally struct {
	count, line int
	example     string
}

func (t *tally) add(line int, example string) {
	if t.count++; t.count == 1 {
		t.line, t.example = line, example
	}
}

func (t *tally) report(notes *[]string, what string) {
	if t.count > 0 {
		*notes = append(*notes, fmt.Sprintf("%s: %d, such as %.60q on line %d", what, t.count, t.example, t.line))
	}
}
