package live_test

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync/atomic"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/gpsfleet"
	"github.com/arcfleet/arcfleet/simulator/live"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func TestADispatcherThatIsLostInMidShiftLosesNoStreet(t *testing.T) {
	const requestsEach = 150
	system := start(t, 4)
	// A load balancer stops each dispatcher in turn, and loses its last answer.
	var requests atomic.Int64
	balancer := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		n, last := int(requests.Add(1)), len(system.servers)-1
		server := system.servers[min((n-1)/requestsEach, last)]
		proxy := httputil.NewSingleHostReverseProxy(must(url.Parse(server.URL())))
		if n%requestsEach != 0 || n/requestsEach > last {
			proxy.ServeHTTP(w, r)
			return
		}
		proxy.ServeHTTP(httptest.NewRecorder(), r)
		server.Close()
		w.WriteHeader(http.StatusBadGateway)
	}))
	defer balancer.Close()

	s := setup(town.Generate(3, 60), 0, contracts.Options{})
	config := live.Config{Client: must(client.New(balancer.URL)), Shift: "gps", Resend: 200 * time.Millisecond}
	o, shift, err := must(live.OpenGPS(t.Context(), config, s, gpsfleet.UsualReceiver(), "ps5")).Play(t.Context(), simulator.Draw(s.Graph, 1, 0))
	if err != nil || shift.Status != contracts.ShiftFinished || o.Served != shift.Tasks || o.Unrecorded+o.Imagined+o.SentAgain > 0 {
		t.Errorf("%+v, in %+v: %v", o, shift, err)
	}
	if n := int(requests.Load()); n < len(system.servers)*requestsEach {
		t.Errorf("the shift took only %d requests", n)
	}
}
