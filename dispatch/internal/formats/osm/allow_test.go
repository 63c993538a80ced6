package osm

import (
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
)

func TestAllowOpensOnlyTheKindsNamed(t *testing.T) {
	content := file(equator, wayXML(1, "1 2", ""), wayXML(2, "2 3", "access=private"), wayXML(3, "2 4", "hgv=no"),
		wayXML(4, "2 5", "highway=pedestrian"), wayXML(5, "2 6", "access=no"), wayXML(6, "1 6", "smoothness=impassable"))
	for allow, want := range map[string]string{
		"": "1-2", "private": "1-2 2-3", "hgv": "1-2 2-4", "pedestrian": "1-2 2-5", "private hgv": "1-2 2-3 2-4", "all": "1-2 2-3 2-4 2-5",
	} {
		d, err := Parse(content, draft.Options{Allow: strings.Fields(allow)})
		if err != nil {
			t.Fatal(err)
		}
		if got := streets(d); got != want {
			t.Errorf("--allow %s: got %s, want %s", allow, got, want)
		}
		for _, e := range d.Network.Edges[1:] {
			if e.ExceptForAccess == nil {
				t.Errorf("--allow %s: %s is open to through traffic", allow, e.ID)
			}
		}
		if closed := 4 - len(d.Network.Edges); len(d.Warnings) != closed {
			t.Errorf("--allow %s: want a warning for each of %d kinds still closed, got %q", allow, closed, d.Warnings)
		}
	}
	if _, err := Parse(content, draft.Options{Allow: []string{"buses"}}); err == nil {
		t.Error("an unknown kind was taken")
	}
}

func TestAllowPrivateOpensAGateButNoBollard(t *testing.T) {
	for barrier, want := range map[string]string{"gate": "1-2", "bollard": "1-9 9-2-2"} {
		node := `<node id="9" lat="0" lon="0.0015"><tag k="barrier" v="` + barrier + `"/><tag k="access" v="private"/></node>`
		d, err := Parse(file(equator, node, wayXML(1, "1 9 2", "")), draft.Options{Allow: []string{"private"}})
		if err != nil {
			t.Fatal(err)
		}
		if got := streets(d); got != want {
			t.Errorf("%s: got %s, want %s", barrier, got, want)
		}
	}
}
