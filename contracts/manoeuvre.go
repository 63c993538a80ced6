package contracts

// ManoeuvreType is what a driver does at the start of a manoeuvre.
type ManoeuvreType string

// The manoeuvres.
const (
	// ManoeuvreStart is the street that a route begins on, or by which it leaves a refill site.
	ManoeuvreStart      ManoeuvreType = "start"
	ManoeuvreStraight   ManoeuvreType = "straight"
	ManoeuvreBearLeft   ManoeuvreType = "bear_left"
	ManoeuvreLeft       ManoeuvreType = "left"
	ManoeuvreSharpLeft  ManoeuvreType = "sharp_left"
	ManoeuvreBearRight  ManoeuvreType = "bear_right"
	ManoeuvreRight      ManoeuvreType = "right"
	ManoeuvreSharpRight ManoeuvreType = "sharp_right"
	ManoeuvreUTurn      ManoeuvreType = "u_turn"
	ManoeuvreRoundabout ManoeuvreType = "roundabout"
	// ManoeuvreLeaveRoundabout is the exit of a roundabout that the route begins on.
	ManoeuvreLeaveRoundabout ManoeuvreType = "leave_roundabout"
	// ManoeuvreEnter is a turn whose direction is unknown, as the network has no coordinates.
	ManoeuvreEnter ManoeuvreType = "enter"
)

// Manoeuvre is one instruction for a driver: a turn, and the street that follows it. It covers the steps from
// its own up to the next manoeuvre's. Text is made from the other fields, so a device can word it in any language.
type Manoeuvre struct {
	// N is the step at whose start it is made.
	N    int           `json:"n"`
	Type ManoeuvreType `json:"type"`
	// Exit counts a roundabout's exits from 1. It is absent if the route ends on the roundabout.
	Exit int `json:"exit,omitempty"`
	// Street is absent for a street with no name. SameStreet says that the vehicle is on it already.
	Street     string `json:"street,omitempty"`
	SameStreet bool   `json:"same_street,omitempty"`
	// Length is the metres to the next manoeuvre. All lengths are absent if the network does not give them.
	Length float64 `json:"length,omitempty"`
	// Serve says that the street is to be served: for ServeFor metres, beginning ServeAfter metres from the turn.
	Serve      bool    `json:"serve,omitempty"`
	ServeAfter float64 `json:"serve_after,omitempty"`
	ServeFor   float64 `json:"serve_for,omitempty"`
	// Side is the driver's side to serve, on a street that takes one pass for each. Absent, the pass serves both.
	Side Side `json:"side,omitempty"`
	// Refill says that the vehicle tips or reloads at the end.
	Refill bool `json:"refill,omitempty"`
	// Text is the instruction in English.
	Text string `json:"text"`
}
