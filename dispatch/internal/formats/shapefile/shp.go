package shapefile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/dataset"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
)

const (
	headerBytes       = 100
	recordHeaderBytes = 8
)

// Types of shape. Adding 10 gives the type with heights, and 20 that with measures.
const (
	null       = 0
	polyline   = 3
	polygon    = 5
	multiPatch = 31
)

var (
	little, big = binary.LittleEndian, binary.BigEndian

	errShapes = errors.New("the .shp is damaged or cut short")
)

func shapeOf(header []byte) dataset.Shape {
	if len(header) < headerBytes {
		return dataset.Lines // reading says what is wrong
	}
	switch kind := little.Uint32(header[32:]); {
	case kind%10 == polyline:
		return dataset.Lines
	case kind%10 == polygon || kind == multiPatch:
		return dataset.Polygons
	}
	return dataset.Points
}

// words reads a length or an offset, which the format counts in pairs of bytes.
func words(b []byte) int64 { return 2 * int64(big.Uint32(b)) }

// splitRecords follows the index if there is one, because editing leaves dead records in a .shp.
func splitRecords(shp, shx []byte) (records [][]byte, err error) {
	size := int64(len(shp))
	if !Recognise(shp) || size < headerBytes {
		return nil, errShapes
	}
	indexed := Recognise(shx) && len(shx) >= headerBytes && words(shx[24:]) == int64(len(shx))
	if indexed {
		shx = shx[headerBytes:]
	}
	for at, total := int64(headerBytes), int64(0); indexed && len(shx) >= recordHeaderBytes || !indexed && at < words(shp[24:]); {
		if indexed {
			at, shx = words(shx), shx[recordHeaderBytes:]
		}
		if at+recordHeaderBytes > size {
			return nil, errShapes
		}
		start, length := at+recordHeaderBytes, words(shp[at+4:])
		// The total stops an index that lists one large record many times.
		if at, total = start+length, total+length; at > size || total > size || length < 4 {
			return nil, errShapes
		}
		if records = append(records, shp[start:at]); len(records) > dataset.MaxFeatures {
			return nil, fmt.Errorf("the .shp has more than the limit of %d features", dataset.MaxFeatures)
		}
	}
	return records, nil
}

// readShape gives a feature its parts. It returns what to count the feature as if it has none.
func readShape(record []byte, f *layer.Feature, c *dataset.Collector) (without string, err error) {
	const countsAt, partsAt, pointBytes = 36, 44, 16
	kind := little.Uint32(record)
	switch {
	case kind == null:
		return dataset.NoGeometry, nil
	case kind%10 != polyline && kind%10 != polygon:
		return dataset.NotStreets, nil
	case len(record) < partsAt:
		return "", errShapes
	}
	parts, count := int64(little.Uint32(record[countsAt:])), int64(little.Uint32(record[countsAt+4:]))
	if partsAt+4*parts+pointBytes*count > int64(len(record)) || parts > count+1 || parts == 0 && count > 0 {
		return "", errShapes
	}
	points := make([]contracts.Point, count)
	for i := range points {
		at := record[partsAt+4*int(parts)+pointBytes*i:]
		points[i] = contracts.Point{math.Float64frombits(little.Uint64(at)), math.Float64frombits(little.Uint64(at[8:]))}
	}
	for i := range parts {
		start, end := int64(little.Uint32(record[partsAt+4*i:])), count
		if i+1 < parts {
			end = int64(little.Uint32(record[partsAt+4*i+4:]))
		}
		if start > end || end > count {
			return "", errShapes
		}
		f.Parts = append(f.Parts, points[start:end:end])
	}
	f.Ring, c.Heights = kind%10 == polygon, c.Heights || kind/10 == 1
	return dataset.NoGeometry, nil
}
