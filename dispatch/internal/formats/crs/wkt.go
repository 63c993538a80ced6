package crs

import (
	"cmp"
	"math"
	"strings"
)

var methods = map[string]method{
	"transversemercator": transverseMercator, "gausskruger": transverseMercator, "transversemercatorcomplex": transverseMercator,
	"lambertconformalconic": lambertConic, "lambertconformalconic1sp": lambertConic, "lambertconformalconic2sp": lambertConic,
	"lambertconicconformal1sp": lambertConic, "lambertconicconformal2sp": lambertConic,
	"mercatorauxiliarysphere": webMercator, "popularvisualisationpseudomercator": webMercator,
}

// WKT reads a system in well-known text: Esri's, as in a .prj, or the standard's version 1 or 2.
func WKT(text string) (System, error) {
	root, err := parseWKT(text)
	if err != nil {
		return System{}, err
	}
	if projected := root.find("PROJCS", "PROJCRS", "PROJECTEDCRS"); projected != nil {
		return System{cmp.Or(projected.name, "unnamed"), readProjection(projected), readDatum(root)}, nil
	}
	if local := root.find("LOCAL_CS", "ENGCRS"); local != nil {
		if strings.HasPrefix(key(local.name), "undefined") {
			return System{}, nil
		}
		return System{Name: cmp.Or(local.name, "unnamed"), projection: projection{Unit: axisUnit(local)}}, nil
	}
	base := root.find("GEOGCS", "GEOGCRS", "GEODCRS")
	if base == nil || base.find("PRIMEM").number(0) != 0 {
		return System{}, errWKT
	}
	return System{cmp.Or(base.name, "unnamed"), projection{Method: geographic}, readDatum(root)}, nil
}

func axisUnit(system *node) float64 {
	if unit := cmp.Or(system.unit(), system.child("AXIS").unit()); unit > 1e-4 && unit < 1e4 {
		return unit
	}
	return 0
}

func readDatum(root *node) datum {
	ellipsoid := root.find("SPHEROID", "ELLIPSOID")
	d := datum{Name: root.find("DATUM", "ENSEMBLE").title(), Major: ellipsoid.number(0) * cmp.Or(ellipsoid.unit(), 1)}
	if inverse := ellipsoid.number(1); inverse > 1 {
		d.Flattening = 1 / inverse
	}
	// The registry's shift is for the place, and the file's own for a whole country or continent.
	d.Shifts = shiftsOf(d.Name)
	if given := root.find("TOWGS84"); given != nil {
		everywhere := shift{Area: [4]float64{-180, -90, 180, 90}}
		copy(everywhere.Helmert[:], given.numbers)
		d.Shifts = append(d.Shifts[:len(d.Shifts):len(d.Shifts)], everywhere)
	}
	return d
}

func readProjection(system *node) projection {
	p := projection{Method: methods[key(system.find("PROJECTION", "METHOD").title())], Unit: axisUnit(system), Scale: 1, Lat1: math.NaN(), Lat2: math.NaN()}
	// Older programs describe web Mercator as plain Mercator, and only its name tells them apart.
	if name := key(system.name); strings.Contains(name, "pseudomercator") || strings.Contains(name, "webmercator") ||
		strings.Contains(name, "popularvisualisation") || strings.HasPrefix(name, "google") {
		p.Method = webMercator
	}
	unconverted := projection{Unit: p.Unit}
	base := system.child("GEOGCS", "BASEGEOGCRS", "BASEGEODCRS")
	for _, parameter := range cmp.Or(system.child("CONVERSION"), system).all() {
		if parameter.keyword == "PARAMETER" && !p.set(parameter, cmp.Or(base.unit(), degree)) {
			return unconverted
		}
	}
	meridian := base.find("PRIMEM")
	p.Lon0 += meridian.number(0) * cmp.Or(meridian.unit(), degree) / degree
	if math.IsNaN(p.Lat1) {
		p.Lat1 = p.Lat0
	}
	if math.IsNaN(p.Lat2) {
		p.Lat2 = p.Lat1
	}
	if p.Unit == 0 || !(p.Scale > 0) || math.IsNaN(p.Lon0-p.Lon0) {
		return unconverted
	}
	return p
}

// set reports whether it knew the parameter. In version 1 a parameter has no unit of its own: angles
// are in the base system's, and lengths in that of the coordinates.
func (p *projection) set(parameter *node, radiansPerUnit float64) bool {
	x := parameter.number(0)
	degrees, metres := x*cmp.Or(parameter.unit(), radiansPerUnit)/degree, x*cmp.Or(parameter.unit(), p.Unit)
	switch key(parameter.name) {
	case "centralmeridian", "longitudeoforigin", "longitudeofnaturalorigin", "longitudeoffalseorigin":
		p.Lon0 = degrees
	case "latitudeoforigin", "latitudeofnaturalorigin", "latitudeoffalseorigin":
		p.Lat0 = degrees
	case "standardparallel1", "latitudeof1ststandardparallel":
		p.Lat1 = degrees
	case "standardparallel2", "latitudeof2ndstandardparallel":
		p.Lat2 = degrees
	case "falseeasting", "eastingatfalseorigin":
		p.X0 = metres
	case "falsenorthing", "northingatfalseorigin":
		p.Y0 = metres
	case "scalefactor", "scalefactoratnaturalorigin":
		// Esri describes South Africa's westings and southings by a scale of -1, which is not converted.
		p.Scale = x
	default:
		return x == 0
	}
	return true
}
