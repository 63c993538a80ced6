package service_test

import (
	"crypto/x509"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

// guarded is a dispatcher with keys and TLS, and the shift "mon" open for lorry7 and v2.
type guarded struct {
	dispatcher
	config   service.Config
	roots    *x509.CertPool
	operator *client.Client
	logFile  string
}

func guard(t *testing.T, config service.Config) *guarded {
	g := &guarded{config: config, logFile: filepath.Join(t.TempDir(), "log")}
	log := must(os.Create(g.logFile))
	t.Cleanup(func() { equal(t, log.Close(), nil) })
	g.config.Logger = slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	g.config.Scratch = true
	a := &g.config.Access
	a.KeysFile = filepath.Join(t.TempDir(), "keys")
	equal(t, service.AddKey(a.KeysFile), nil)
	a.TLSCert, a.TLSKey, g.roots = testbed.Certificate(t)
	g.dispatcher = start(t, g.config)
	g.operator = g.client(g.token(contracts.RoleOperator, "", "", time.Hour))
	stored := must(g.operator.PutNetworkFile(t.Context(), "ring", strings.NewReader(ring(6, 10)), client.ImportOption{Name: "capacity", Value: "12"}))
	must(g.operator.OpenShift(t.Context(), "mon", contracts.ShiftRequest{Network: stored.ID, Policy: "ps1", Vehicles: []contracts.Vehicle{{ID: "lorry7"}, {ID: "v2"}}}))
	return g
}

func (g *guarded) token(role contracts.Role, name, shift string, life time.Duration) string {
	return must(service.NewToken(g.config.Access.KeysFile, contracts.Session{Role: role, Name: name, Shift: shift, Expires: new(time.Now().Add(life))}))
}

func (g *guarded) client(token string) *client.Client {
	return must(client.New(g.URL(), client.WithToken(token), client.WithRootCAs(g.roots)))
}

func statusOf[T any](_ T, err error) int {
	if p, ok := errors.AsType[*contracts.Problem](err); ok {
		return p.Status
	}
	return must(http.StatusOK, err)
}

func TestItWillNotListenBeyondLoopbackWithoutCredentials(t *testing.T) {
	for _, address := range []string{"0.0.0.0:0", ":0", "[::]:0"} {
		for _, c := range []service.Config{{Listen: address}, {NATSListen: address}, {MQTTListen: address}} {
			c.DataDir = t.TempDir()
			s, err := service.Start(t.Context(), c)
			if err == nil {
				t.Fatalf("%+v started; closing it: %v", c, s.Close())
			}
			equal(t, strings.Contains(err.Error(), "--allow-anonymous"), true)
		}
	}
}

func TestEachRoleHasItsRoutes(t *testing.T) {
	g, ctx := guard(t, embedded(t)), t.Context()
	equal(t, must(g.operator.Network(ctx, "ring")).Capacity, 12)
	must(g.operator.PostEvent(ctx, "mon", signOn("lorry7")))
	for token, want := range map[string][]int{
		"": {401, 401, 401, 401, 401, 401, 401, 401, 401, 401},
		g.token(contracts.RoleOperator, "", "", -time.Hour):        {401, 401, 401, 401, 401, 401, 401, 401, 401, 401},
		g.token(contracts.RoleViewer, "wall", "", time.Hour):       {200, 200, 200, 200, 403, 403, 403, 403, 403, 403},
		g.token(contracts.RoleVehicle, "lorry7", "", time.Hour):    {200, 403, 403, 200, 200, 403, 403, 403, 403, 403},
		g.token(contracts.RoleVehicle, "lorry7", "tue", time.Hour): {200, 403, 403, 403, 403, 403, 403, 403, 403, 403},
		g.token(contracts.RoleVehicle, "v2", "mon", time.Hour):     {200, 403, 403, 403, 403, 403, 403, 403, 403, 403},
		g.token(contracts.RoleOperator, "", "", time.Hour):         {200, 200, 200, 200, 200, 200, 200, 200, 200, 200},
	} {
		c := g.client(token)
		equal(t, errors.Join(c.Healthy(ctx), c.Ready(ctx)), nil)
		equal(t, []int{
			statusOf(c.Session(ctx)), statusOf(c.Metrics(ctx)), statusOf(c.Shift(ctx, "mon")),
			statusOf(c.Instruction(ctx, "mon", "lorry7")), statusOf(c.PostEvent(ctx, "mon", signOn("lorry7"))),
			statusOf(c.PostCommand(ctx, "mon", contracts.Command{Type: contracts.CloseStreet, Edge: "e3"})),
			statusOf(c.PutPolicy(ctx, "mine", contracts.Policy{Rule: "CFH"})), statusOf(c.SwitchPolicy(ctx, "mon", "ps1")),
			statusOf(c.PutNetworkFile(ctx, "other", strings.NewReader(ring(3, 10)))),
			statusOf(c.OpenShift(ctx, "wed", contracts.ShiftRequest{Network: "ring", Policy: "ps1"})),
		}, want)
		equal(t, statusOf(c.Backup(ctx, io.Discard)), want[len(want)-1]) // for operators, as opening a shift is
	}
}

func TestAVehicleIsAnsweredOnlyItsOwnInstructions(t *testing.T) {
	g, ctx := guard(t, embedded(t)), t.Context()
	oneTask := parse[contracts.Network]([]byte(ring(2, 10)))
	oneTask.Edges = oneTask.Edges[:1]
	must(g.operator.PutNetwork(ctx, "loop", &oneTask))
	must(g.operator.OpenShift(ctx, "tue", contracts.ShiftRequest{Network: "loop", Policy: "ps1", Vehicles: []contracts.Vehicle{{ID: "v1"}, {ID: "v2"}}}))
	must(g.operator.PostEvent(ctx, "tue", signOn("v1")))
	must(g.operator.PostEvent(ctx, "tue", signOn("v2")))
	breakdown := contracts.Event{Type: contracts.Breakdown, Vehicle: "v1", Seq: 2, Node: "0"}
	own := must(g.client(g.token(contracts.RoleVehicle, "v1", "", time.Hour)).PostEvent(ctx, "tue", breakdown))
	equal(t, len(own), 1)
	equal(t, own[0].Vehicle, "v1")
	equal(t, len(must(g.operator.PostEvent(ctx, "tue", breakdown))), 2)
}

// ask publishes a policy with the given headers.
func (d dispatcher) ask(headers ...string) (status int, retryAfter string) {
	request := must(http.NewRequest(http.MethodPut, d.URL()+"/v1/policies/mine", strings.NewReader(`{"rule":"CFH"}`)))
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		if request.Header.Set(name, value); name == "Host" {
			request.Host = value
		}
	}
	response, err := http.DefaultClient.Do(request)
	equal(d.t, err, nil)
	defer response.Body.Close()
	must(io.Copy(io.Discard, response.Body))
	return response.StatusCode, response.Header.Get("Retry-After")
}

