package formats

import (
	"bytes"
	"encoding/binary"
	"errors"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/archive"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/geopackage"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/kml"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/osm"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/shapefile"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/xlsx"
)

// Memory estimates the bytes that reading a file and compiling its network take. It takes almost none
// itself, so a server can ask before it reads. It returns the errors that unpacking would.
func Memory(data []byte) (int64, error) {
	if archive.IsZip(data) {
		return zipMemory(data)
	}
	var c census
	if !archive.IsCompressed(data) {
		_, _ = c.Write(data)
	} else if _, err := archive.Stream(&c, data); err != nil {
		return 0, err
	}
	if archive.IsZip(c.start) {
		return 0, errors.New("the file is a zip archive that was compressed again: send the zip itself")
	}
	return c.memory(), nil
}

// zipMemory adds up every file that might be read, as it is not yet known which layer will be.
func zipMemory(data []byte) (total int64, err error) {
	z, err := archive.OpenZip(data)
	if err != nil {
		return 0, err
	}
	for _, file := range z.Files {
		var c census
		if err := file.Stream(&c); err != nil {
			return 0, err
		}
		switch {
		case file.Extension() == ".dbf":
			total += c.tableMemory()
		case file.Extension() == ".shx":
			total += 200 * c.size // for each feature
		case xlsx.Recognise(z):
			total += 40 * c.size
		default:
			total += c.memory()
		}
	}
	return total, nil
}

// census counts the bytes of each value in a file. Parsers allocate by the object, cell or row, so the
// characters that separate those say more than the file's size.
type census struct {
	start []byte
	size  int64
	count [256]int64
}

func (c *census) Write(p []byte) (int, error) {
	const enough = 4096
	c.start = append(c.start, p[:min(len(p), enough-len(c.start))]...)
	c.size += int64(len(p))
	for _, b := range p {
		c.count[b]++
	}
	return len(p), nil
}

func (c *census) of(characters string) (n int64) {
	for _, b := range []byte(characters) {
		n += c.count[b]
	}
	return n
}

// memory is within a factor of two of the peak, garbage included, on real maps in each format.
func (c *census) memory() int64 {
	const maxRows = 2_000_000
	switch start := bytes.TrimLeft(c.start, "\xef\xbb\xbf\xfe\xff\x00 \t\r\n"); {
	case bytes.Contains(c.start[:min(len(c.start), 32)], []byte("OSMHeader")):
		return 30 * c.size
	case shapefile.Recognise(c.start), geopackage.Recognise(c.start):
		return 30 * c.size
	case kml.Recognise(start):
		return 5*c.size + 200*c.of(",") + 100*c.of("<")
	case osm.Recognise(c.start):
		return 3 * c.size
	case len(start) > 0 && (start[0] == '{' || start[0] == '['):
		return 5*c.size + 100*c.of(",") + 400*c.of("{")
	default:
		return 5*c.size + 140*c.of(",;|\t") + 40*c.of(" ") + 400*c.of("{") + 1200*c.of("(") + 1500*min(max(c.of("\n"), c.of("\r")), maxRows)
	}
}

// tableMemory is for a .dbf, whose header gives the number of rows, and by its own length that of fields.
func (c *census) tableMemory() int64 {
	const entryBytes = 32
	if len(c.start) < entryBytes {
		return 0
	}
	rows, fields := int64(binary.LittleEndian.Uint32(c.start[4:])), int64(binary.LittleEndian.Uint16(c.start[8:]))/entryBytes
	return 2*c.size + 200*min(rows*fields, c.size)
}
