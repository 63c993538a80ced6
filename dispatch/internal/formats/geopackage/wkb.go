package geopackage

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/dataset"
)

// Types of geometry in well-known binary (WKB). Adding 1000 gives heights, 2000 measures and 3000 both.
// orb's decoder knows neither those nor the curves, which national road data has.
const (
	point          = 1
	lineString     = 2
	polygon        = 3
	circularString = 8
	compoundCurve  = 9
	curvePolygon   = 10
	multiSurface   = 12
)

var errGeometry = errors.New("its geometry is damaged")

// geometry is a feature's geometry as it is being read.
type geometry struct {
	lines, rings       [][]contracts.Point
	heights, hasPoints bool
	rest               []byte
	arcs               int
}

// readGeometry reads the GeoPackage's header, and the WKB after it.
func readGeometry(blob []byte) (g geometry, err error) {
	const headerBytes = 8
	if len(blob) == 0 {
		return g, nil
	}
	if len(blob) < headerBytes || string(blob[:2]) != "GP" {
		return g, errGeometry
	}
	g.rest = blob[headerBytes:]
	envelopeBytes := [8]int{0, 32, 48, 48, 64}
	if _, err := g.take(envelopeBytes[blob[3]>>1&7]); err != nil {
		return g, err
	}
	err = g.read(&g.lines, 0)
	return g, err
}

func (g *geometry) take(n int) (taken []byte, err error) {
	if n > len(g.rest) {
		return nil, errGeometry
	}
	taken, g.rest = g.rest[:n], g.rest[n:]
	return taken, nil
}

// count reads the length of a list, which cannot be more than the bytes that are left.
func (g *geometry) count(order binary.ByteOrder) (int, error) {
	b, err := g.take(4)
	if err != nil || int64(order.Uint32(b)) > int64(len(g.rest)) {
		return 0, errGeometry
	}
	return int(order.Uint32(b)), nil
}

// read adds a geometry's curves to into.
func (g *geometry) read(into *[][]contracts.Point, depth int) error {
	const maxDepth = 8
	header, err := g.take(5)
	if err != nil || depth > maxDepth {
		return errGeometry
	}
	var order binary.ByteOrder = binary.BigEndian
	if header[0] == 1 {
		order = binary.LittleEndian
	}
	code := order.Uint32(header[1:])
	if code&(1<<31) != 0 { // how older programs mark heights
		code = code&^(1<<31) + 1000
	}
	kind, extra := code%1000, code/1000
	if kind < point || kind > multiSurface || extra > 3 {
		return fmt.Errorf("its geometry has the type %d, which is not read", code)
	}
	pointBytes := [...]int{16, 24, 24, 32}[extra]
	g.heights = g.heights || extra%2 == 1
	switch kind {
	case point:
		g.hasPoints = true
		_, err := g.take(pointBytes)
		return err
	case lineString, circularString:
		return g.readLine(into, order, pointBytes, kind == circularString)
	case polygon, curvePolygon:
		into = &g.rings
	}
	members, err := g.count(order)
	first := len(*into)
	for i := 0; i < members && err == nil; i++ {
		if kind == polygon {
			err = g.readLine(into, order, pointBytes, false)
		} else {
			err = g.read(into, depth+1)
		}
	}
	if kind == compoundCurve && len(*into) > first {
		for _, piece := range (*into)[first+1:] {
			(*into)[first] = append((*into)[first], piece[1:]...)
		}
		*into = (*into)[:first+1]
	}
	return err
}

func (g *geometry) readLine(into *[][]contracts.Point, order binary.ByteOrder, pointBytes int, circular bool) error {
	const maxArcs = 100_000
	n, err := g.count(order)
	if err != nil || n == 0 {
		return err
	}
	data, err := g.take(n * pointBytes)
	if circular {
		g.arcs += n / 2
	}
	if err != nil || circular && n%2 == 0 || g.arcs > maxArcs {
		return errGeometry
	}
	at := func(i int) contracts.Point {
		b := data[i*pointBytes:]
		return contracts.Point{math.Float64frombits(order.Uint64(b)), math.Float64frombits(order.Uint64(b[8:]))}
	}
	line := append(make([]contracts.Point, 0, n), at(0))
	for i := 1; i < n; i++ {
		if !circular {
			line = append(line, at(i))
		} else if i%2 == 0 {
			line = dataset.AppendArc(line, at(i-1), at(i))
		}
	}
	*into = append(*into, line)
	return nil
}