func TestAPageOnAnotherOriginCannotDriveIt(t *testing.T) {
	config := embedded(t)
	config.Access.Hosts = []string{"Depot.example"}
	d := start(t, config)
	for _, c := range []struct {
		headers []string
		want    int
	}{
		{[]string{"Origin: https://other.example"}, 403},
		{[]string{"Origin: null"}, 403},
		{[]string{"Sec-Fetch-Site: cross-site"}, 403},
		{[]string{"Sec-Fetch-Site: same-site"}, 403},
		{[]string{"Host: other.example:8080", "Origin: http://other.example:8080", "Sec-Fetch-Site: same-origin"}, 403},
		{nil, 201},
		{[]string{"Origin: " + d.URL(), "Sec-Fetch-Site: same-origin"}, 200},
		{[]string{"Host: localhost:8080"}, 200},
		{[]string{"Host: [::1]:8080"}, 200},
		{[]string{"Host: depot.example"}, 200},
	} {
		if got, _ := d.ask(c.headers...); got != c.want {
			t.Errorf("%q: got %d, want %d", c.headers, got, c.want)
		}
	}
}

func TestTooManyRequestsAreRefusedButProbesAreNot(t *testing.T) {
	config := embedded(t)
	config.Access.RateLimit = 1
	d := start(t, config)
	status, retryAfter := d.ask()
	equal(t, status, 201)
	for i := 0; i < 100 && status != 429; i++ {
		status, retryAfter = d.ask()
	}
	equal(t, status, 429)
	equal(t, retryAfter, "1")
	d.do("GET /healthz", "", 200)
}

func TestLimitsAreNamedWhenPassed(t *testing.T) {
	d := start(t, embedded(t))
	d.do("PUT /v1/networks/ring", ring(3, 10), 201)
	fleet := contracts.ShiftRequest{Network: "ring", Policy: "ps1", Vehicles: make([]contracts.Vehicle, contracts.MaxVehicles+1)}
	for limit, answer := range map[string][]byte{
		"limit of 2000":       d.do("PUT /v1/shifts/mon", text(fleet), 400),
		"limit of 100 levels": d.do("PUT /v1/policies/deep", text(contracts.Policy{Rule: strings.Repeat("1+", 101) + "SC"}), 400),
	} {
		if !strings.Contains(string(answer), limit) {
			t.Errorf("%s does not name the %s", answer, limit)
		}
	}
}
