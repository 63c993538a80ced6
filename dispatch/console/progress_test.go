package console_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"net/http/httptest"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/console"
)

func TestThePhoneTellsTheWayIntoADeadEndFromTheWayOut(t *testing.T) {
	const length, noise, metresInDegree, trips = 200.0, 5, 111_320, 20
	server := httptest.NewServer(console.Handler())
	t.Cleanup(server.Close)
	p := openTab(t, server.URL+"/driver")
	route := must(json.Marshal(contracts.RouteAhead{
		Steps:    []contracts.RouteStep{{N: 1, Edge: "e", To: "end"}, {N: 2, Edge: "e", To: "mouth", Point: 1}},
		Geometry: &contracts.LineString{Coordinates: []contracts.Point{{0, 0}, {0, length / metresInDegree}, {0, 0}}},
	}))
	// At walking pace and with no heading, a fix's error is larger than the way driven since the last.
	random, wrong, all := rand.New(rand.NewPCG(1, 1)), 0, 0
	for range trips {
		var fixes []contracts.Fix
		for along := 0.0; along < 2*length; along += 2 {
			north := length - math.Abs(length-along)
			fixes = append(fixes, contracts.Fix{Lon: noise * random.NormFloat64() / metresInDegree, Lat: (north + noise*random.NormFloat64()) / metresInDegree})
		}
		shown := eval[[]float64](p, fmt.Sprintf(`import("./console/driver/progress.js").then(({ Progress }) => {
			let progress;
			return %s.map((fix) => ((progress = new Progress(%s, progress)).moveTo(fix), progress.along));
		})`, must(json.Marshal(fixes)), route))
		for i, along := range shown {
			if all++; math.Abs(along-2*float64(i)) > 40 {
				wrong++
			}
		}
	}
	if all == 0 || wrong > all/100 {
		t.Errorf("%d of %d fixes were put more than 40 m along the route from the truth", wrong, all)
	}
}
