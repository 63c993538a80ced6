package crs

import (
	"bytes"
	"compress/gzip"
	_ "embed"
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// packedRegistry is written by generate.py, from the EPSG Dataset v13.102 (IOGP) and Esri's codes as PROJ 9.9 lists them.
//
//go:embed registry.json.gz
var packedRegistry []byte

type registry struct {
	Datums  []datum `json:"datums"`
	Systems map[int]struct {
		projection
		Datum int    `json:"datum"`
		WKT   string `json:"wkt"`
	} `json:"systems"`
}

var registered = sync.OnceValue(func() (r registry) {
	content, err := gzip.NewReader(bytes.NewReader(packedRegistry))
	if err == nil {
		err = json.NewDecoder(content).Decode(&r)
	}
	if err != nil {
		panic("the built-in registry of projections is damaged: " + err.Error())
	}
	return r
})

// WGS84 is longitude and latitude as GPS gives them.
var WGS84 = System{"WGS 84", projection{Method: geographic}, wgs84}

var (
	webMercatorCodes = []int{3857, 3785, 3587, 900913, 102100, 102113}
	// A compound system names its horizontal part first.
	codeInName = regexp.MustCompile(`(?i)(?:^|EPSG|ESRI)(?:\.xml)?[:/#_ ]*(?:[\d.]+[:/])?(\d{4,6})\b`)
)

// Code is the system with an EPSG or Esri code. One that is not registered is a plane.
func Code(code int) System {
	name := "EPSG:" + strconv.Itoa(code)
	if code > 32767 {
		name = "ESRI:" + strconv.Itoa(code)
	}
	switch {
	case code == 4326:
		return WGS84
	case slices.Contains(webMercatorCodes, code):
		return System{name, projection{Method: webMercator, Unit: 1}, wgs84}
	}
	entry, ok := registered().Systems[code]
	if !ok {
		return System{Name: name}
	}
	if s, err := WKT(entry.WKT); err == nil {
		return s
	}
	return System{name, entry.projection, registered().Datums[entry.Datum]}
}

// Named is the system that GeoJSON's crs names: a code, a URN or a URL. The empty name is no system.
func Named(name string) System {
	if upper := strings.ToUpper(name); strings.Contains(upper, "CRS84") || strings.Contains(upper, "CRS83") || key(name) == "wgs84" {
		return WGS84
	}
	if s, err := WKT(name); err == nil {
		return s
	}
	var s System
	if match := codeInName.FindStringSubmatch(name); match != nil {
		code, _ := strconv.Atoi(match[1])
		s = Code(code)
	}
	s.Name = name
	return s
}

// shiftsOf finds a datum by any of its names.
func shiftsOf(name string) []shift {
	wanted := key(strings.TrimPrefix(name, "D_"))
	if wanted == "wgs1984" || wanted == "" {
		return nil
	}
	for _, d := range registered().Datums {
		if len(d.Shifts) > 0 && slices.Contains(d.Keys, wanted) {
			return d.Shifts
		}
	}
	return nil
}

// key drops the case and punctuation in which programs differ.
func key(name string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(name))
}
