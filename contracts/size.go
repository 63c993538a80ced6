package contracts

import "cmp"

// VehicleSize is a weight in tonnes, and dimensions in metres. One that is absent fits everywhere.
type VehicleSize struct {
	Weight float64 `json:"weight,omitempty"`
	Height float64 `json:"height,omitempty"`
	Width  float64 `json:"width,omitempty"`
	Length float64 `json:"length,omitempty"`
}

// Or fills in what s lacks from another size, which may be nil.
func (s VehicleSize) Or(other *VehicleSize) VehicleSize {
	if other == nil {
		return s
	}
	return VehicleSize{cmp.Or(s.Weight, other.Weight), cmp.Or(s.Height, other.Height), cmp.Or(s.Width, other.Width), cmp.Or(s.Length, other.Length)}
}

// SizeOf is a vehicle's size, with the network's for each measure that it does not state.
func (n *Network) SizeOf(v *Vehicle) VehicleSize {
	return VehicleSize{v.Weight, v.Height, v.Width, v.Length}.Or(n.VehicleSize)
}

func (s *VehicleSize) validate() error {
	if s == nil {
		return nil
	}
	return cmp.Or(
		checkAmount("vehicle_size.weight", s.Weight), checkAmount("vehicle_size.height", s.Height),
		checkAmount("vehicle_size.width", s.Width), checkAmount("vehicle_size.length", s.Length),
	)
}
