package sheet_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/dispatch/sheet"
)

func TestAWorkbookReadsAsItsCSV(t *testing.T) {
	opts := sheet.Options{Known: func(heading string) bool { return heading == "capacity" }}
	want, err := sheet.Read([]byte("id;capacity;shift_length\r\nlorry-1;900;8h\r\nvan;400;6h\r\n"), opts)
	if err != nil {
		t.Fatal(err)
	}
	got, err := sheet.ReadFile("testdata/fleet.xlsx", opts)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want.Header, got.Header) + cmp.Diff(want.Rows, got.Rows); diff != "" || len(got.Rows) != 2 {
		t.Errorf("%d rows: %s", len(got.Rows), diff)
	}
}
