package service

// Trackers says how to read what GPS trackers post. A tracker's URL can override either setting.
type Trackers struct {
	// SpeedUnit is that of an OsmAnd query or form: knots, m/s, km/h or mph. Empty is knots.
	SpeedUnit string
	// Working names the attribute that is on while a vehicle works, or one bit of it as in "input:2". Empty is "working".
	Working string
}
