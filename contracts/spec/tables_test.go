package spec_test

import (
	"reflect"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
)

// route is one operation of the HTTP API. A nil answer is plain text.
type route struct {
	method, path, id, summary string
	request, answer           reflect.Type
	// creates says that the first such request may answer 201.
	creates bool
	// file says that the answer is a binary file.
	file bool
	// upload says that the request is a file.
	upload bool
	query  []importer.Option
	// foreign are the media types of an optional body whose format is not arcfleet's own.
	foreign []string
}

// Health is the answer of the probes, whose status code says it all.
type Health struct {
	Status string `json:"status"`
}

func of[T any]() reflect.Type { return reflect.TypeFor[T]() }

var routes = append([]route{
	{method: "get", path: "/healthz", id: "getHealth", summary: "Say that the process is alive", answer: of[Health]()},
	{method: "get", path: "/readyz", id: "getReadiness", summary: "Say whether NATS and the store take writes", answer: of[Health]()},
	{method: "get", path: "/metrics", id: "getMetrics", summary: "Prometheus metrics"},
	{method: "get", path: "/v1/backup", id: "getBackup", summary: "A consistent copy of the state file, for an operator; 409 with Redis", file: true},
	{method: "get", path: "/v1/session", id: "getSession", summary: "The caller's role", answer: of[contracts.Session]()},
	{method: "get", path: "/v1/system", id: "getSystem", summary: "The version and the NATS address", answer: of[contracts.System]()},
	{
		method: "put", path: "/v1/networks/{network}", id: "putNetwork", summary: "Store a network, given in any supported format",
		request: of[contracts.Network](), answer: of[contracts.StoredNetwork](), creates: true, query: importer.AllOptions(),
	},
	{
		method: "post", path: "/v1/networks/{network}/turns", id: "changeTurn", summary: "Ban or allow a turn, for shifts opened afterwards",
		request: of[contracts.TurnChange](), answer: of[contracts.StoredNetwork](),
	},
	{method: "get", path: "/v1/networks", id: "listNetworks", summary: "The stored networks", answer: of[contracts.NetworkList]()},
	{method: "get", path: "/v1/policies", id: "listPolicies", summary: "The built-in and published policies", answer: of[contracts.PolicyList]()},
	{
		method: "get", path: "/v1/shifts", id: "listShifts", summary: "The latest shifts", answer: of[contracts.ShiftList](),
		query: []importer.Option{{Name: "limit", Value: "number", Usage: "at most this many, up to 1000 (default 100)"}},
	},
	{
		method: "get", path: "/v1/shifts/{shift}/network", id: "getShiftNetwork", summary: "The network that a shift opened with", answer: of[contracts.Network](),
		query: []importer.Option{{Name: "layout", Value: "bool", Usage: "compute coordinates if it has none"}},
	},
	{method: "get", path: "/v1/shifts/{shift}/state", id: "getState", summary: "Every vehicle and task of a shift", answer: of[contracts.State]()},
	{
		method: "get", path: "/v1/shifts/{shift}/journal", id: "getJournal", summary: "A stretch of a shift's journal", answer: of[contracts.Journal](),
		query: []importer.Option{
			{Name: "after", Value: "number", Usage: "the last entry already read (default 0)"},
			{Name: "limit", Value: "number", Usage: "at most this many entries, up to 1000 (the default)"},
			{Name: "wait", Usage: "how long to wait for an entry if there is none yet, such as 20s; up to 1m"},
		},
	},
	{
		method: "get", path: "/v1/shifts/{shift}/journal/{entry}/why", id: "getWhy", summary: "Why an entry gave a vehicle its task", answer: of[contracts.Why](),
		query: []importer.Option{
			{Name: "vehicle", Usage: "the vehicle's id; required"},
			{Name: "task", Usage: "which of the tasks that the entry added to a route ahead (default: the first)"},
		},
	},
	{method: "get", path: "/v1/networks/{network}", id: "getNetwork", summary: "A stored network, as a network document", answer: of[contracts.Network]()},
	{
		method: "put", path: "/v1/policies/{policy}", id: "putPolicy", summary: "Publish a new, immutable version of a policy",
		request: of[contracts.Policy](), answer: of[contracts.PolicyVersion](), creates: true,
	},
	{method: "get", path: "/v1/policies/{policy}", id: "getPolicy", summary: "The latest version of a policy, or the one given as name@3", answer: of[contracts.PolicyVersion]()},
	{method: "get", path: "/v1/policies/{policy}/versions", id: "listPolicyVersions", summary: "Every version of a policy", answer: of[[]contracts.PolicyVersion]()},
	{
		method: "put", path: "/v1/shifts/{shift}", id: "openShift", summary: "Open a shift",
		request: of[contracts.ShiftRequest](), answer: of[contracts.Shift](), creates: true,
	},
	{method: "get", path: "/v1/shifts/{shift}", id: "getShift", summary: "How a shift stands", answer: of[contracts.Shift]()},
	{
		method: "delete", path: "/v1/shifts/{shift}", id: "deleteShift", summary: "Delete a shift with its journal and messages; a running one is ended at once",
		answer: of[contracts.ShiftSummary](),
	},
	{method: "get", path: "/v1/shifts/{shift}/tasks/{task}", id: "getTask", summary: "One task's state, and who served or skipped it", answer: of[contracts.TaskReport]()},
	{
		method: "put", path: "/v1/shifts/{shift}/policy", id: "switchPolicy", summary: "Switch a running shift to another policy or version",
		request: of[contracts.PolicySwitch](), answer: of[contracts.Shift](),
	},
	{
		method: "post", path: "/v1/shifts/{shift}/events", id: "postEvent", summary: "Report a vehicle's event, and get every instruction that it caused",
		request: of[contracts.Event](), answer: of[contracts.Answer](),
	},
	{
		method: "post", path: "/v1/shifts/{shift}/commands", id: "postCommand", summary: "Give an operator's command, and get every instruction that it caused",
		request: of[contracts.Command](), answer: of[contracts.Answer](),
	},
	{
		method: "get", path: "/v1/shifts/{shift}/vehicles/{vehicle}/instruction", id: "getInstruction", summary: "A vehicle's instruction in force",
		answer: of[contracts.Instruction](),
	},
	{
		method: "get", path: "/v1/shifts/{shift}/vehicles/{vehicle}/plan", id: "getPlan", summary: "A vehicle's planned tasks, under a look-ahead policy",
		answer: of[contracts.VehiclePlan](),
	},
	{
		method: "post", path: "/v1/shifts/{shift}/vehicles/{vehicle}/positions", id: "postFixes", summary: "Report a vehicle's GPS fixes, and get its route ahead",
		request: of[[]contracts.Fix](), answer: of[contracts.RouteAhead](),
	},
	{
		method: "post", path: "/v1/shifts/{shift}/vehicles/{vehicle}/presses", id: "postPresses", summary: "Report a driver's buttons, and get the route ahead; safe to repeat",
		request: of[[]contracts.Press](), answer: of[contracts.RouteAhead](),
	},
	{method: "get", path: "/v1/shifts/{shift}/vehicles/{vehicle}/route", id: "getRoute", summary: "A vehicle's route ahead", answer: of[contracts.RouteAhead]()},
	{
		method: "get", path: "/v1/shifts/{shift}/vehicles/{vehicle}/streets", id: "getNearbyStreets", summary: "The streets around a place, for the map in a cab",
		answer: of[contracts.NearbyStreets](), query: []importer.Option{{Name: "lon", Value: "number", Usage: "the longitude"}, {Name: "lat", Value: "number", Usage: "the latitude"}},
	},
	{method: "get", path: "/v1/shifts/{shift}/positions", id: "listPositions", summary: "Where each vehicle was last seen", answer: of[contracts.PositionList]()},
	{
		method: "post", path: "/v1/shifts/{shift}/vehicles/{vehicle}/driver-link", id: "makeDriverLink", summary: "Make a link to the driver's page, with rights to that vehicle alone",
		answer: of[contracts.DriverLink](), query: []importer.Option{{Name: "watch", Value: "bool", Usage: "whoever opens it can only look"}},
	},
	{
		method: "put", path: "/v1/shifts/{shift}/vehicles/{vehicle}/device", id: "putDevice", summary: "Give a vehicle a tracker for the rest of the shift",
		request: of[contracts.DeviceChange](), answer: of[contracts.DeviceChange](),
	},
	{method: "get", path: "/v1/devices/unknown", id: "listUnknownDevices", summary: "Trackers that report, but that no running shift has", answer: of[contracts.UnknownDevices]()},
	{method: "get", path: "/v1/track/osmand", id: "trackOsmAndQuery", summary: "Take a fix in the OsmAnd protocol", answer: of[contracts.TrackAnswer](), query: osmAndOptions},
	{
		method: "post", path: "/v1/track/osmand", id: "trackOsmAnd", summary: "Take a fix in the OsmAnd protocol, as a query, a form or JSON",
		answer: of[contracts.TrackAnswer](), query: osmAndOptions, foreign: []string{"application/x-www-form-urlencoded", "application/json"},
	},
	{
		method: "post", path: "/v1/track/traccar", id: "trackTraccar", summary: "Take a fix that a Traccar server forwards as JSON",
		answer: of[contracts.TrackAnswer](), query: trackerOptions, foreign: []string{"application/json"},
	},
	{
		method: "post", path: "/v1/track/owntracks", id: "trackOwnTracks", summary: "Take a message of OwnTracks; the answer is an empty list",
		answer: of[[]string](), query: trackerOptions, foreign: []string{"application/json"},
	},
}, weekRoutes...)

