package formats

import (
	"errors"
	"unicode/utf8"

	"golang.org/x/text/encoding"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/archive"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/xlsx"
)

// List says how to unpack a table that is not the network, such as a fleet.
type List struct {
	// Encoding is the code page that the user named, or nil. A list in valid UTF-8 is left so,
	// because the code page may be the network's alone.
	Encoding encoding.Encoding
	// Sheet names a workbook's sheet. Without it, the one with the most Known headings is read.
	Sheet string
	Known func(heading string) bool
}

// Unpack decompresses a list, and turns a workbook into CSV. The notes say which sheet was chosen.
func (l List) Unpack(data []byte) (content []byte, notes []string, err error) {
	if data, err = archive.Decompress(data); err != nil {
		return nil, nil, err
	}
	if archive.IsZip(data) {
		return l.unzip(data)
	}
	if err := refuseBinary(data); err != nil || utf8.Valid(data) {
		return data, nil, err
	}
	content, err = text.Recode(data, l.Encoding)
	return content, nil, err
}

func (l List) unzip(data []byte) (content []byte, notes []string, err error) {
	z, err := archive.OpenZip(data)
	if err != nil {
		return nil, nil, err
	}
	if !xlsx.Recognise(z) {
		if err := refuseArchive(z); err != nil {
			return nil, nil, err
		}
		return nil, nil, errors.New("the file is a zip archive, and not an xlsx workbook: unpack it")
	}
	known := l.Known
	if known == nil {
		known = func(string) bool { return false }
	}
	return xlsx.CSV(z, l.Sheet, known)
}
