package osm

import (
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
)

// overpass has a way as "out body" gives it, and one as "out geom" does.
const overpass = `{"version": 0.6, "osm3s": {"copyright": "ODbL"}, "elements": [
{"type": "way", "id": 1, "nodes": [1, 2], "tags": {"highway": "residential", "name": "Süd"}},
{"type": "way", "id": 2, "nodes": [2, 3, 4], "geometry": [{"lat": 0, "lon": 0.002}, {"lat": 0, "lon": 0.003}, null],
 "tags": {"highway": "residential", "oneway": "yes"}},
{"type": "relation", "id": 1, "tags": {"type": "restriction", "restriction": "no_straight_on"}, "members": [
 {"type": "way", "ref": 1, "role": "from"}, {"type": "node", "ref": 2, "role": "via"}, {"type": "way", "ref": 2, "role": "to"}]},
{"type": "node", "id": 1, "lat": 0, "lon": 0.001}, {"type": "node", "id": 2, "lat": 0, "lon": 0.002}]}`

func TestOverpassJSON(t *testing.T) {
	for _, content := range []string{overpass, "\ufeff" + strings.ReplaceAll(overpass, "\n", "\r\n")} {
		d := parse(t, []byte(content))
		if got := streets(d); got != "1-2 2>3" || d.Network.Edges[0].Name != "Süd" || len(d.Network.Turns) != 1 {
			t.Errorf("got %s in %+v", got, d.Network)
		}
	}
}

func TestBadOverpassJSONNamesTheCause(t *testing.T) {
	for content, want := range map[string]string{
		overpass[:len(overpass)-20]:                                 "cut short",
		strings.Replace(overpass, `"node", "id"`, `"nod", "id"`, 1): "not node, way or relation",
		overpass + overpass:                                         "more follows",
		strings.TrimSuffix(overpass, "}") + `, "remark": "runtime error: Query timed out"}`: "incomplete",
		strings.Replace(overpass, `"nodes": [1, 2], `, "", 1):                               "lacks its node ids",
		strings.Replace(overpass, `"lon": 0.001`, `"lon": "east"`, 1):                       "lon cannot be a JSON string",
	} {
		if _, err := Parse([]byte(content), draft.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAStreetSavedOncePerDirectionIsOne(t *testing.T) {
	d := parse(t, file(equator,
		wayXML(1, "1 2 3", "oneway=False"), wayXML(2, "3 2 1", "oneway=False"),
		wayXML(3, "3 4", "oneway=True"), wayXML(4, "4 3", "oneway=True"),
		wayXML(5, "4 5 6", ""), wayXML(6, "6 4", "")))
	if got, want := streets(d), "1-3 3>4 4>3 4-6 6-4"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	wantNote(t, d.Skipped, "repeat another in reverse")
}
