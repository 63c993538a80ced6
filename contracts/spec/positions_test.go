package spec_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
)

// openForGPS opens the shift "gps", and returns a fix at its depot.
func openForGPS(t *testing.T, c *client.Client, network *contracts.Network) contracts.Fix {
	t.Helper()
	value(c.PutNetwork(t.Context(), "gps", network))
	value(c.OpenShift(t.Context(), "gps", contracts.ShiftRequest{
		Network: "gps", Policy: "ps1", StartsAt: new(time.Now()), Break: contracts.Break{Length: 600, Earliest: 3600, Latest: 7200},
	}))
	depot := network.Nodes[slices.IndexFunc(network.Nodes, func(n contracts.Node) bool { return n.ID == network.Depot })].At
	return contracts.Fix{At: time.Now(), Lon: depot[0], Lat: depot[1]}
}

// reportPositions makes each request about positions as it should be, and with an id that is not allowed.
func reportPositions(t *testing.T, c *client.Client, tracker *http.Client, server string, network *contracts.Network) {
	t.Helper()
	ctx, fix := t.Context(), openForGPS(t, c, network)
	for _, id := range []string{"gps", "not an id"} {
		for i, err := range []error{
			failure(c.PostFixes(ctx, id, "v1", fix)),
			failure(c.PostPresses(ctx, id, "v1", contracts.Press{At: fix.At, Type: contracts.PressSkip, Reason: "parked cars"})),
			failure(c.Route(ctx, id, "v1")),
			failure(c.NearbyStreets(ctx, id, "v1", contracts.Point{fix.Lon, fix.Lat})),
			failure(c.Positions(ctx, id)),
			failure(c.DriverLink(ctx, id, "v1", true)),
			failure(c.SetDevice(ctx, id, "v1", "known")),
		} {
			if (err == nil) != (id == "gps") {
				t.Errorf("call %d with id %q: %v", i, id, err)
			}
		}
	}
	query := fmt.Sprintf("/v1/track/osmand?lon=%v&lat=%v&id=", fix.Lon, fix.Lat)
	for _, request := range []string{"GET " + query + "known", "POST " + query + "stranger", "POST /v1/track/traccar", "POST /v1/track/owntracks"} {
		method, path, _ := strings.Cut(request, " ")
		r := value(http.NewRequestWithContext(ctx, method, server+path, nil))
		response, err := tracker.Do(r)
		must(t, err)
		must(t, response.Body.Close())
	}
	if unknown := value(c.UnknownDevices(ctx)); len(unknown) != 1 {
		t.Errorf("the unknown devices are %v", unknown)
	}
}