var (
	trackerOptions = []importer.Option{
		{Name: "token", Usage: "for a tracker that can send no header; Basic authentication with the token as its password works too"},
		{Name: "working_attribute", Usage: "the attribute that is on while the vehicle works, in place of --track-working"},
	}
	osmAndOptions = append([]importer.Option{
		{Name: "id", Usage: "the device"},
		{Name: "lat", Value: "number", Usage: "the latitude"},
		{Name: "lon", Value: "number", Usage: "the longitude"},
		{Name: "timestamp", Usage: "seconds or milliseconds since 1970, or an ISO 8601 date (default: now)"},
		{Name: "speed", Value: "number", Usage: "in speed_unit"},
		{Name: "speed_unit", Usage: "knots, m/s, km/h or mph, in place of --track-speed-unit"},
		{Name: "bearing", Value: "number", Usage: "in degrees clockwise from north"},
		{Name: "accuracy", Value: "number", Usage: "in metres"},
	}, trackerOptions...)
)

// channel is a family of NATS subjects. Its action is the dispatcher's.
type channel struct {
	name, action, stream, summary string
	subjects                      contracts.Channel
	payload                       reflect.Type
}

var channels = []channel{
	{"events", "receive", contracts.EventStream, "A vehicle's reports", contracts.Events, of[contracts.Event]()},
	{"instructions", "send", contracts.InstructionStream, "What a vehicle is to do next", contracts.Instructions, of[contracts.Instruction]()},
	{"rejected", "send", contracts.RejectedStream, "Refused events, whole, with the reason", contracts.Rejected, of[contracts.Rejection]()},
	{"positions", "receive", contracts.PositionStream, "A vehicle's GPS fixes", contracts.Positions, of[[]contracts.Fix]()},
	{"routes", "send", "", "The answer to each message of fixes", contracts.Routes, of[contracts.RouteAhead]()},
}

func (c channel) message() string {
	if c.payload.Kind() == reflect.Slice {
		return c.payload.Elem().Name() + "List"
	}
	return c.payload.Name()
}

// otherDocuments get a schema though they are the body of no route or channel.
var otherDocuments = []reflect.Type{of[contracts.Fix](), of[contracts.Press](), of[contracts.Problem](), of[contracts.Solution](), of[contracts.Changes]()}

// What the Go types cannot say, by "Type.field".
var (
	// optional fields are always written, but need not be given.
	optional = []string{"Network.format", "Policy.format", "Policy.options"}
	ids      = []string{"Event.vehicle", "Instruction.shift", "Instruction.vehicle", "Vehicle.id", "ShiftRequest.network", "Command.id", "Command.vehicle"}
	fromOne  = []string{"Event.seq", "Instruction.seq"}
	// amounts are the types none of whose numbers may be negative.
	amounts = []string{"Event", "Command", "Network", "Edge", "Vehicle", "RefillSite"}
)

const idPattern = `^[A-Za-z0-9_-]{1,64}$`
