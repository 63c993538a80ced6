package client

import (
	"context"
	"io"
	"net/http"
	"net/url"
	"strconv"

	"github.com/arcfleet/arcfleet/contracts"
)

// PutFleet replaces a stored network's vehicles with those of a fleet file.
func (c *Client) PutFleet(ctx context.Context, network string, file io.Reader, options ...ImportOption) (contracts.StoredNetwork, error) {
	return c.putFile(ctx, route("networks", network, "fleet"), file, options)
}

// PutDistricts gives a stored network's streets the districts of a file of polygons.
func (c *Client) PutDistricts(ctx context.Context, network string, file io.Reader, options ...ImportOption) (contracts.StoredNetwork, error) {
	return c.putFile(ctx, route("networks", network, "districts"), file, options)
}

// PutSites moves a stored network's depot and refill sites.
func (c *Client) PutSites(ctx context.Context, network string, sites contracts.Sites) (contracts.StoredNetwork, error) {
	return send[contracts.StoredNetwork](ctx, c, http.MethodPut, route("networks", network, "sites"), sites)
}

// Streets finds a network's streets whose names contain every word of a query.
func (c *Client) Streets(ctx context.Context, network, query string) ([]contracts.Street, error) {
	list, err := get[contracts.StreetList](ctx, c, route("networks", network, "streets")+"?q="+url.QueryEscape(query))
	return list.Streets, err
}

// ShiftStreets is Streets for the network that a shift opened with.
func (c *Client) ShiftStreets(ctx context.Context, shift, query string) ([]contracts.Street, error) {
	list, err := get[contracts.StreetList](ctx, c, route("shifts", shift, "streets")+"?q="+url.QueryEscape(query))
	return list.Streets, err
}

// HistoryOptions are those of StreetHistory. The zero value is the dispatcher's defaults.
type HistoryOptions struct {
	// Days is how far back to look.
	Days int
	// TimeZone is that of the answer's sentences.
	TimeZone string
}

// StreetHistory says when a street was done and by whom, or why not, and when it is next due. The stretch's
// Edges are not used.
func (c *Client) StreetHistory(ctx context.Context, network string, street contracts.Stretch, o HistoryOptions) (contracts.StreetHistory, error) {
	query := url.Values{"name": {street.Name}, "near": {street.Near}, "from": {street.From}, "to": {street.To}, "time_zone": {o.TimeZone}}
	if o.Days != 0 {
		query.Set("days", strconv.Itoa(o.Days))
	}
	return get[contracts.StreetHistory](ctx, c, route("networks", network, "streets", "history")+"?"+query.Encode())
}

// PreviewCommand says what a command would do, such as the work that it would strand. It changes nothing.
func (c *Client) PreviewCommand(ctx context.Context, shift string, command contracts.Command) (contracts.Preview, error) {
	return send[contracts.Preview](ctx, c, http.MethodPost, route("shifts", shift, "commands", "preview"), command)
}

// Forecast says how the rest of a shift is expected to go. With routes, it has each vehicle's whole way.
func (c *Client) Forecast(ctx context.Context, shift string, routes bool) (contracts.ShiftForecast, error) {
	return get[contracts.ShiftForecast](ctx, c, route("shifts", shift, "forecast")+"?routes="+strconv.FormatBool(routes))
}

// Export returns a shift's service record (csv), routes (geojson or gpx) or journal (jsonl).
func (c *Client) Export(ctx context.Context, shift, format string) ([]byte, error) {
	return c.exchange(ctx, http.MethodGet, route("shifts", shift, "export")+"?format="+url.QueryEscape(format), "", nil)
}

// PutSchedule stores or replaces a weekly schedule.
func (c *Client) PutSchedule(ctx context.Context, id string, schedule contracts.Schedule) (contracts.StoredSchedule, error) {
	return send[contracts.StoredSchedule](ctx, c, http.MethodPut, route("schedules", id), schedule)
}

// Schedule returns a schedule, with its last shift and its coming ones.
func (c *Client) Schedule(ctx context.Context, id string) (contracts.StoredSchedule, error) {
	return get[contracts.StoredSchedule](ctx, c, route("schedules", id))
}

// Schedules lists every schedule.
func (c *Client) Schedules(ctx context.Context) ([]contracts.StoredSchedule, error) {
	list, err := get[contracts.ScheduleList](ctx, c, route("schedules"))
	return list.Schedules, err
}

// DeleteSchedule deletes a schedule, and returns how it stood. The shifts that it opened stay.
func (c *Client) DeleteSchedule(ctx context.Context, id string) (contracts.StoredSchedule, error) {
	return call[contracts.StoredSchedule](ctx, c, http.MethodDelete, route("schedules", id), "", nil)
}
