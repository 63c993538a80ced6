package directions_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/directions"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// sketch builds a network at 60° north. A junction's id is its place in metres, "east,north". A street is
// "FROM TO NAME", with > for the first space if it is one-way, or = if each side takes a pass.
func sketch(streets ...string) *contracts.Network {
	n := &contracts.Network{Format: contracts.NetworkFormat, Coordinates: contracts.LonLat, Capacity: 100}
	for i, street := range streets {
		cut := strings.IndexAny(street, " >=")
		to, name, _ := strings.Cut(street[cut+1:], " ")
		n.Edges = append(n.Edges, contracts.Edge{
			ID: fmt.Sprint(i), From: street[:cut], To: to, Name: name, Cost: 1, OneWay: street[cut] == '>', BothSides: street[cut] == '=',
		})
		for _, id := range []string{street[:cut], to} {
			var east, north float64
			if _, err := fmt.Sscanf(id, "%f,%f", &east, &north); err != nil {
				panic(err)
			}
			if !slices.ContainsFunc(n.Nodes, func(node contracts.Node) bool { return node.ID == id }) {
				n.Nodes = append(n.Nodes, contracts.Node{ID: id, At: &contracts.Point{25 + east/55_660, 60 + north/111_320}})
			}
		}
	}
	n.Depot = n.Nodes[0].ID
	return n
}

// drive describes a path of junctions. A * after one serves the street into it, and a ! refills there.
func drive(t *testing.T, n *contracts.Network, junctions string) []contracts.Manoeuvre {
	t.Helper()
	g, err := roads.New(n)
	if err != nil {
		t.Fatal(err)
	}
	ids := strings.Fields(junctions)
	at, _ := g.FindNode(ids[0])
	var steps []dispatch.Step
	for _, id := range ids[1:] {
		next, _ := g.FindNode(strings.TrimRight(id, "*!"))
		i := slices.IndexFunc(g.Out(at), func(link roads.Link) bool { return link.Node == next })
		steps = append(steps, dispatch.Step{Arc: g.Out(at)[i].Arc, Serve: strings.Contains(id, "*"), Refill: strings.Contains(id, "!")})
		at = next
	}
	return directions.Manoeuvres(g, steps, 41)
}

func says(t *testing.T, manoeuvres []contracts.Manoeuvre, want ...string) {
	t.Helper()
	var got []string
	for _, m := range manoeuvres {
		got = append(got, fmt.Sprint(m.N, " ", m.Text))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestAStreetInPiecesIsOneInstruction(t *testing.T) {
	n := sketch("0,0 100,0 High Street", "100,0 200,0 High Street", "100,0 100,150 Mill Lane", "100,150 100,158",
		"100,158 100,300 Mill Lane", "100,150 200,150 Yard", "100,300 200,300 Mill Lane")
	says(t, drive(t, n, "0,0 100,0 100,150* 100,158 100,300* 200,300*"),
		"41 Follow High Street for 100 m", "42 Left into Mill Lane, and serve it for 400 m")
}

func TestTurns(t *testing.T) {
	for to, want := range map[string]string{
		"0,100": "Straight on", "-60,80": "Bear left", "-100,0": "Left", "-60,-80": "Sharp left",
		"60,80": "Bear right", "100,0": "Right", "60,-80": "Sharp right",
	} {
		n := sketch("0,-100 0,0 A", "0,0 "+to+" B", "0,0 10,-100 C")
		says(t, drive(t, n, "0,-100 0,0 "+to), "41 Follow A for 100 m", "42 "+want+" into B, and drive 100 m")
	}
	fork := sketch("0,-100 0,0 A", "0,0 0,100 B", "0,0 -30,95 C")
	says(t, drive(t, fork, "0,-100 0,0 0,100"), "41 Follow A for 100 m", "42 Bear right into B, and drive 100 m")
	corner := sketch("0,-100 0,0 A", "0,0 0,100 B", "0,0 1200,0 A")
	says(t, drive(t, corner, "0,-100 0,0 1200,0"), "41 Follow A for 100 m", "42 Right to stay in A, and drive 1.2 km")
}

func TestServiceAndSides(t *testing.T) {
	n := sketch("0,0 100,0 A", "100,0 200,0 A", "200,0 300,0 A", "300,0=400,0 A")
	says(t, drive(t, n, "0,0 100,0 200,0* 300,0 400,0* 300,0* 200,0! 100,0"),
		"41 Follow A, and after 100 m serve it for 100 m", "44 Straight on in A, and serve the right side for 100 m",
		"45 Turn round in A, and serve the right side for 100 m, then tip or reload", "47 Follow A for 100 m")
	n.DrivesOn = contracts.Left
	says(t, drive(t, n, "300,0 400,0*"), "41 Follow A, and serve the left side for 100 m")
}

func TestRoundaboutsCountOnlyTheirExits(t *testing.T) {
	for _, east := range []float64{1, -1} { // anticlockwise, then its mirror image
		at := func(eighth int, radius float64) string {
			sin, cos := math.Sincos(float64(eighth%8) * math.Pi / 4)
			return fmt.Sprintf("%d,%d", int(math.Round(east*radius*sin)), int(math.Round(-radius*cos)))
		}
		streets := []string{at(0, 120) + " " + at(0, 20) + " South", at(2, 120) + ">" + at(2, 20) + " Inwards",
			at(4, 20) + " " + at(4, 120) + " North", at(6, 20) + " " + at(6, 120) + " Last"}
		var ring []string
		for i := range 8 {
			streets, ring = append(streets, at(i, 20)+">"+at(i+1, 20)), append(ring, at(i, 20))
		}
		n := sketch(streets...)
		says(t, drive(t, n, at(0, 120)+" "+strings.Join(ring[:7], " ")+" "+at(6, 120)+"*"),
			"41 Follow South for 100 m", "42 At the roundabout take the 2nd exit into Last, and after 90 m serve it for 100 m")
		says(t, drive(t, n, strings.Join(ring[2:5], " ")+" "+at(4, 120)),
			"41 Follow the road for 30 m", "43 Leave the roundabout into North, and drive 100 m")
		says(t, drive(t, n, at(0, 120)+" "+strings.Join(ring[:7], " ")), "41 Follow South for 100 m", "42 Enter the roundabout, and drive 90 m")
	}
	block := sketch("0,-100 0,0 A", "0,0>0,50 B", "0,50>-50,50 C", "-50,50>-50,0 D", "-50,0>0,0 E")
	says(t, drive(t, block, "0,-100 0,0 0,50 -50,50"), "41 Follow A for 100 m", "42 Straight on into B, and drive 50 m", "43 Left into C, and drive 50 m")
}

func TestANetworkWithoutCoordinatesGetsNoAnglesOrLengths(t *testing.T) {
	n := sketch("0,0 1,0 A", "1,0 2,0 A", "2,0 3,0", "3,0 4,0", "1,0 1,1 B")
	n.Coordinates = ""
	for i := range n.Nodes {
		n.Nodes[i].At = nil
	}
	says(t, drive(t, n, "0,0 1,0* 2,0* 3,0 4,0*"), "41 Follow A, and serve it", "43 Go on into street 2", "44 Straight on into street 3, and serve it")
}
