//go:build unix

package faults

import (
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func TestALorryOnGPSLosesNoStreetWithItsDispatcherOrThePositionStreamsLeader(t *testing.T) {
	t.Parallel()
	s := newSystem(t, testbed.Redis(t).URL, 3)
	network, at := town.Generate(3, 20), time.Now()
	patiently(t, func(ctx context.Context) (contracts.StoredNetwork, error) {
		return s.dispatchers[0].api.PutNetwork(ctx, "town", network)
	})
	request := contracts.ShiftRequest{Network: "town", Policy: "ps5", StartsAt: new(at), Vehicles: []contracts.Vehicle{{ID: "v1"}}}
	patiently(t, func(ctx context.Context) (contracts.Shift, error) {
		return s.dispatchers[0].api.OpenShift(ctx, "gps", request)
	})

	api, where := s.dispatchers[0].api, *network.Nodes[slices.IndexFunc(network.Nodes, func(n contracts.Node) bool { return n.ID == network.Depot })].At
	// drive sends a fix every 3 s along some points, about 25 m apart.
	drive := func(points ...contracts.Point) contracts.RouteAhead {
		var fixes []contracts.Fix
		for _, to := range points {
			for left := 1 + math.Floor(math.Hypot(to[0]-where[0], to[1]-where[1])/3e-4); left > 0; left-- {
				where, at = contracts.Point{where[0] + (to[0]-where[0])/left, where[1] + (to[1]-where[1])/left}, at.Add(3*time.Second)
				fixes = append(fixes, contracts.Fix{At: at, Lon: where[0], Lat: where[1]})
			}
		}
		return patiently(t, func(ctx context.Context) (contracts.RouteAhead, error) {
			return api.PostFixes(ctx, "gps", "v1", fixes...)
		})
	}
	route, driven := drive(where), 0
	for reports := 1; route.Status == contracts.RouteDriving; reports++ {
		switch reports {
		case 8:
			s.nats.Nodes[s.nats.Stream(t, contracts.PositionStream).Cluster.Leader].Stop()
		case 16:
			owner, other := s.byWork()
			owner.Stop()
			api = other.api
		case 500:
			t.Fatalf("the lorry is still driving, after step %d of %+v", driven, route.Steps)
		}
		points := []contracts.Point{where}
		if i := slices.IndexFunc(route.Steps, func(step contracts.RouteStep) bool { return step.N > driven }); i >= 0 {
			if points = route.Geometry.Coordinates; i+1 < len(route.Steps) {
				points = points[:route.Steps[i+1].Point+1]
			}
			points, driven = points[route.Steps[i].Point+1:], route.Steps[i].N
		}
		route = drive(points...)
	}
	shift := patiently(t, func(ctx context.Context) (contracts.Shift, error) { return api.Shift(ctx, "gps") })
	// A street whose fixes were lost would be driven again, after the lorry was taken to be off its route.
	if shift.TasksRemaining != 0 || shift.Vehicles[0].Steps != driven || driven < 16 {
		t.Errorf("%d tasks remain, and %d of %d steps are recorded", shift.TasksRemaining, shift.Vehicles[0].Steps, driven)
	}
}
