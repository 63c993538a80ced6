package trace

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

type gpxFile struct {
	XMLName   xml.Name
	Tracks    []gpxLine  `xml:"trk"`
	Routes    []gpxLine  `xml:"rte"`
	Waypoints []gpxPoint `xml:"wpt"`
}

type gpxLine struct {
	Name        string     `xml:"name"`
	TrackPoints []gpxPoint `xml:"trkseg>trkpt"`
	RoutePoints []gpxPoint `xml:"rtept"`
}

type gpxPoint struct {
	Lon  string `xml:"lon,attr"`
	Lat  string `xml:"lat,attr"`
	Time string `xml:"time"`
}

// readGPX takes a file's tracks, or failing those its routes, or its waypoints.
func (f *File) readGPX(content []byte) error {
	decoder := xml.NewDecoder(bytes.NewReader(content))
	// The text is UTF-8 by now, whatever its declaration says.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	var doc gpxFile
	if err := decoder.Decode(&doc); err != nil {
		return fmt.Errorf("the file is not whole GPX: %w", err)
	}
	if doc.XMLName.Local != "gpx" {
		return fmt.Errorf("the file is XML that begins with <%.40s>, and not GPX", doc.XMLName.Local)
	}
	for _, lines := range [][]gpxLine{doc.Tracks, doc.Routes, {{TrackPoints: doc.Waypoints}}} {
		for _, line := range lines {
			if err := f.addLine(strings.TrimSpace(line.Name), append(line.TrackPoints, line.RoutePoints...)); err != nil {
				return err
			}
		}
		if len(f.Tracks) > 0 {
			break
		}
	}
	return nil
}

func (f *File) addLine(name string, points []gpxPoint) error {
	// assumedSpeed, in m/s, times the points that have no time.
	const assumedSpeed = 8
	last, untimed := contracts.Fix{At: time.Unix(0, 0).UTC()}, 0
	if n := len(f.Tracks); n > 0 {
		last = f.Tracks[n-1].Fixes[len(f.Tracks[n-1].Fixes)-1]
	}
	for i, p := range points {
		lon, lonErr := strconv.ParseFloat(strings.Replace(strings.TrimSpace(p.Lon), ",", ".", 1), 64)
		lat, latErr := strconv.ParseFloat(strings.Replace(strings.TrimSpace(p.Lat), ",", ".", 1), 64)
		if lonErr != nil || latErr != nil || checkDegrees(lon, lat) != nil {
			return fmt.Errorf("point %d: lon %.40q and lat %.40q are not degrees", i+1, p.Lon, p.Lat)
		}
		fix := contracts.Fix{At: last.At, Lon: lon, Lat: lat}
		if written := strings.TrimSpace(p.Time); written != "" {
			var ok bool
			if fix.At, ok = parseDate(written, isoDate); !ok {
				return fmt.Errorf("point %d: %.40q is not a time such as 2026-01-05T06:00:07Z", i+1, written)
			}
		} else if untimed++; len(f.Tracks) > 0 {
			metres := value.Metres([]contracts.Point{{last.Lon, last.Lat}, {lon, lat}}, contracts.LonLat)
			fix.At = last.At.Add(time.Duration(metres / assumedSpeed * float64(time.Second)))
		}
		f.add(name, fix)
		last = fix
	}
	if untimed > 0 {
		f.Notes = append(f.Notes, fmt.Sprintf("%d points have no time, and were taken to be driven at %d m/s", untimed, assumedSpeed))
	}
	return nil
}
