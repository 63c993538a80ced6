package importer_test

import (
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
)

// Two streets in a row, of 500 m each on the British grid.
const gridStreets = `"features": [
{"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[530000, 180000], [530500, 180000]]}},
{"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[530500, 180000], [531000, 180000]]}}]}`

func withCRS(code string) string {
	return `{"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": "` + code + `"}}, ` + gridStreets
}

func TestPlacesAndDistrictsMayBeInTheFilesOwnCoordinates(t *testing.T) {
	const west = `{"type": "Feature", "properties": {"name": "West"}, "geometry": {"type": "Polygon",
"coordinates": [[[529900, 179900], [530500, 179900], [530500, 180100], [529900, 180100], [529900, 179900]]]}}`
	for name, c := range map[string]struct {
		file    string
		options []string
	}{
		"declared":     {withCRS("EPSG:27700"), nil},
		"named":        {`{"type": "FeatureCollection", ` + gridStreets, []string{"coordinates=EPSG:27700"}},
		"web Mercator": {`{"type": "FeatureCollection", ` + gridStreets, []string{"coordinates=mercator"}},
	} {
		n := mustRead(t, c.file, append(c.options, "depot=531000,180010", "refill=530000,180000:60", "districts="+west,
			"fleet=id,start\nvan,\"530490,180000\"")...).Network
		if n.Coordinates != contracts.LonLat || n.Depot != "3" || n.RefillSites[0].Node != "1" || n.Vehicles[0].Start != "2" {
			t.Errorf("%s: in %s, depot %s, refill %v and fleet %v", name, n.Coordinates, n.Depot, n.RefillSites, n.Vehicles)
		}
		if n.Edges[0].District != "West" || n.Edges[1].District != "" {
			t.Errorf("%s: the districts are %q and %q", name, n.Edges[0].District, n.Edges[1].District)
		}
	}
}

func TestAPlaceInOtherCoordinatesIsRefused(t *testing.T) {
	for _, c := range []struct{ file, depot, want string }{
		{withCRS("EPSG:27700"), "180000,530000", "easting and northing"},
		{caseFile(t, "block.geojson"), "370,410", "is not lon,lat"}, // it would wrap round to 10,50
	} {
		if _, err := read(c.file, "depot="+c.depot); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.depot, err, c.want)
		}
	}
}
