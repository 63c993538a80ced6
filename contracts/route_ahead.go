package contracts

import "time"

// RouteStatus says whether a vehicle has anywhere to go.
type RouteStatus string

// The statuses of a route.
const (
	RouteDriving  RouteStatus = "driving"
	RouteStandBy  RouteStatus = "stand_by"
	RouteFinished RouteStatus = "finished"
)

// RouteAhead is what a vehicle has still to drive, from the street that it is on. For a vehicle that sends fixes
// it reaches at least 60 s ahead, unless the vehicle is to rest sooner.
type RouteAhead struct {
	Status RouteStatus `json:"status"`
	Steps  []RouteStep `json:"steps"`
	// Geometry is absent if there are no steps, or the network has no coordinates.
	Geometry   *LineString `json:"geometry,omitempty"`
	Manoeuvres []Manoeuvre `json:"manoeuvres"`

	// Vehicle is the vehicle's id, and Name what people call it.
	Vehicle  string   `json:"vehicle,omitempty"`
	Name     string   `json:"name,omitempty"`
	Activity Activity `json:"activity,omitempty"`
	// BrokeDown tells a breakdown, which the driver can end, from a removal by an operator.
	BrokeDown bool `json:"broke_down,omitempty"`
	// Load is how much of Capacity is used.
	Load     float64 `json:"load,omitempty"`
	Capacity float64 `json:"capacity,omitempty"`
	// Break is the planned break, until it has been taken.
	Break *DueBreak `json:"break,omitempty"`
	// Position is absent before the vehicle's first usable fix, and may be once its fixes are no longer kept.
	Position *Position `json:"position,omitempty"`
	// Ignored says why the vehicle's last fix, or a fix or press of this request, was of no use.
	Ignored string `json:"ignored,omitempty"`
	// Entry is the shift's last journal entry. Of two answers, the one with the lower Entry is out of date.
	Entry uint64 `json:"entry,omitempty"`
}

// DueBreak is a planned break that a vehicle has yet to take or to end.
type DueBreak struct {
	// Seconds is its length. It must begin between Earliest and Latest.
	Seconds  float64   `json:"seconds"`
	Earliest time.Time `json:"earliest"`
	Latest   time.Time `json:"latest"`
	// Until is when the driver is to go on. It is absent until the break is ordered.
	Until *time.Time `json:"until,omitempty"`
}

// RouteStep is one street of a route, from junction to junction.
type RouteStep struct {
	// N numbers a vehicle's steps through the shift, from 1.
	N     int    `json:"n"`
	Edge  string `json:"edge"`
	From  string `json:"from"`
	To    string `json:"to"`
	Name  string `json:"name,omitempty"`
	Serve bool   `json:"serve,omitempty"`
	// Refill says that the vehicle tips or reloads at To.
	Refill bool `json:"refill,omitempty"`
	// Point is the index, in the route's geometry, of the point at which the step begins.
	Point int `json:"point"`
}

// LineString is a GeoJSON geometry.
type LineString struct {
	Type        string  `json:"type"`
	Coordinates []Point `json:"coordinates"`
}
