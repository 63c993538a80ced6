// Package sqlite reads the rows of tables from the bytes of an SQLite file, as sqlite.org/fileformat.html
// describes it. It runs no SQL, so nothing in an uploaded file is executed, and it needs neither cgo nor a disk.
package sqlite

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"
)

// DB is an open file.
type DB struct {
	data []byte
	// usable is the bytes of a page that hold content.
	pageSize, usable int
	tables           map[string]table
	// work is what scans may still do, in bytes and cells. It stops a file that lists one table under many names.
	work int64
}

type table struct {
	root int64
	sql  string
}

// Value is a cell. Text is nil for NULL, and a number is written in decimal.
type Value struct {
	Text          []byte
	Numeric, Blob bool
}

// Row is a table's row.
type Row struct {
	// Columns names the Values.
	Columns []Column
	Values  []Value
}

// Get is the text in the column of that name.
func (r Row) Get(name string) string {
	for i, c := range r.Columns {
		if strings.EqualFold(c.Name, name) {
			return string(r.Values[i].Text)
		}
	}
	return ""
}

const fileHeaderBytes = 100

var (
	big = binary.BigEndian

	errDamaged = errors.New("the database is damaged or cut short")
)

// Recognise reports whether data begins as an SQLite file.
func Recognise(data []byte) bool { return bytes.HasPrefix(data, []byte("SQLite format 3\x00")) }

// Open reads the list of tables.
func Open(data []byte) (*DB, error) {
	const smallestPage, leastUsable = 512, 480
	if !Recognise(data) || len(data) < smallestPage {
		return nil, errDamaged
	}
	db := &DB{data: data, pageSize: int(big.Uint16(data[16:])), tables: map[string]table{}, work: 1<<20 + 10*int64(len(data))}
	if db.pageSize == 1 {
		db.pageSize = 1 << 16
	}
	if db.usable = db.pageSize - int(data[20]); db.usable < leastUsable {
		return nil, errDamaged
	}
	if big.Uint32(data[56:]) > 1 {
		return nil, errors.New("the database is in UTF-16: convert it with: ogr2ogr streets.gpkg FILE")
	}
	schema := table{1, "(type, name, tbl_name, rootpage, sql)"}
	return db, db.scan(schema, func(r Row) error {
		var root int64
		if _, err := fmt.Sscan(r.Get("rootpage"), &root); err == nil && r.Get("type") == "table" {
			db.tables[strings.ToLower(r.Get("name"))] = table{root, r.Get("sql")}
		}
		return nil
	})
}

// Has reports whether there is a table of that name. A view is not one.
func (db *DB) Has(name string) bool { return db.tables[strings.ToLower(name)].root > 0 }

// Scan visits a table's rows in order. Each Row is valid only during its visit.
func (db *DB) Scan(name string, visit func(Row) error) error {
	if !db.Has(name) {
		return fmt.Errorf("there is no table %.60q", name)
	}
	return db.scan(db.tables[strings.ToLower(name)], visit)
}

func (db *DB) scan(t table, visit func(Row) error) error {
	if db.work -= int64(len(t.sql)); db.work < 0 {
		return errDamaged
	}
	columns, err := parseColumns(t.sql)
	if err != nil {
		return err
	}
	row := Row{columns, make([]Value, len(columns))}
	w := walker{DB: db, seen: map[int64]bool{}, budget: len(db.data), visit: func(id int64, record []byte) error {
		if db.work -= int64(len(record) + len(columns)); db.work < 0 {
			return errDamaged
		}
		if err := row.decode(id, record); err != nil {
			return err
		}
		return visit(row)
	}}
	return w.walk(t.root, 0)
}

func (r Row) decode(id int64, record []byte) error {
	size, n := varint(record)
	if n == 0 || size < int64(n) || size > int64(len(record)) {
		return errDamaged
	}
	header, body := record[n:size], record[size:]
	for i, column := range r.Columns {
		r.Values[i] = column.fallback // for a row that is older than the column
		if len(header) > 0 {
			kind, n := varint(header)
			width := widthOf(kind)
			if n == 0 || width < 0 || width > int64(len(body)) {
				return errDamaged
			}
			r.Values[i], header, body = decodeValue(kind, body[:width]), header[n:], body[width:]
		}
		if column.Key && r.Values[i].Text == nil {
			r.Values[i] = number(id)
		}
	}
	return nil
}

// Kinds of value in a record. Those from 1 to 6 are integers, and from firstBlob up they give a length too.
const (
	kindNull  = 0
	kindFloat = 7
	kindZero  = 8
	kindOne   = 9
	firstBlob = 12
)

func widthOf(kind int64) int64 {
	switch {
	case kind >= firstBlob:
		return (kind - firstBlob) / 2
	case kind < 0 || kind > kindOne:
		return -1
	}
	return [...]int64{0, 1, 2, 3, 4, 6, 8, 8, 0, 0}[kind]
}

func decodeValue(kind int64, content []byte) Value {
	switch {
	case kind >= firstBlob:
		return Value{Text: content, Blob: kind%2 == 0}
	case kind == kindNull:
		return Value{}
	case kind == kindFloat:
		return number(math.Float64frombits(big.Uint64(content)))
	case kind >= kindZero:
		return number(kind - kindZero)
	}
	var n int64
	for _, b := range content {
		n = n<<8 | int64(b)
	}
	unused := 64 - 8*len(content)
	return number(n << unused >> unused) // the shifts extend the sign
}

func number[T int64 | float64](x T) Value { return Value{Text: fmt.Append(nil, x), Numeric: true} }

// varint reads SQLite's integer of 1 to 9 bytes. n is 0 if b ends too soon.
func varint(b []byte) (x int64, n int) {
	for i, c := range b {
		if i == 8 {
			return x<<8 | int64(c), 9
		}
		if x = x<<7 | int64(c&0x7f); c < 0x80 {
			return x, i + 1
		}
	}
	return 0, 0
}
