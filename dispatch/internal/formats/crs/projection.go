package crs

import "math"

// The formulas are those of IOGP's Guidance Note 7, part 2.

const degree = math.Pi / 180

type method string

const (
	geographic         method = "geographic"
	transverseMercator method = "tm"
	lambertConic       method = "lcc"
	webMercator        method = "web"
)

var methodNames = map[method]string{
	transverseMercator: "Transverse Mercator", lambertConic: "Lambert conformal conic", webMercator: "web Mercator",
}

// projection has angles in degrees and lengths in metres.
type projection struct {
	// Method is empty for one that is not converted.
	Method method `json:"method"`
	// Unit is the metres in one unit of the coordinates, or 0 if that is not known.
	Unit float64 `json:"unit"`
	// Lon0 and Lat0 are the origin, and X0 and Y0 its false easting and northing.
	Lon0 float64 `json:"lon0"`
	Lat0 float64 `json:"lat0"`
	X0   float64 `json:"x0"`
	Y0   float64 `json:"y0"`
	// Lat1 and Lat2 are a cone's standard parallels.
	Lat1  float64 `json:"lat1"`
	Lat2  float64 `json:"lat2"`
	Scale float64 `json:"scale"`
}

// inverse takes metres from the origin to radians: the longitude from Lon0, and the latitude.
type inverse func(x, y float64) (lon, lat float64)

func (p projection) inverse(d datum) inverse {
	switch p.Method {
	case transverseMercator:
		return p.inverseTransverseMercator(d)
	case lambertConic:
		return p.inverseLambertConic(d)
	default:
		const radius = 6378137
		return func(x, y float64) (lon, lat float64) { return x / radius, math.Atan(math.Sinh(y / radius)) }
	}
}

// isometric is the isometric latitude: the northing on a Mercator map of an ellipsoid with eccentricity e.
func isometric(lat, e float64) float64 {
	// A cone may have its origin at the pole, and rounding must not carry it over.
	return math.Asinh(math.Tan(max(-math.Pi/2, min(lat, math.Pi/2)))) - e*math.Atanh(e*math.Sin(lat))
}

func fromIsometric(q, e float64) float64 {
	onSphere := q
	for range 6 { // each round gains two digits
		onSphere = q + e*math.Atanh(e*math.Tanh(onSphere))
	}
	return math.Atan(math.Sinh(onSphere))
}

// inverseTransverseMercator uses Krüger's series, which is good to a millimetre far beyond any zone.
func (p projection) inverseTransverseMercator(d datum) inverse {
	e, n := d.eccentricity(), d.Flattening/(2-d.Flattening)
	n2, n3, n4 := n*n, n*n*n, n*n*n*n
	radius := p.Scale * d.Major / (1 + n) * (1 + n2/4 + n4/64)
	forward := [...]float64{n/2 - 2*n2/3 + 5*n3/16 + 41*n4/180, 13*n2/48 - 3*n3/5 + 557*n4/1440, 61*n3/240 - 103*n4/140, 49561 * n4 / 161280}
	back := [...]float64{n/2 - 2*n2/3 + 37*n3/96 - n4/360, n2/48 + n3/15 - 437*n4/1440, 17*n3/480 - 37*n4/840, 4397 * n4 / 161280}
	conformal := math.Atan(math.Sinh(isometric(p.Lat0*degree, e)))
	origin := conformal
	for i, h := range forward {
		origin += h * math.Sin(float64(2*i+2)*conformal)
	}
	return func(x, y float64) (lon, lat float64) {
		xi, eta := y/radius+origin, x/radius
		if math.Abs(eta) > 1 || math.Abs(xi) > math.Pi/2 {
			return math.NaN(), math.NaN() // the series would wrap round to some other place
		}
		north, east := xi, eta
		for i, h := range back {
			k := float64(2*i + 2)
			north -= h * math.Sin(k*xi) * math.Cosh(k*eta)
			east -= h * math.Cos(k*xi) * math.Sinh(k*eta)
		}
		return math.Atan2(math.Sinh(east), math.Cos(north)), fromIsometric(math.Atanh(math.Sin(north)/math.Cosh(east)), e)
	}
}

func (p projection) inverseLambertConic(d datum) inverse {
	e, lat1, lat2 := d.eccentricity(), p.Lat1*degree, p.Lat2*degree
	parallel := func(lat float64) float64 { return math.Cos(lat) / math.Sqrt(1-math.Pow(e*math.Sin(lat), 2)) }
	cone := math.Sin(lat1)
	if math.Abs(lat1-lat2) > 1e-9 {
		cone = math.Log(parallel(lat1)/parallel(lat2)) / (isometric(lat2, e) - isometric(lat1, e))
	}
	// These are distances from the cone's apex, negative in the southern hemisphere.
	equator := p.Scale * d.Major * parallel(lat1) / cone * math.Exp(cone*isometric(lat1, e))
	origin := equator * math.Exp(-cone*isometric(p.Lat0*degree, e))
	sign := math.Copysign(1, cone)
	return func(x, y float64) (lon, lat float64) {
		return math.Atan2(sign*x, sign*(origin-y)) / cone, fromIsometric(math.Log(sign*equator/math.Hypot(x, origin-y))/cone, e)
	}
}
