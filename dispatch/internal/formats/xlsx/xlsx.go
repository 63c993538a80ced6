// Package xlsx turns a sheet of an Excel workbook into CSV, so that one reader of tables serves both.
//
// A row's number is its line. Numbers have a decimal point, times are written 7:30, and dates
// 2026-03-31. A formula gives the value that was saved with it. A cell merged downwards gives its
// value to each of its rows.
package xlsx

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/archive"
)

const (
	workbookPart = "xl/workbook.xml"
	maxSheets    = 1000
	// The header is looked for in the first headerRows rows that are not empty.
	headerRows = 50
)

// Recognise reports whether an archive is a workbook.
func Recognise(z *archive.Zip) bool { return z.Find(workbookPart) != nil }

type workbook struct {
	zip     *archive.Zip
	sheets  []sheetEntry
	strings []string
	// formats has the number format of each cell style.
	formats  []numberFormat
	from1904 bool
	// size is the bytes of XML read so far.
	size int
}

type sheetEntry struct {
	name, part string
	hidden     bool
}

// CSV returns the sheet of that name. With no name it chooses the visible sheet whose header has the most
// names that known accepts, and a note says which if there was a choice.
func CSV(z *archive.Zip, name string, known func(heading string) bool) (content []byte, notes []string, err error) {
	w := &workbook{zip: z}
	if err := w.open(); err != nil {
		return nil, nil, err
	}
	var best *sheet
	var names, filled []string
	for _, entry := range w.sheets {
		names = append(names, entry.name)
		if name == "" && entry.hidden || name != "" && !strings.EqualFold(strings.TrimSpace(entry.name), name) {
			continue
		}
		s, err := w.readSheet(entry, known)
		if err != nil {
			return nil, nil, fmt.Errorf("the sheet %.40q: %w", entry.name, err)
		}
		if len(s.rows) > 0 {
			filled = append(filled, entry.name)
			if best == nil || s.known > best.known {
				best = s
			}
		}
	}
	switch {
	case best == nil && name != "":
		return nil, nil, fmt.Errorf("the workbook has no sheet %.40q with anything in it: its sheets are %.40q", name, names)
	case best == nil:
		return nil, nil, errors.New("the workbook is empty")
	case len(filled) > 1:
		others := slices.DeleteFunc(filled, func(other string) bool { return other == best.name })
		notes = []string{fmt.Sprintf("the sheet %.40q was read, and not %.40q", best.name, others[:min(len(others), 10)])}
	}
	// Cells can repeat one long string, so the text has a limit of its own.
	content, err = best.csv(min(4<<20+4*w.size, archive.MaxBytes))
	return content, notes, err
}

func (w *workbook) open() error {
	parts, stringsPart, stylesPart := map[string]string{}, "xl/sharedStrings.xml", "xl/styles.xml"
	err := w.scan("xl/_rels/workbook.xml.rels", visitor{start: func(e xml.StartElement) error {
		target, absolute := strings.CutPrefix(attribute(e, "Target"), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		switch path.Base(attribute(e, "Type")) {
		case "worksheet":
			parts[attribute(e, "Id")] = target
		case "sharedStrings":
			stringsPart = target
		case "styles":
			stylesPart = target
		}
		return nil
	}})
	if err != nil {
		return err
	}
	err = w.scan(workbookPart, visitor{start: func(e xml.StartElement) error {
		if e.Name.Local == "workbookPr" {
			w.from1904 = w.from1904 || slices.Contains([]string{"1", "true"}, attribute(e, "date1904"))
		}
		if part := parts[attribute(e, "id")]; e.Name.Local == "sheet" && part != "" {
			w.sheets = append(w.sheets, sheetEntry{attribute(e, "name"), part, cmp.Or(attribute(e, "state"), "visible") != "visible"})
		}
		if len(w.sheets) > maxSheets {
			return fmt.Errorf("the workbook has more than the limit of %d sheets", maxSheets)
		}
		return nil
	}})
	if err == nil && w.zip.Find(stringsPart) != nil {
		err = w.readStrings(stringsPart)
	}
	if err == nil && w.zip.Find(stylesPart) != nil {
		err = w.readStyles(stylesPart)
	}
	return err
}

func (w *workbook) readStrings(part string) error {
	var item strings.Builder
	return w.scan(part, visitor{end: func(name, text string) error {
		switch name {
		case "t":
			item.WriteString(text)
		case "si":
			w.strings = append(w.strings, item.String())
			item.Reset()
		}
		return nil
	}})
}

// visitor gets the elements of a part. end has the text since the last tag. Either may be nil.
type visitor struct {
	start func(xml.StartElement) error
	end   func(name, text string) error
}

// scan keeps no stack of elements, so deep nesting costs nothing.
func (w *workbook) scan(part string, v visitor) error {
	file := w.zip.Find(part)
	if file == nil {
		return fmt.Errorf("the workbook is damaged: it lacks %.60q", part)
	}
	content, err := file.Read()
	w.size += len(content)
	tokens := xml.NewDecoder(bytes.NewReader(content))
	var text []byte
	for phonetic := false; err == nil; {
		var token xml.Token
		if token, err = tokens.RawToken(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("the workbook is damaged: %.60q: %w", part, err)
		}
		switch t := token.(type) {
		case xml.CharData:
			text = append(text, t...)
		case xml.StartElement:
			// Japanese text carries its pronunciation, which is no part of the cell.
			text, phonetic = text[:0], phonetic || t.Name.Local == "rPh"
			if v.start != nil {
				err = v.start(t)
			}
		case xml.EndElement:
			if v.end != nil && !phonetic {
				err = v.end(t.Name.Local, string(text))
			}
			text, phonetic = text[:0], phonetic && t.Name.Local != "rPh"
		}
	}
	return err
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
