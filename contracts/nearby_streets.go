package contracts

// NearbyStreets is the streets within 1,500 m of a place, for the map in a cab. It says nothing of their work.
type NearbyStreets struct {
	Streets  []StreetLine `json:"streets"`
	DrivesOn Side         `json:"drives_on,omitempty"`
}

// StreetLine is a street as it is drawn.
type StreetLine struct {
	Name string  `json:"name,omitempty"`
	Line []Point `json:"line"`
}
