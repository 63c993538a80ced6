package importer_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
)

func TestAKMZMayLinkToItsOwnLayers(t *testing.T) {
	kmz := func(files ...string) string {
		var b bytes.Buffer
		z := zip.NewWriter(&b)
		for i, content := range files {
			w, err := z.Create([]string{"doc.kml", "layers/streets.kml"}[i])
			if err == nil {
				_, err = w.Write([]byte(content))
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		if err := z.Close(); err != nil {
			t.Fatal(err)
		}
		return b.String()
	}
	const links = `<kml><Document><NetworkLink><Link><href>layers/streets.kml</href></Link></NetworkLink></Document></kml>`
	if n := mustRead(t, kmz(links, caseFile(t, "block.kml"))).Network; len(n.Edges) != 4 {
		t.Errorf("got %d streets, want 4", len(n.Edges))
	}
	if _, err := read(kmz(links)); err == nil || !strings.Contains(err.Error(), "NetworkLink") {
		t.Errorf("with no layer, got %v", err)
	}
}

func TestRowsWithLinesNeedNotAllNameTheirJunctions(t *testing.T) {
	const table = `WKT,FromNode,ToNode
"LINESTRING (10.1 50.1,10.101 50.1)",1,2
"LINESTRING (10.101 50.1,10.102 50.1)",,
"LINESTRING (10.102 50.1,10.103 50.1)",3,4
`
	if got := figures(mustRead(t, table)); !strings.HasPrefix(got, "4 junctions, 3 streets") || !strings.Contains(got, " 0 unreachable") {
		t.Errorf("got %s", got)
	}
	if _, err := read(table, "field=from=FromNode"); err == nil || !strings.Contains(err.Error(), "names no junction") {
		t.Errorf("with the field named, got %v", err)
	}
}

func TestTagsAsLongAsAShapefilesFieldAreWholeBesideLongerOnes(t *testing.T) {
	for longest, want := range map[int]bool{100: true, 300: false} {
		table := "WKT,osm_id,highway,other_tags\n"
		for i, length := range []int{254, longest} {
			tags := `"note"=>"` + strings.Repeat("x", length-10) + `"`
			table += fmt.Sprintf("\"LINESTRING (10.1 50.1,10.10%d 50.101)\",%[1]d,residential,\"%s\"\n", i+1, strings.ReplaceAll(tags, `"`, `""`))
		}
		if warnings := strings.Join(mustRead(t, table).Warnings, "\n"); strings.Contains(warnings, "cut short") != want {
			t.Errorf("beside tags of %d bytes, got:\n%s", longest, warnings)
		}
	}
}

func TestFiltersMeanTheSameForOpenStreetMapAsForItsExports(t *testing.T) {
	xml, table := `<osm version="0.6"><node id="1" lon="10.1" lat="50.1"/>`, "WKT,osm_id,highway,surface,lanes\n"
	for i, way := range [][3]string{{"residential", "asphalt", "2"}, {"residential", "gravel", "1"}, {"service", "asphalt", "1"}, {"primary", "", "4"}} {
		xml += fmt.Sprintf(`<node id="%d" lon="10.10%[1]d" lat="50.101"/><way id="%[1]d"><nd ref="1"/><nd ref="%[1]d"/>`+
			`<tag k="highway" v=%q/><tag k="surface" v=%q/><tag k="lanes" v=%q/></way>`, i+2, way[0], way[1], way[2])
		table += fmt.Sprintf("\"LINESTRING (10.1 50.1,10.10%d 50.101)\",%[1]d,%s\n", i+2, strings.Join(way[:], ","))
	}
	for option, want := range map[string]string{
		"drive-where=surface!=gravel":      "w2-1 served, w4-1, w5-1 served",
		"drive-where=osm_id!=2,5":          "w3-1 served, w4-1",
		"serve-where=Surface=Asphalt":      "w2-1 served, w3-1, w4-1, w5-1",
		"serve-where=surface=":             "w2-1, w3-1, w4-1, w5-1 served",
		"serve-where=lanes>=2":             "w2-1 served, w3-1, w4-1, w5-1 served",
		"serve-where=highway=service":      "w2-1, w3-1, w4-1 served, w5-1",
		"serve-where=surface=asphalt,sett": `no line has the value "sett"`,
		"serve-where=lanes>9":              "no street meets",
		"drive-where=lanes>9":              "no street meets",
		"drive-where=surfcae!=gravel":      `"surfcae"`,
		"drive-where=surface":              "must be FIELD=A,B",
	} {
		for _, file := range []string{xml + "</osm>", table} {
			r, err := read(file, option)
			got := fmt.Sprint(err)
			if err == nil {
				var streets []string
				for _, e := range r.Network.Edges {
					streets = append(streets, e.ID+map[bool]string{true: " served"}[e.Required])
				}
				if got = strings.Join(streets, ", "); !strings.HasPrefix(want, "w") {
					got = strings.Join(r.Warnings, "\n")
				}
			}
			if got != want && (strings.HasPrefix(want, "w") || !strings.Contains(got, want)) {
				t.Errorf("%s on %.10q: got %s, want %s", option, file, got, want)
			}
		}
	}
}

func TestAFolderMayHoldOneShapefile(t *testing.T) {
	z, err := zip.OpenReader(filepath.Join("testdata", "cases", "block.shp.zip"))
	if err != nil {
		t.Fatal(err)
	}
	defer z.Close()
	folder := t.TempDir()
	if err := os.CopyFS(folder, z); err != nil {
		t.Fatal(err)
	}
	if r, err := importer.ReadFile(folder, importer.Options{}); err != nil || len(r.Network.Edges) != 4 {
		t.Fatalf("got %v, %v; want 4 streets", r, err)
	}
	if err := os.WriteFile(filepath.Join(folder, "rivers.shp"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := importer.ReadFile(folder, importer.Options{}); err == nil || !strings.Contains(err.Error(), "rivers.shp") {
		t.Errorf("with two, got %v", err)
	}
}
