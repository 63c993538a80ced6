package osm

import (
	"fmt"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
)

// crossings is a road from west to east, 1 to 5, as ways 1 (1-2), 2 (2-3-4) and 3 (4-5). Ways 4 and 5 go north
// from nodes 2 and 3, and way 6 crosses at node 4 from north to south. Way 8, which ends at node 2, is closed to lorries.
var crossings = equator + `<node id="12" lat="0.001" lon="0.002"/><node id="13" lat="0.001" lon="0.003"/>
<node id="14" lat="0.001" lon="0.004"/><node id="24" lat="-0.001" lon="0.004"/>` +
	wayXML(1, "1 2", "") + wayXML(2, "2 3 4", "") + wayXML(3, "4 5", "") + wayXML(4, "2 12", "") + wayXML(5, "3 13", "") + wayXML(6, "14 4 24", "") +
	wayXML(8, "24 2", "motor_vehicle=no")

func tagsXML(pairs string) (s string) {
	for pair := range strings.SplitSeq(pairs, ",") {
		k, v, _ := strings.Cut(pair, "=")
		s += fmt.Sprintf(`<tag k="%s" v="%s"/>`, k, v)
	}
	return s
}

// relationXML takes members as "from:w1 via:n2 to:w4".
func relationXML(members, pairs string) string {
	s := `<relation id="7">`
	for m := range strings.FieldsSeq(members) {
		role, ref, _ := strings.Cut(m, ":")
		s += fmt.Sprintf(`<member type="%s" ref="%s" role="%s"/>`, map[byte]string{'w': "way", 'n': "node"}[ref[0]], ref[1:], role)
	}
	return s + tagsXML("type=restriction,"+pairs) + "</relation>"
}

func TestRestrictionsBecomeBans(t *testing.T) {
	const left = "from:w1 via:n2 to:w4"
	for _, c := range []struct{ members, pairs, bans, note string }{
		{left, "restriction=no_left_turn", "w1-1 w4-1", "obey: 1, as 1 banned"},
		{left, "restriction=only_left_turn", "w1-1 w1-1, w1-1 w2-1", ""},
		{left, "restriction=only_left_turn,restriction:hgv=no_left_turn", "w1-1 w4-1", ""},
		{left, "restriction=no_left_turn,except=bus;taxi", "w1-1 w4-1", ""},
		{left, "restriction=no_left_turn,hour_on=7", "w1-1 w4-1", "obeyed at all times: 1 (relation 7)"},
		{left, "restriction=no_left_turn,except=bus; hgv", "", "do not bind lorries"},
		{left, "restriction:bus=no_left_turn", "", "do not bind lorries"},
		{left, "restriction=no_right_turn_on_red", "", "do not bind lorries"},
		{left, "restriction:conditional=no_left_turn @ (07:00-09:00)", "", "do not obey: 1 (relation 7)"},
		{"from:w1 via:n2 to:w1", "restriction=no_u_turn", "w1-1 w1-1", ""},
		{"from:w1 from:w2 via:n2 to:w4", "restriction=no_entry", "w1-1 w4-1, w2-1 w4-1", ""},
		{"from:w4 via:n2 to:w1 to:w2", "restriction=no_exit", "w4-1 w1-1, w4-1 w2-1", ""},
		{"from:w2 via:n4 to:w6", "restriction=no_right_turn", "w2-2 w6-2", ""},
		{"from:w1 via:w2 to:w3", "restriction=no_straight_on", "w1-1 w2-1 w2-2 w3-1", ""},
		{"from:w6 via:w1 via:w2 to:w3", "restriction=no_u_turn", "", "incomplete"},
		{"from:w4 via:w2 to:w5", "restriction=only_u_turn",
			"w4-1 w1-1, w4-1 w4-1, w4-1 w2-1 w2-1, w4-1 w2-1 w2-2", ""},
		{"from:w1 via:n2 to:w8", "restriction=only_right_turn", "w1-1 w1-1, w1-1 w2-1, w1-1 w4-1", "obey: 1, as 3 banned"},
		{"from:w1 via:n2 to:w8", "restriction=no_right_turn", "", "not driven"},
		{"from:w3 via:n4 to:w8", "restriction=only_left_turn", "", "not driven"},
		{"from:w1 to:w4", "restriction=no_left_turn", "", "incomplete"},
		{"from:w1 via:n4 to:w3", "restriction=only_straight_on", "", "incomplete"},
		{"from:w1 via:n2 to:w99", "restriction=only_left_turn", "", "not in the file"},
	} {
		d := parse(t, file(relationXML(c.members, c.pairs), crossings))
		var bans []string
		for _, turn := range d.Network.Turns {
			bans = append(bans, strings.Join(append(append([]string{turn.From}, turn.Through...), turn.To), " "))
		}
		if got := strings.Join(bans, ", "); got != c.bans {
			t.Errorf("%s, %s: got %q, want %q", c.members, c.pairs, got, c.bans)
		}
		wantNote(t, append(d.Guessed, d.Skipped...), c.note)
	}
}

