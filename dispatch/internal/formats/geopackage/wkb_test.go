package geopackage

import (
	"encoding/binary"
	"math"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// bend is a big-endian compound curve: 100 m straight, and then half a circle with a radius of 50 m.
func bend(via float64) []byte {
	blob := []byte("GP\x00\x00\x00\x00\x00\x00")
	add := func(kind, count uint32, coordinates ...float64) {
		blob = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(append(blob, 0), kind), count)
		for _, x := range coordinates {
			blob = binary.BigEndian.AppendUint64(blob, math.Float64bits(x))
		}
	}
	add(compoundCurve, 2)
	add(lineString, 2, 0, 0, 100, 0)
	add(circularString, 3, 100, 0, 150, via, 200, 0)
	return blob
}

func TestCurvesKeepTheirLengthAndSide(t *testing.T) {
	for _, via := range []float64{50, -50} {
		g, err := readGeometry(bend(via))
		if err != nil || len(g.lines) != 1 {
			t.Fatalf("got %v, %v", g.lines, err)
		}
		line := g.lines[0]
		if got := value.Metres(line, contracts.Plane); math.Abs(got-100-50*math.Pi) > 0.3 || line[5][1]*via <= 0 || line[len(line)-1] != (contracts.Point{200, 0}) {
			t.Errorf("got %.1f m: %v", got, line)
		}
	}
}

func FuzzGeometry(f *testing.F) {
	f.Add(bend(50))
	f.Fuzz(func(t *testing.T, blob []byte) {
		g, _ := readGeometry(blob)
		for _, line := range g.lines {
			if len(line) == 0 || len(line) > 2*len(blob) {
				t.Errorf("%d points from %d bytes", len(line), len(blob))
			}
		}
	})
}
