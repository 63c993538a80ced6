package xlsx

import (
	"archive/zip"
	"bytes"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/archive"
)

const cells = `<worksheet><sheetData>
<row r="2"><c r="A2" t="s"><v>0</v></c><c r="C2" t="inlineStr"><is><t>a "b",_x000D_c</t></is></c></row>
<row r="3"><c r="A3" s="1"><v>0.3125</v></c><c s="2"><v>1.25</v></c><c s="3"><v>46112.5</v></c></row>
<row><c s="4"><v>7</v></c><c s="5"><v>1.234</v></c><c><f>A1+B1</f><v>0.30000000000000004</v></c></row>
<row><c r="B5" t="b"><v>1</v></c><c><f>SUM(A1)</f><v/></c></row>
</sheetData><mergeCells><mergeCell ref="A4:A5"/></mergeCells></worksheet>`

// book has a sheet of notes, a hidden sheet, and then the given one.
func book(t *testing.T, sheet string) *archive.Zip {
	t.Helper()
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for name, content := range map[string]string{
		workbookPart: `<workbook><sheets><sheet name="Notes" r:id="a"/><sheet name="Old" state="hidden" r:id="b"/><sheet name="Fleet" r:id="b"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="a.xml"/>
			<Relationship Id="b" Type="x/worksheet" Target="/xl/b.xml"/></Relationships>`,
		"xl/sharedStrings.xml": `<sst><si><r><t>i</t></r><r><t>d</t></r><rPh><t>sound</t></rPh></si></sst>`,
		"xl/styles.xml": `<styleSheet><numFmt numFmtId="164" formatCode="[h]:mm;@"/><numFmt numFmtId="165" formatCode="000"/>
			<numFmt numFmtId="166" formatCode="[Red]0.0 &quot;hours&quot;"/><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
			<cellXfs><xf/><xf numFmtId="20"/><xf numFmtId="164"/><xf numFmtId="22"/><xf numFmtId="165"/><xf numFmtId="166"/></cellXfs></styleSheet>`,
		"xl/a.xml": `<row><c t="str"><v>Read me</v></c></row>`,
		"xl/b.xml": sheet,
	} {
		file, err := w.CreateHeader(&zip.FileHeader{Name: name})
		if err == nil {
			_, err = file.Write([]byte(content))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	z, err := archive.OpenZip(packed.Bytes())
	if err != nil {
		t.Skip(err)
	}
	return z
}

func isID(heading string) bool { return heading == "id" }

func TestCellsAreWrittenAsTheyAreMeant(t *testing.T) {
	got, note, err := CSV(book(t, cells), "", isID)
	want := "\nid,,\"a \"\"b\"\", c\"\n7:30,30:00,2026-03-31 12:00:00\n007,1.2340,0.3\n007,TRUE,=SUM(A1)\n"
	if err != nil || string(got) != want || strings.Join(note, "") != `the sheet "Fleet" was read, and not ["Notes"]` {
		t.Errorf("got %q, %q, %v", got, note, err)
	}
}

func TestASheetCanBeNamed(t *testing.T) {
	if got, note, err := CSV(book(t, cells), "notes", isID); err != nil || string(got) != "Read me\n" || note != nil {
		t.Errorf("got %q, %q, %v", got, note, err)
	}
	if _, _, err := CSV(book(t, cells), "Vans", isID); err == nil || !strings.Contains(err.Error(), `["Notes" "Old" "Fleet"]`) {
		t.Errorf("got %v", err)
	}
}

func TestBadSheetsAreRefused(t *testing.T) {
	for want, sheet := range map[string]string{
		"text is missing": `<row><c t="s"><v>9</v></c></row>`,
		"out of range":    `<row r="99999999"><c><v>1</v></c></row>`,
		"mostly gaps":     strings.Repeat(`<row><c r="XFD1"><v>1</v></c></row>`, 400),
	} {
		if _, _, err := CSV(book(t, sheet), "Fleet", isID); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzSheet(f *testing.F) {
	f.Add(cells)
	f.Fuzz(func(t *testing.T, sheet string) {
		if got, _, err := CSV(book(t, sheet), "Fleet", isID); err == nil && (len(got) == 0 || bytes.Count(got, []byte(`"`))%2 != 0) {
			t.Errorf("got %q", got)
		}
	})
}
