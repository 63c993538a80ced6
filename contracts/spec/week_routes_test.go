package spec_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
)

func importOptions(names ...string) []importer.Option {
	return slices.DeleteFunc(importer.AllOptions(), func(o importer.Option) bool { return !slices.Contains(names, o.Name) })
}

var streetSearch = []importer.Option{
	{Name: "q", Usage: "words that the name contains"},
	{Name: "near", Usage: "in place of q: the id of an edge, for the street that it is part of"},
	{Name: "from", Usage: "with near: a cross street, to list only the edges of a stretch"},
	{Name: "to", Usage: "the stretch's other cross street"},
	{Name: "limit", Value: "number", Usage: "at most this many, up to 1000 (default 20)"},
}

// weekRoutes set up a depot and run its week.
var weekRoutes = []route{
	{
		method: "put", path: "/v1/networks/{network}/fleet", id: "putFleet", summary: "Replace a stored network's vehicles with those of a fleet file",
		upload: true, answer: of[contracts.StoredNetwork](), query: importOptions("encoding", "decimal"),
	},
	{
		method: "put", path: "/v1/networks/{network}/districts", id: "putDistricts", summary: "Give a stored network's streets the districts of a file of polygons",
		upload: true, answer: of[contracts.StoredNetwork](), query: importOptions("district-field"),
	},
	{
		method: "put", path: "/v1/networks/{network}/sites", id: "putSites", summary: "Move a stored network's depot and refill sites",
		request: of[contracts.Sites](), answer: of[contracts.StoredNetwork](),
	},
	{method: "get", path: "/v1/networks/{network}/streets", id: "findStreets", summary: "Find whole streets by name", answer: of[contracts.StreetList](), query: streetSearch},
	{
		method: "get", path: "/v1/shifts/{shift}/streets", id: "findShiftStreets", summary: "Find whole streets in the network that a shift opened with",
		answer: of[contracts.StreetList](), query: streetSearch,
	},
	{
		method: "get", path: "/v1/networks/{network}/streets/history", id: "getStreetHistory",
		summary: "When a street was done and by whom, or why not, and when it is next due", answer: of[contracts.StreetHistory](),
		query: []importer.Option{
			{Name: "name", Usage: "the street's name"},
			{Name: "near", Usage: "the id of one of its edges, where several streets have that name"},
			{Name: "from", Usage: "a cross street, for a stretch"},
			{Name: "to", Usage: "the stretch's other cross street"},
			{Name: "days", Value: "number", Usage: "how far back to look, up to 366 (default 15)"},
			{Name: "time_zone", Usage: "that of the sentences (default: that of the network's schedule, else UTC)"},
		},
	},
	{
		method: "post", path: "/v1/shifts/{shift}/commands/preview", id: "previewCommand", summary: "Say what work a command would strand, and change nothing",
		request: of[contracts.Command](), answer: of[contracts.Preview](),
	},
	{
		method: "get", path: "/v1/shifts/{shift}/forecast", id: "getForecast", summary: "How the rest of a shift is expected to go, under any policy",
		answer: of[contracts.ShiftForecast](), query: []importer.Option{{Name: "routes", Value: "bool", Usage: "include each vehicle's whole route"}},
	},
	{
		method: "get", path: "/v1/shifts/{shift}/export", id: "exportShift", summary: "A shift's service record, routes or journal, as a file", file: true,
		query: []importer.Option{{Name: "format", Usage: "csv (the default), geojson, gpx or jsonl"}},
	},
	{method: "get", path: "/v1/schedules", id: "listSchedules", summary: "The weekly schedules", answer: of[contracts.ScheduleList]()},
	{
		method: "put", path: "/v1/schedules/{schedule}", id: "putSchedule", summary: "Store a weekly schedule, which opens shifts by itself",
		request: of[contracts.Schedule](), answer: of[contracts.StoredSchedule](), creates: true,
	},
	{method: "get", path: "/v1/schedules/{schedule}", id: "getSchedule", summary: "A schedule, with its last shift and its coming ones", answer: of[contracts.StoredSchedule]()},
	{method: "delete", path: "/v1/schedules/{schedule}", id: "deleteSchedule", summary: "Delete a schedule, and keep its shifts", answer: of[contracts.StoredSchedule]()},
}

// callWeekRoutes calls each of weekRoutes as it should be, and with an id that is not allowed.
func callWeekRoutes(t *testing.T, c *client.Client) {
	ctx := t.Context()
	value(c.PutNetwork(ctx, "week", &contracts.Network{
		Depot: "a", Capacity: 5, CostUnit: "s", Coordinates: contracts.LonLat,
		Nodes: []contracts.Node{{ID: "a", At: &contracts.Point{1, 1}}, {ID: "b", At: &contracts.Point{1.001, 1}}},
		Edges: []contracts.Edge{{ID: "e", From: "a", To: "b", Name: "Elm Street", Cost: 9, Required: true, Demand: 1}},
	}))
	value(c.OpenShift(ctx, "week", contracts.ShiftRequest{Network: "week", Policy: "ps1"}))
	const districts = `{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {"name": "North"},
		"geometry": {"type": "Polygon", "coordinates": [[[0, 0], [2, 0], [2, 2], [0, 2], [0, 0]]]}}]}`
	elm := contracts.Stretch{Name: "Elm Street"}
	schedule := contracts.Schedule{Network: "week", Policy: "ps1", TimeZone: "UTC", Days: []contracts.ScheduleDay{{Day: "mon", Starts: "06:00", Ends: "14:00"}}}
	for _, id := range []string{"week", "not an id"} {
		for i, err := range []error{
			failure(c.PutFleet(ctx, id, strings.NewReader("id,capacity\nv1,4\n"))),
			failure(c.PutDistricts(ctx, id, strings.NewReader(districts))),
			failure(c.PutSites(ctx, id, contracts.Sites{Depot: &contracts.Site{At: &contracts.Point{1.001, 1}}})),
			failure(c.Streets(ctx, id, "elm")),
			failure(c.ShiftStreets(ctx, id, "elm")),
			failure(c.PreviewCommand(ctx, id, contracts.Command{Type: contracts.CloseStreet, Street: &elm})),
			failure(c.Forecast(ctx, id, true)),
			failure(c.Export(ctx, id, "csv")),
			failure(c.PutSchedule(ctx, id, schedule)),
			failure(c.Schedule(ctx, id)),
			failure(c.StreetHistory(ctx, id, elm, client.HistoryOptions{Days: 7})),
			failure(c.DeleteSchedule(ctx, id)),
		} {
			if (err == nil) != (id == "week") {
				t.Errorf("call %d with id %q: %v", i, id, err)
			}
		}
	}
	value(c.Schedules(ctx))
}