func TestABarrierEndsTheStreetOnBothSides(t *testing.T) {
	for want, cases := range map[string][]string{
		"1-2 2-2-3": {"barrier=bollard", "barrier=block,bicycle=yes", "barrier=gate,access=private", "barrier=gate,locked=yes", "barrier=unheard_of"},
		"1-3":       {"barrier=gate", "barrier=cattle_grid", "barrier=bollard,access=no,hgv=delivery", "barrier=height_restrictor,maxheight=2.1"},
	} {
		for _, pairs := range cases {
			d := parse(t, file(equator, `<node id="2">`+tagsXML(pairs)+`</node>`, wayXML(1, "1 2 3", "")))
			if got := streets(d); got != want || strings.Contains(pairs, "maxheight") != (d.Network.Edges[0].MaxHeight == 2.1) {
				t.Errorf("%s: got %q with %+v, want %q", pairs, got, d.Network.Edges[0].Limits(), want)
			}
		}
	}
}

func TestSignsBecomeLimits(t *testing.T) {
	type limits = contracts.Limits
	for pairs, want := range map[string][2]limits{
		"maxweight=7.5,maxweightrating:hgv=3500 kg":             {{MaxWeight: 3.5}},
		`maxheight=12'6",maxwidth:physical=2.2,maxlength=12 m`:  {{MaxHeight: 3.81, MaxWidth: 2.2, MaxLength: 12}},
		"maxheight=default,width=7":                             {},
		"width=2.4":                                             {{MaxWidth: 2.4}},
		"maxweight:backward=5,oneway=yes":                       {},
		"maxweight:backward=5,maxweight=9":                      {{MaxWeight: 5}},
		"maxweight=7.5,maxweight:conditional=none @ (delivery)": {1: {MaxWeight: 7.5}},
		"maxweight=7.5,maxweight:conditional=18 @ destination":  {{MaxWeight: 18}, {MaxWeight: 7.5}},
		"maxweight=7.5,maxweight:conditional=none @ (Mo; Tu)":   {{MaxWeight: 7.5}},
		"hgv=destination":                                       {1: {MaxWeight: 3.5}},
		"motor_vehicle=destination,hgv=yes":                     {},
		"hgv=no":                                                {{MaxWeight: 3.5}},
		"hgv:conditional=no @ (length>12)":                      {{MaxLength: 12}},
	} {
		profile, err := NewProfile(draft.Options{Weighed: true})
		if err != nil {
			t.Fatal(err)
		}
		wayTags := map[string]string{"highway": "residential"}
		for pair := range strings.SplitSeq(pairs, ",") {
			k, v, _ := strings.Cut(pair, "=")
			wayTags[k] = v
		}
		e, _, drivable := profile.Street(1, wayTags, 100)
		got := [2]limits{e.Limits()}
		if e.ExceptForAccess != nil {
			got[1] = *e.ExceptForAccess
		}
		if !drivable || got != want {
			t.Errorf("%s: got %+v, want %+v", pairs, got, want)
		}
	}
}

func TestRoundaboutsShowTheDrivingSide(t *testing.T) {
	for refs, want := range map[string]contracts.Side{"2 3 13 12 2": contracts.Right, "2 12 13 3 2": contracts.Left} {
		if got := parse(t, file(crossings, wayXML(9, refs, "junction=roundabout"))).Side; got != want {
			t.Errorf("%s: got %q, want %q", refs, got, want)
		}
	}
}
