package spec_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"maps"
	"mime"
	"net/http"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	validator "github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/contracts/spec"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/live"
	"github.com/arcfleet/arcfleet/simulator/replay"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func value[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// published is the embedded files with their objects closed, so that a field which they
// do not describe is an error.
type published struct{ compiler *validator.Compiler }

func load(t *testing.T) published {
	p := published{validator.NewCompiler()}
	for _, name := range append(value(fs.Glob(spec.Files, "schemas/*")), "openapi.json", "asyncapi.json") {
		text := bytes.ReplaceAll(value(spec.Files.ReadFile(name)), []byte(`"properties": {`), []byte(`"additionalProperties": false, "properties": {`))
		must(t, p.compiler.AddResource("file:///"+name, value(validator.UnmarshalJSON(bytes.NewReader(text)))))
	}
	return p
}

// check validates a document against the schema at a place in a file.
func (p published) check(document []byte, file string, place ...string) error {
	pointer := ""
	for _, token := range place {
		pointer += "/" + strings.NewReplacer("/", "~1", "{", "%7B", "}", "%7D").Replace(token)
	}
	schema, err := p.compiler.Compile("file:///" + file + "#" + pointer)
	if err != nil {
		return err
	}
	return schema.Validate(value(validator.UnmarshalJSON(bytes.NewReader(document))))
}

// auditor holds every HTTP exchange against the OpenAPI document.
type auditor struct {
	published
	t               *testing.T
	worked, refused map[string]bool // by operation
}

func (a *auditor) RoundTrip(request *http.Request) (*http.Response, error) {
	r := routes[slices.IndexFunc(routes, func(r route) bool {
		return strings.EqualFold(r.method, request.Method) && regexp.MustCompile("^"+parameter.ReplaceAllString(r.path, "[^/]+")+"$").MatchString(request.URL.Path)
	})]
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	body := value(io.ReadAll(response.Body))
	response.Body.Close()
	response.Body = io.NopCloser(bytes.NewReader(body))
	hold := func(document []byte, header http.Header, place ...string) {
		media, _, _ := mime.ParseMediaType(header.Get("Content-Type"))
		switch media {
		case "application/octet-stream":
			return
		case "text/plain":
			document = value(json.Marshal(string(document)))
		}
		if err := a.check(document, "openapi.json", slices.Concat([]string{"paths", r.path, r.method}, place, []string{"content", media, "schema"})...); err != nil {
			a.t.Errorf("%s %v: %v", r.id, place, err)
		}
	}
	if response.StatusCode >= 300 {
		a.refused[r.id] = true
		hold(body, response.Header, "responses", "default")
		return response, nil
	}
	a.worked[r.id] = true
	hold(body, response.Header, "responses", strconv.Itoa(response.StatusCode))
	if request.GetBody != nil {
		hold(value(io.ReadAll(value(request.GetBody()))), request.Header, "requestBody")
	}
	return response, nil
}

func serve(t *testing.T) *service.Server {
	server := value(service.Start(t.Context(), service.Config{DataDir: t.TempDir(), Version: "test", Export: replay.Export}))
	t.Cleanup(func() { server.Close() })
	return server
}

func TestHTTPTrafficFitsOpenAPI(t *testing.T) {
	a := &auditor{published: load(t), t: t, worked: map[string]bool{}, refused: map[string]bool{}}
	server := serve(t)
	ctx, c := t.Context(), value(client.New(server.URL(), client.WithHTTPClient(&http.Client{Transport: a})))
	must(t, errors.Join(c.Healthy(ctx), c.Ready(ctx)))
	value(c.System(ctx))
	value(c.Session(ctx))
	network := town.Generate(1, 20)
	street := network.Edges[slices.IndexFunc(network.Edges, func(e contracts.Edge) bool { return !e.OneWay })]
	task := network.Edges[slices.IndexFunc(network.Edges, func(e contracts.Edge) bool { return e.Required })]
	// Each call is made twice as it should be, and once with an id that is not allowed.
	for _, id := range []string{"mon", "mon", "not an id"} {
		for i, err := range []error{
			failure(c.PutNetwork(ctx, id, network)),
			failure(c.PutNetworkFile(ctx, id, bytes.NewReader(value(json.Marshal(network))), client.ImportOption{Name: "depot", Value: network.Depot})),
			failure(c.ChangeTurn(ctx, id, contracts.TurnChange{Action: contracts.BanTurn, From: street.ID, To: street.ID, Via: street.To})),
			failure(c.Network(ctx, id)),
			failure(c.PutPolicy(ctx, id, contracts.Policy{Rule: "CFH + CTD", Lookahead: &contracts.Lookahead{Effort: 5}})),
			failure(c.Policy(ctx, id+"@1")),
			failure(c.PolicyVersions(ctx, id)),
			failure(c.OpenShift(ctx, id, contracts.ShiftRequest{Network: "mon", Policy: "lookahead"})),
			failure(c.PostEvent(ctx, id, contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 1, Node: network.Depot})),
			failure(c.Instruction(ctx, id, "v1")),
			failure(c.Plan(ctx, id, "v1")),
			failure(c.PostCommand(ctx, id, contracts.Command{Type: contracts.CloseStreet, ID: "works", Edge: network.Edges[0].ID})),
			failure(c.SwitchPolicy(ctx, id, "mon@1")),
			failure(c.Shift(ctx, id)),
			failure(c.ShiftNetwork(ctx, id)),
			failure(c.State(ctx, id)),
			failure(c.Journal(ctx, id, 0)),
			failure(c.Why(ctx, id, 1, "v1")),
			failure(c.Task(ctx, id, task.ID)),
			failure(c.OpenShift(ctx, id+"2", contracts.ShiftRequest{Network: "mon", Policy: "ps1", Tasks: []string{task.ID}})),
			failure(c.DeleteShift(ctx, id+"2")),
		} {
			if (err == nil) != (id == "mon") {
				t.Errorf("call %d with id %q: %v", i, id, err)
			}
		}
	}
	callWeekRoutes(t, c)
	reportPositions(t, c, &http.Client{Transport: a}, server.URL(), network)
	value(c.Metrics(ctx))
	value(c.Backup(ctx, io.Discard))
	value(c.Networks(ctx))
	value(c.Policies(ctx))
	value(c.Shifts(ctx))
	for _, r := range routes {
		if !a.worked[r.id] || !a.refused[r.id] && parameter.MatchString(r.path) {
			t.Errorf("%s was not seen both working and refusing: call it above, through the client", r.id)
		}
	}
}

