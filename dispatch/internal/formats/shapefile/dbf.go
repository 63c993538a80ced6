package shapefile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/dataset"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

// table is a dBASE file: rows of fields with fixed widths.
type table struct {
	fields       []field
	rows         []byte
	count, width int
	// decoder is nil for UTF-8. guess tells the user if the code page was one.
	decoder *encoding.Decoder
	guess   string
}

type field struct {
	name       string
	kind       byte
	start, end int
}

var errTable = errors.New("it is damaged or cut short")

func openTable(dbf []byte, codePage encoding.Encoding, cpg string) (*table, error) {
	const entryBytes, endOfFields, languageAt = 32, 0x0d, 29
	if len(dbf) < entryBytes {
		return nil, errTable
	}
	t := &table{count: int(little.Uint32(dbf[4:])), width: int(little.Uint16(dbf[10:]))}
	rowsAt := int(little.Uint16(dbf[8:]))
	if t.width == 0 || rowsAt > len(dbf) || t.count < 0 || (len(dbf)-rowsAt)/t.width < t.count {
		return nil, errTable
	}
	t.rows = dbf[rowsAt:]
	next := 1 // a row's first byte marks it as deleted
	for at := entryBytes; at+entryBytes <= rowsAt && dbf[at] != endOfFields; at += entryBytes {
		name, _, _ := strings.Cut(string(dbf[at:at+11]), "\x00")
		if width := int(dbf[at+16]); width > 0 {
			t.fields = append(t.fields, field{name, dbf[at+11], next, next + width})
		}
		if next += int(dbf[at+16]); next > t.width {
			return nil, errTable
		}
	}
	t.chooseCodePage(codePage, cpg, dbf[languageAt])
	seen := map[string]bool{}
	for i := range t.fields {
		name, err := t.decode([]byte(t.fields[i].name))
		if err != nil {
			return nil, err
		}
		if seen[name] { // long names are cut to ten bytes, and may then be alike
			name += "_" + strconv.Itoa(i+1)
		}
		t.fields[i].name, seen[name] = name, true
	}
	return t, nil
}

// languageDrivers gives the code page for the byte in the header. Those that stand for
// Windows-1252 are left out, because programs write them whatever the text is.
var languageDrivers = map[byte]string{
	0x01: "437", 0x02: "850", 0x13: "932", 0x26: "866", 0x4d: "936", 0x4e: "949", 0x4f: "950", 0x50: "874", 0x64: "852", 0x65: "866",
	0x66: "865", 0x78: "950", 0x79: "949", 0x7a: "936", 0x7b: "932", 0x7c: "874", 0x7d: "1255", 0x7e: "1256", 0xc8: "1250", 0xc9: "1251",
	0xca: "1254", 0xcb: "1253", 0xcc: "1257",
}

// chooseCodePage trusts the user, then text that is valid UTF-8, as other text almost never is, and then the file's labels.
func (t *table) chooseCodePage(named encoding.Encoding, cpg string, language byte) {
	if named == nil && t.isUTF8() {
		return
	}
	for _, label := range []string{cpg, languageDrivers[language]} {
		if named == nil {
			named = lookupCodePage(label)
		}
	}
	if named == nil {
		named, t.guess = charmap.Windows1252, "the .dbf is not UTF-8 and no .cpg says what it is, so it was read as Windows-1252: if names look wrong, give --encoding"
	}
	t.decoder = named.NewDecoder()
}

// lookupCodePage reads a .cpg, such as "1252", "ANSI 1251" or "88591". It gives nil for UTF-8, which was ruled out.
func lookupCodePage(label string) encoding.Encoding {
	label = strings.NewReplacer("\ufeff", "", "ansi", "", "oem", "", " ", "").Replace(strings.ToLower(strings.TrimSpace(label)))
	if part, ok := strings.CutPrefix(strings.TrimPrefix(label, "iso"), "8859"); ok {
		label = "iso-8859-" + strings.TrimLeft(part, "-_")
	}
	for _, name := range []string{label, "cp" + label} {
		if found, err := text.Lookup(name); err == nil && !strings.HasPrefix(label, "utf") {
			return found
		}
	}
	return nil
}

func (t *table) isUTF8() bool {
	wide, cut := false, false
	valid := func(cell []byte) bool {
		whole := trimCutLetter(cell)
		wide, cut = wide || utf8.RuneCount(whole) < len(whole), cut || len(whole) < len(cell)
		return utf8.Valid(whole)
	}
	for _, f := range t.fields {
		if !valid([]byte(f.name)) {
			return false
		}
		for row := 0; f.kind == 'C' && row < t.count; row++ {
			if !valid(t.rows[row*t.width+f.start : row*t.width+f.end]) {
				return false
			}
		}
	}
	// With no whole letter to show for UTF-8, a last byte such as that of "Café" is a letter of a code page.
	return wide || !cut
}

// trimCutLetter drops the start of a UTF-8 letter that did not fit in its field.
func trimCutLetter(cell []byte) []byte {
	for i := len(cell) - 1; i >= max(0, len(cell)-utf8.UTFMax); i-- {
		if !utf8.RuneStart(cell[i]) {
			continue
		}
		if !utf8.FullRune(cell[i:]) {
			return cell[:i]
		}
		break
	}
	return cell
}

func (t *table) decode(cell []byte) (string, error) {
	if t.decoder == nil {
		return string(trimCutLetter(cell)), nil
	}
	decoded, err := t.decoder.Bytes(cell)
	if err != nil {
		return "", fmt.Errorf("decoding the text: %w", err)
	}
	return string(decoded), nil
}

func (t *table) isDeleted(row int) bool { return t.rows[row*t.width] == '*' }

func (t *table) readRow(row int, f *layer.Feature) error {
	for _, field := range t.fields {
		raw := t.rows[row*t.width+field.start : row*t.width+field.end]
		cell := bytes.Trim(raw, " \x00")
		switch kind := field.kind; {
		case kind == 'I' && len(raw) == 4:
			f.Properties[field.name] = layer.Number(float64(int32(little.Uint32(raw)))) //nolint:gosec // the field is signed
		case kind == 'B' && len(raw) == 8:
			dataset.SetNumber(f, field.name, fmt.Sprint(math.Float64frombits(little.Uint64(raw))))
		case len(cell) == 0:
		case kind == 'N' || kind == 'F':
			if cell[0] != '*' { // stars are null
				dataset.SetNumber(f, field.name, strings.ToValidUTF8(strings.Replace(string(cell), ",", ".", 1), "?"))
			}
		case kind == 'L' && cell[0] != '?':
			dataset.SetText(f, field.name, strconv.FormatBool(bytes.ContainsAny(cell[:1], "TtYy1")))
		case kind == 'C' || kind == 'D':
			decoded, err := t.decode(cell)
			if err != nil {
				return err
			}
			dataset.SetText(f, field.name, decoded)
		}
	}
	return nil
}
