package engine

import (
	"context"
	"sync"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

const (
	// devicesLag is how long it may take before a tracker's fixes go to a shift that has begun since.
	devicesLag = time.Second
	// signOnEarly is how long before its start a shift takes a tracker's fixes. A tracker may report all night,
	// and its first fix signs the vehicle on.
	signOnEarly = 30 * time.Minute
)

// Carrier is the vehicle that has a tracker.
type Carrier struct {
	Shift, Vehicle string
	// Early says that the shift does not take the tracker's fixes yet.
	Early bool
}

// devices is an engine's view of the trackers of the running shifts that have a clock.
type devices struct {
	mu     sync.Mutex
	read   time.Time
	shifts []shiftDevices
}

type shiftDevices struct {
	store.Progress
	// vehicles are by device.
	vehicles map[string]string
}

// FindDevice returns the vehicle that a tracker's fix of some date belongs to. Of several shifts that have the
// tracker, it takes the one that began last before that date, and failing that the next to begin. With afresh,
// or if it finds none, it sees every change made before the call.
func (e *Engine) FindDevice(ctx context.Context, device string, at time.Time, afresh bool) (c Carrier, found bool, err error) {
	asked := e.Now()
	d := &e.devices
	d.mu.Lock()
	defer d.mu.Unlock()
	if c, found = d.find(device, at); d.read.After(asked) || found && !c.Early && !afresh && asked.Sub(d.read) < devicesLag {
		return c, found, nil
	}
	if err := e.readDevices(ctx); err != nil {
		return c, false, err
	}
	c, found = d.find(device, at)
	return c, found, nil
}

func (d *devices) find(device string, at time.Time) (c Carrier, found bool) {
	var best time.Time
	for i := range d.shifts {
		s := &d.shifts[i]
		vehicle, has := s.vehicles[device]
		if starts := *s.StartsAt; has && (!found || best.After(at) && starts.Before(best) || !starts.After(at) && starts.After(best)) {
			c, found, best = Carrier{Shift: s.Shift, Vehicle: vehicle, Early: starts.Sub(at) > signOnEarly}, true, starts
		}
	}
	return c, found
}

func (e *Engine) readDevices(ctx context.Context) error {
	began := e.Now()
	running, err := e.Catalogue.store.Running(ctx)
	if err != nil {
		return err
	}
	known := map[string]shiftDevices{}
	for _, s := range e.devices.shifts {
		known[s.Shift] = s
	}
	var shifts []shiftDevices
	for _, p := range running {
		if p.StartsAt == nil {
			continue
		}
		s, have := known[p.Shift]
		if !have || !s.Opened.Equal(p.Opened) || s.FleetChanged != p.FleetChanged {
			// A shift that cannot be read must not hide the others.
			if s.vehicles, err = e.devicesOf(ctx, &p); Transient(err) {
				return err
			}
		}
		shifts = append(shifts, shiftDevices{p, s.vehicles})
	}
	e.devices.read, e.devices.shifts = began, shifts
	return nil
}

// devicesOf loads a shift only if its fleet has changed since it opened.
func (e *Engine) devicesOf(ctx context.Context, p *store.Progress) (map[string]string, error) {
	vehicles := map[string]string{}
	defer delete(vehicles, "")
	if p.FleetChanged > 0 {
		return vehicles, e.read(ctx, p.Shift, func(s *shift) error {
			for i := range dispatch.VehicleIndex(s.SCP().Vehicles()) {
				// A spare may have joined with the tracker of a vehicle that broke down.
				if v := s.SCP().Vehicle(i); vehicles[v.Device] == "" || v.InService() {
					vehicles[v.Device] = v.ID
				}
			}
			return nil
		})
	}
	h, err := e.Journal.Header(ctx, p.Shift)
	if err != nil {
		return nil, err
	}
	for _, v := range h.Fleet {
		vehicles[v.Device] = v.ID
	}
	return vehicles, nil
}

// Devices is the set of trackers that running shifts have.
func (e *Engine) Devices(ctx context.Context) (map[string]bool, error) {
	e.devices.mu.Lock()
	defer e.devices.mu.Unlock()
	err := e.readDevices(ctx)
	all := map[string]bool{}
	for i := range e.devices.shifts {
		for device := range e.devices.shifts[i].vehicles {
			all[device] = true
		}
	}
	return all, err
}

// SetDevice gives a vehicle a tracker, unless it has that one already.
func (e *Engine) SetDevice(ctx context.Context, id, vehicle, device string) error {
	return e.withDecision(ctx, id, func(s *slot) error {
		v, err := e.findVehicle(ctx, s, vehicle, e.Now())
		if err == nil && s.shift.SCP().Vehicle(v).Device != device {
			_, err = e.submit(ctx, s, contracts.Entry{Command: &contracts.Command{Type: contracts.SetDevice, Vehicle: vehicle, Device: device}}, false)
		}
		return err
	})
}