func failure[T any](_ T, err error) error { return err }

func TestNATSTrafficFitsAsyncAPI(t *testing.T) {
	ctx, p, server := t.Context(), load(t), serve(t)
	conn := value(nats.Connect(server.NATSURL()))
	defer conn.Close()
	tap := value(conn.SubscribeSync("arcfleet.>"))
	must(t, conn.Flush())

	c := value(client.New(server.URL()))
	link := value(c.Connect(ctx))
	defer link.Close()
	g := value(roads.New(town.Generate(1, 40)))
	result := value(live.Play(ctx, live.Config{Client: c, Link: link, Shift: "mon"},
		simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 0)}, "ps5", simulator.Draw(g, 1, 0)))
	must(t, p.check(value(json.Marshal(result.Solution)), schemaFile("Solution")))
	must(t, p.check(value(json.Marshal(result.Shift)), schemaFile("Shift")))
	must(t, link.Send(ctx, "unknown", contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 1, Node: "1"}))

	must(t, link.SendFixes(ctx, "gps", "v1", openForGPS(t, c, g.Network())))

	for seen := map[string]bool{}; len(seen) < len(channels); {
		msg := value(tap.NextMsg(time.Minute))
		if strings.HasPrefix(msg.Subject, "arcfleet.v1.dispatchers.") {
			continue // between dispatchers, and closed to viewers and vehicles
		}
		i := slices.IndexFunc(channels, func(c channel) bool { _, _, ok := c.subjects.Parse(msg.Subject); return ok })
		if i < 0 {
			t.Fatalf("%s is not described", msg.Subject)
		}
		ch, name := channels[i], channels[i].message()
		seen[ch.name] = true
		must(t, p.check(msg.Data, "asyncapi.json", "channels", ch.name, "messages", name, "payload"))
		if ch.payload.Kind() == reflect.Struct {
			must(t, p.check(msg.Data, schemaFile(name)))
		}
	}
}

func TestSchemasRefuseBadDocuments(t *testing.T) {
	p := load(t)
	const good = `{"type": "vehicle_idle", "vehicle": "v1", "seq": 1, "node": "9", "cost": 2}`
	must(t, p.check([]byte(good), schemaFile("Event")))
	for _, fault := range [][2]string{{"vehicle_idle", "idle"}, {"v1", "v.1"}, {"1,", "0,"}, {`"node": "9",`, ""}, {"2}", "-2}"}, {"cost", "price"}} {
		if bad := strings.Replace(good, fault[0], fault[1], 1); p.check([]byte(bad), schemaFile("Event")) == nil {
			t.Errorf("%s passed", bad)
		}
	}
}

// The router is internal to the service, so its routes are read from its source.
func TestOpenAPIListsEveryRouteServed(t *testing.T) {
	registration := regexp.MustCompile(`\.(?:Method\(http\.Method)?(Get|Put|Post|Delete|Patch)(?:\(|, )"(/[^"]*)"`)
	served, sources := map[string]bool{}, os.DirFS("../../dispatch/service/internal/api")
	for _, name := range value(fs.Glob(sources, "*.go")) {
		if !strings.HasSuffix(name, "_test.go") {
			for _, match := range registration.FindAllStringSubmatch(string(value(fs.ReadFile(sources, name))), -1) {
				served[strings.ToLower(match[1])+" "+match[2]] = true
			}
		}
	}
	var listed []string
	for _, r := range routes {
		listed = append(listed, r.method+" "+r.path)
	}
	slices.Sort(listed)
	if got := slices.Sorted(maps.Keys(served)); !slices.Equal(got, listed) {
		t.Errorf("served: %q\nlisted: %q", got, listed)
	}
}
