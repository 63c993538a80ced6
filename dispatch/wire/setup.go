// Package wire translates between the contracts' strings and the SCP's indices.
package wire

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Options translates validated options.
func Options(o contracts.Options) dispatch.Options {
	both := o.Collaboration == "" || o.Collaboration == contracts.CollaborateBoth
	return dispatch.Options{
		FailureCollaboration: both || o.Collaboration == contracts.CollaborateFailure,
		RefillCollaboration:  both || o.Collaboration == contracts.CollaborateRefill,
		ActualDemand:         o.Estimate == contracts.EstimateActual,
		Nearest:              o.Nearest,
		StartAfield:          o.StartAfield,
		DirectOnly:           o.DirectOnly,
		OnTheWay:             o.OnTheWay,
	}
}

// DefaultFleet is the network's own vehicles if size is 0 and it has any. Otherwise it
// is size vehicles (the paper's number if 0): the network's first, then "v1", "v2", ...
func DefaultFleet(g *roads.Graph, size int) []dispatch.Vehicle {
	own := g.Network().Vehicles
	size = cmp.Or(size, len(own), g.FleetSize())
	fleet := make([]dispatch.Vehicle, 0, size)
	taken := map[string]bool{}
	add := func(spec contracts.Vehicle) {
		if !taken[spec.ID] {
			taken[spec.ID] = true
			v, _ := vehicle(g, &spec) // the network's nodes were checked when it was compiled
			fleet = append(fleet, v)
		}
	}
	for _, spec := range own[:min(size, len(own))] {
		add(spec)
	}
	for n := 1; len(fleet) < size; n++ {
		add(contracts.Vehicle{ID: "v" + strconv.Itoa(n)})
	}
	return fleet
}

// CheckDefaultFleet refuses a network that lists no vehicles, and whose demand would take more than a
// shift may have. DefaultFleet stops at that limit, which would hide a capacity in the wrong unit.
func CheckDefaultFleet(g *roads.Graph) error {
	doc := g.Network()
	if _, demand := g.Work(); len(doc.Vehicles) == 0 && demand/doc.Capacity > contracts.MaxVehicles+1e-9 {
		return contracts.Invalid("vehicles", fmt.Sprintf(
			"is required, as a demand of %.6g at a capacity of %.6g would take more than the %d that a shift may have: check that both are in the same unit",
			demand, doc.Capacity, contracts.MaxVehicles))
	}
	return nil
}

// Fleet translates validated vehicles; none means DefaultFleet. A vehicle that gives
// only an id which the network lists, and perhaps a name or a device, is that vehicle.
func Fleet(g *roads.Graph, specs []contracts.Vehicle) ([]dispatch.Vehicle, error) {
	if len(specs) == 0 {
		if err := CheckDefaultFleet(g); err != nil {
			return nil, err
		}
		return DefaultFleet(g, 0), nil
	}
	fleet := make([]dispatch.Vehicle, len(specs))
	for i, spec := range specs {
		for _, own := range g.Network().Vehicles {
			if spec == (contracts.Vehicle{ID: own.ID, Name: spec.Name, Device: spec.Device}) {
				own.Name, own.Device = cmp.Or(spec.Name, own.Name), cmp.Or(spec.Device, own.Device)
				spec = own
			}
		}
		var fault *contracts.FieldError
		if fleet[i], fault = vehicle(g, &spec); fault != nil {
			return nil, contracts.Invalid(fmt.Sprintf("vehicles[%d].%s", i, fault.Field), fault.Cause)
		}
		shares := func(v dispatch.Vehicle) bool { return v.Device == spec.Device }
		if spec.Device != "" && slices.ContainsFunc(fleet[:i], shares) {
			return nil, contracts.Invalid(fmt.Sprintf("vehicles[%d].device", i), fmt.Sprintf("%.80q is used twice", spec.Device))
		}
	}
	return fleet, nil
}

func vehicle(g *roads.Graph, spec *contracts.Vehicle) (dispatch.Vehicle, *contracts.FieldError) {
	doc, r := g.Network(), resolver{g: g}
	// A vehicle of the network's keeps its size whatever else a shift changes, or it would be sent under low bridges.
	var own contracts.Vehicle
	if i := slices.IndexFunc(doc.Vehicles, func(v contracts.Vehicle) bool { return v.ID == spec.ID }); i >= 0 {
		own = doc.Vehicles[i]
	}
	sized := withDefaults(*spec, own)
	v := dispatch.Vehicle{
		ID:          spec.ID,
		Capacity:    cmp.Or(spec.Capacity, doc.Capacity),
		Start:       r.node("start", cmp.Or(spec.Start, doc.Depot)),
		End:         r.node("end", cmp.Or(spec.End, spec.Start, doc.Depot)),
		ShiftLength: cmp.Or(spec.ShiftLength, doc.ShiftLength),
		Size:        roads.Size(doc.SizeOf(&sized)),
		Name:        sized.Name,
		Device:      spec.Device,
	}
	if !spec.NoBreak {
		v.Break = dispatch.Break(cmp.Or(spec.Break, doc.Break))
	}
	return v, r.fault
}

// withDefaults fills in the absent fields of a vehicle from another.
func withDefaults(v, d contracts.Vehicle) contracts.Vehicle {
	if v.Break == (contracts.Break{}) && !v.NoBreak {
		v.Break, v.NoBreak = d.Break, d.NoBreak
	}
	return contracts.Vehicle{
		ID: v.ID, Capacity: cmp.Or(v.Capacity, d.Capacity), Start: cmp.Or(v.Start, d.Start), End: cmp.Or(v.End, d.End),
		ShiftLength: cmp.Or(v.ShiftLength, d.ShiftLength), Break: v.Break, NoBreak: v.NoBreak,
		Weight: cmp.Or(v.Weight, d.Weight), Height: cmp.Or(v.Height, d.Height), Width: cmp.Or(v.Width, d.Width), Length: cmp.Or(v.Length, d.Length),
		Name: cmp.Or(v.Name, d.Name), Device: cmp.Or(v.Device, d.Device),
	}
}

// EncodeFleet spells out every field of every vehicle.
func EncodeFleet(g *roads.Graph, fleet ...dispatch.Vehicle) []contracts.Vehicle {
	specs := make([]contracts.Vehicle, len(fleet))
	for i, v := range fleet {
		specs[i] = contracts.Vehicle{
			ID: v.ID, Capacity: v.Capacity, Start: g.NodeID(v.Start), End: g.NodeID(v.End), ShiftLength: v.ShiftLength,
			Weight: v.Size.Weight, Height: v.Size.Height, Width: v.Size.Width, Length: v.Size.Length, Break: contracts.Break(v.Break),
			NoBreak: v.Break.Length == 0 && g.Network().Break.Length > 0, Name: v.Name, Device: v.Device,
		}
	}
	return specs
}
