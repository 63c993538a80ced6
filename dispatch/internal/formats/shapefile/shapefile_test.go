package shapefile

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// sample is two copies of a line, with the given names in a field eight bytes wide.
func sample(first, second, cpg string, language byte) files {
	shp := append([]byte("\x00\x00\x27\x0a"), make([]byte, headerBytes-4)...)
	for range 2 {
		shp = little.AppendUint32(big.AppendUint32(big.AppendUint32(shp, 1), 40), polyline)
		shp = little.AppendUint32(little.AppendUint32(little.AppendUint32(append(shp, make([]byte, 32)...), 1), 2), 0)
		for _, x := range []float64{10, 50, 10.001, 50} {
			shp = little.AppendUint64(shp, math.Float64bits(x))
		}
	}
	big.PutUint32(shp[24:], 138)
	dbf := make([]byte, 65)
	dbf[4], dbf[8], dbf[10], dbf[29], dbf[43], dbf[48], dbf[64] = 2, 65, 9, language, 'C', 8, 0x0d
	copy(dbf[32:], "NAME")
	for _, name := range []string{first, second} {
		dbf = append(dbf, (" " + name + "        ")[:9]...)
	}
	return files{".shp": shp, ".dbf": dbf, ".cpg": []byte(cpg)}
}

func TestNamesAreDecoded(t *testing.T) {
	for _, c := range []struct {
		first, second, cpg string
		language           byte
		want               string
		guessed            bool
	}{
		{"Łąka", "1234567ł", "", 0x57, "Łąka 1234567", false},
		{"Łąka", "a", "1252", 0, "Łąka a", false},
		{"\xa3\xb9ka", "a", "ANSI 1250\r\n", 0, "Łąka a", false},
		{"\xa3\xb1ka", "a", "88592", 0, "Łąka a", false},
		{"\xa3\xb9ka", "a", "", 0xc8, "Łąka a", false},
		{"Le Caf\xe9", "Rue Caf\xe9", "UTF-8", 0, "Le Café Rue Café", true},
		{"a", "Rue Caf\xe9", "", 0, "a Rue Café", true},
	} {
		l, _, err := sample(c.first, c.second, c.cpg, c.language).read(nil)
		if err != nil {
			t.Fatal(err)
		}
		got := l.Features[0].Properties["NAME"].Text + " " + l.Features[1].Properties["NAME"].Text
		if got != c.want || strings.Contains(fmt.Sprint(l.Guessed), "--encoding") != c.guessed {
			t.Errorf("%+v: got %q, %q", c, got, l.Guessed)
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for want, spoil := range map[string]func(files){
		"do not belong together":  func(set files) { set[".dbf"][4] = 1 },
		"the .dbf: it is damaged": func(set files) { set[".dbf"] = set[".dbf"][:70] },
		"the .shp is damaged":     func(set files) { set[".shp"] = set[".shp"][:188] },
		"marked as deleted: 1":    func(set files) { set[".dbf"][65] = '*' },
		"has no .dbf":             func(set files) { delete(set, ".dbf") },
		"the .prj is not":         func(set files) { set[".prj"] = []byte("Projection UTM") },
	} {
		set := sample("a", "b", "", 0)
		spoil(set)
		l, _, err := set.read(nil)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(l.Warnings, l.Skipped)
		}
		if !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	set := sample("a", "\xe9", "1252", 0)
	f.Add(set[".shp"], []byte(nil), set[".dbf"], set[".cpg"])
	f.Fuzz(func(t *testing.T, shp, shx, dbf, cpg []byte) {
		l, _, err := files{".shp": shp, ".shx": shx, ".dbf": dbf, ".cpg": cpg}.read(nil)
		if err != nil {
			return
		}
		for _, p := range l.Points() {
			if math.IsNaN(p[0] + p[1]) {
				t.Errorf("got %v", *p)
			}
		}
	})
}
