package contracts

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
)

// NetworkFormat marks a network document and its version.
const NetworkFormat = "arcfleet.network/1"

// DefaultSpread is the standard deviation of a demand or travel cost, as a share
// of its mean, where a network states none.
const DefaultSpread = 0.2

// MaxPriority is the lowest priority class that has a number.
const MaxPriority = 63

// BackSide ends the id of the second task of a street served once per side.
const BackSide = ":back"

// Coordinates says how to read a Point.
type Coordinates string

// The coordinate systems.
const (
	LonLat Coordinates = "lonlat"
	Plane  Coordinates = "plane"
)

// Point is x, y or longitude, latitude.
type Point [2]float64

// Network is a street graph, the work on it and its usual fleet. Time equals cost.
type Network struct {
	Format      string      `json:"format"`
	Name        string      `json:"name,omitempty"`
	Coordinates Coordinates `json:"coordinates,omitempty"`
	// CostUnit names the unit of cost for readers, such as "s" or "m".
	CostUnit string `json:"cost_unit,omitempty"`
	Depot    string `json:"depot"`
	// Capacity is that of a vehicle which states none.
	Capacity float64 `json:"capacity"`
	// ShiftLength is that of a vehicle which states none; 0 is no limit.
	ShiftLength float64 `json:"shift_length,omitempty"`
	// Break is that of a vehicle which states none.
	Break Break `json:"break,omitzero"`
	// RefillSites, if empty, is the depot alone, at no cost.
	RefillSites []RefillSite `json:"refill_sites,omitempty"`
	// FinalUnload sends a loaded vehicle home by way of a refill site.
	FinalUnload bool `json:"final_unload,omitempty"`
	// Vehicles, if empty, is ceil(total expected demand / capacity) like vehicles.
	Vehicles []Vehicle `json:"vehicles,omitempty"`
	// Nodes are in the order that breaks ties between candidates.
	Nodes []Node `json:"nodes"`
	Edges []Edge `json:"edges"`
	// Turns are the turns that are banned, or have a cost of their own.
	Turns []Turn `json:"turns,omitempty"`
	// TurnCosts, if absent, makes every other turn free.
	TurnCosts *TurnCosts `json:"turn_costs,omitempty"`
	// DrivesOn tells nearside turns from offside ones. It is Right if absent.
	DrivesOn Side `json:"drives_on,omitempty"`
	// VehicleSize gives each measure that a vehicle does not state.
	VehicleSize *VehicleSize `json:"vehicle_size,omitempty"`
}

// Node is a junction.
type Node struct {
	ID string `json:"id"`
	At *Point `json:"at,omitempty"`
}

// Edge is a street between two junctions. A required edge is a task with the same id.
type Edge struct {
	ID     string `json:"id"`
	From   string `json:"from"`
	To     string `json:"to"`
	Name   string `json:"name,omitempty"`
	OneWay bool   `json:"one_way,omitempty"`
	// Cost is the mean cost of driving the street without serving it.
	Cost     float64  `json:"cost"`
	CostSD   *float64 `json:"cost_sd,omitempty"`
	Required bool     `json:"required,omitempty"`
	// ServeCost is the cost of one pass that serves it; Cost if absent.
	ServeCost *float64 `json:"serve_cost,omitempty"`
	Demand    float64  `json:"demand,omitempty"`
	DemandSD  *float64 `json:"demand_sd,omitempty"`
	// BothSides makes a two-way street two tasks, one per direction, each with half
	// the demand. A one-way street or a loop is served in one pass regardless.
	BothSides bool `json:"both_sides,omitempty"`
	// Priority 1 is served first; 0 comes after every numbered class.
	Priority int `json:"priority,omitempty"`
	// District names the round or area that the street belongs to, by which a shift may choose its work.
	District string `json:"district,omitempty"`
	// Shape is the points between the two junctions, for drawing and for the angles of turns.
	Shape []Point `json:"shape,omitempty"`
	// MaxWeight is in tonnes, and the other limits in metres. A larger vehicle neither drives nor serves the street.
	MaxWeight float64 `json:"max_weight,omitempty"`
	MaxHeight float64 `json:"max_height,omitempty"`
	MaxWidth  float64 `json:"max_width,omitempty"`
	MaxLength float64 `json:"max_length,omitempty"`
	// ExceptForAccess are limits that a larger vehicle may pass to work on or beyond the street, but not to cut through.
	ExceptForAccess *Limits `json:"except_for_access,omitempty"`
}

// RefillSite is a tip or salt barn. One with no cost refills every vehicle that
// passes; one with a cost only those sent there.
type RefillSite struct {
	Node string  `json:"node"`
	Cost float64 `json:"cost,omitempty"`
}

// Vehicle is one member of a fleet. Absent fields take the network's values, and
// End is Start where only that is given.
type Vehicle struct {
	ID          string  `json:"id"`
	Capacity    float64 `json:"capacity,omitempty"`
	Start       string  `json:"start,omitempty"`
	End         string  `json:"end,omitempty"`
	ShiftLength float64 `json:"shift_length,omitempty"`
	// Weight is in tonnes, and the other sizes in metres. A size that is absent fits everywhere.
	Weight float64 `json:"weight,omitempty"`
	Height float64 `json:"height,omitempty"`
	Width  float64 `json:"width,omitempty"`
	Length float64 `json:"length,omitempty"`
	// Break is its planned break. If it is absent the network's applies, unless NoBreak is set.
	Break   Break `json:"break,omitzero"`
	NoBreak bool  `json:"no_break,omitempty"`
	// Name is what people call it, such as "Truck 12" or a number plate. It need not be unique.
	Name string `json:"name,omitempty"`
	// Device is the id that its GPS tracker reports under. No two vehicles of a fleet share one.
	Device string `json:"device,omitempty"`
}

// Fingerprint identifies a valid network's content, whatever it is named.
func (n *Network) Fingerprint() string {
	content := *n
	content.Format, content.Name = NetworkFormat, ""
	hash := sha256.New()
	if err := json.NewEncoder(hash).Encode(content); err != nil {
		panic(fmt.Sprintf("fingerprint of a network that was not validated: %v", err))
	}
	return hex.EncodeToString(hash.Sum(nil)[:16])
}
