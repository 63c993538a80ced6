// Package sheet reads a table as people save it: CSV in any dialect or encoding, or an xlsx workbook.
// It finds the header under any titles, and skips comments and totals.
package sheet

import (
	"fmt"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/csv"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

// Sheet is a table with its Header, its Rows, and the sentences Guessed and Skipped for the user.
// Its methods Numbers and ID read cells, undoing what spreadsheets do to them.
type Sheet = csv.Sheet

// Row is a row's Cells, and its Line in the file or its number in the workbook.
type Row = csv.Row

// Options settles what a file leaves open. Only Known is required.
type Options struct {
	// Known reports whether a heading is one that the caller reads. The header is the early row with
	// the most of them, and of a workbook's sheets the one with the best header is read.
	Known func(heading string) bool
	// Sheet names a workbook's sheet.
	Sheet string
	// Decimal is "." or ",", and Encoding a code page such as "windows-1250".
	Decimal, Encoding string
}

// Read reads a table, which may be compressed. A workbook's times read as 7:30, and its dates as 2026-03-31.
func Read(data []byte, opts Options) (s *Sheet, err error) {
	list := formats.List{Sheet: opts.Sheet, Known: opts.Known}
	if opts.Encoding != "" {
		if list.Encoding, err = text.Lookup(opts.Encoding); err != nil {
			return nil, err
		}
	}
	data, chosen, err := list.Unpack(data)
	if err != nil {
		return nil, err
	}
	content, guessed, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	if s, err = csv.ReadSheet(content, opts.Decimal, opts.Known); err != nil {
		return nil, err
	}
	s.Guessed = slices.Concat(chosen, guessed, s.Guessed)
	return s, nil
}

// ReadFile is Read for a file.
func ReadFile(path string, opts Options) (*Sheet, error) {
	data, err := formats.ReadFile(path)
	if err != nil {
		return nil, err
	}
	s, err := Read(data, opts)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}
