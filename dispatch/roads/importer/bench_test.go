package importer_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
)

// gridCSV is an edge list of side² junctions, with as many columns as a council's.
func gridCSV(side int) []byte {
	var b bytes.Buffer
	b.WriteString("id,from,to,length,demand,name,oneway,surface,ward,owner,lanes,updated\n")
	for i := range side {
		for j := range side {
			for k, to := range [][2]int{{i + 1, j}, {i, j + 1}} {
				if max(to[0], to[1]) < side {
					fmt.Fprintf(&b, "e%d_%d_%d,n%[1]d_%[2]d,n%[4]d_%d,%d,3,Street %[1]d,no,asphalt,7,city,2,2020\n", i, j, k, to[0], to[1], 50+(i*j)%90)
				}
			}
		}
	}
	return b.Bytes()
}

func BenchmarkReadCSV(b *testing.B) {
	data := gridCSV(221)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := importer.Read(data, importer.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
