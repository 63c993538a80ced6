package contracts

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

// Manoeuvre is one instruction for a driver. It covers the steps from its own up to the next manoeuvre's.
type Manoeuvre struct {
	// N is the step at whose start it is made.
	N int `json:"n"`
	// Text is the instruction in English.
	Text string `json:"text"`
}
