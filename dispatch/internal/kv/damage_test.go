package kv

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestADamagedFileIsNamedAndLeftAlone(t *testing.T) {
	const entries, page = 60, 4096
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	entry := func(n uint64) []byte { return bytes.Repeat(fmt.Append(nil, n, ","), int(n*n)) }
	path := filepath.Join(t.TempDir(), "state.db")
	db, err := OpenFile(path, false)
	check(err)
	for n := uint64(1); n <= entries; n++ {
		_, err := db.Append(t.Context(), "shift", "", n, entry(n))
		check(err)
	}
	check(db.Close())
	good, err := os.ReadFile(path)
	check(err)

	// Damage to a page that is not in use is harmless, and the file must then give every entry.
	try := func(what string, data []byte, mayOpen bool) {
		check(os.WriteFile(path, data, 0o600))
		db, err := OpenFile(path, false)
		if err != nil {
			left, _ := os.ReadFile(path)
			if !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), path) || !strings.Contains(err.Error(), "backup") || !bytes.Equal(left, data) {
				t.Errorf("%s: got %v, and the file is unchanged: %v", what, err, bytes.Equal(left, data))
			}
			return
		}
		defer db.Close()
		got, err := db.Entries(t.Context(), "shift", 1, entries)
		if err != nil || !mayOpen || len(got) != entries {
			t.Fatalf("%s: opened, with %d entries (%v)", what, len(got), err)
		}
		for i := range got {
			if !bytes.Equal(got[i], entry(uint64(i+1))) {
				t.Errorf("%s: opened, and entry %d has changed", what, i+1)
			}
		}
	}
	try("all zeros", make([]byte, len(good)), false)
	try("text", []byte("not a database"), false)
	for at := 0; at < len(good); at += page {
		try(fmt.Sprint("cut at ", at), good[:at], at > 2*page)
		try(fmt.Sprint("cut at ", at+100), good[:at+100], at > 2*page)
		if at >= 2*os.Getpagesize() { // bbolt takes one bad header page for a commit that a crash interrupted
			zeroed := bytes.Clone(good)
			clear(zeroed[at : at+page])
			try(fmt.Sprint("zeroed at ", at), zeroed, true)
		}
	}
}
