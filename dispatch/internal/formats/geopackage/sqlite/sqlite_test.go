package sqlite

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func sample(tb testing.TB) []byte {
	tb.Helper()
	data, err := os.ReadFile("testdata/rows.db")
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func TestRowsAreThoseThatSQLiteWrote(t *testing.T) {
	db, err := Open(sample(t))
	if err != nil {
		t.Fatal(err)
	}
	var n int64
	err = db.Scan("Odd Table", func(r Row) error {
		n++
		length := n
		if n%40 == 0 {
			length *= 13 // more than a page
		}
		want := fmt.Sprintf("%d %s %d.5 %d it's", n, strings.Repeat("x", int(length)), n, -n*n*n*n*n*n*n*n)
		if got := strings.Join([]string{r.Get("n"), r.Get(`a "b", c`), r.Get("real"), r.Get("big"), r.Get("later")}, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		return nil
	})
	if err != nil || n != 120 {
		t.Errorf("%d rows, %v", n, err)
	}
}

// FuzzScan changes a few bytes of a real file, as random bytes would seldom get past the header.
func FuzzScan(f *testing.F) {
	f.Add(uint16(520), []byte{0, 0, 0, 2}) // a page that is its own child
	whole := sample(f)
	f.Fuzz(func(t *testing.T, at uint16, patch []byte) {
		data := append([]byte(nil), whole...)
		copy(data[int(at)%len(data):], patch)
		db, err := Open(data)
		if err != nil {
			return
		}
		read := 0
		_ = db.Scan("odd table", func(r Row) error {
			read += len(r.Get(`a "b", c`))
			return nil
		})
		if read > len(data) {
			t.Errorf("read %d bytes of text from a file of %d", read, len(data))
		}
	})
}
