package contracts

import "time"

// DeviceChange gives a vehicle of a running shift its tracker. An empty Device takes the tracker away.
type DeviceChange struct {
	Device string `json:"device"`
}

// TrackAnswer is what a tracker is told. Its status is 200 even if the fix was of no use, as a tracker would
// otherwise send it again for ever.
type TrackAnswer struct {
	// Shift and Vehicle are absent if no running shift has the device.
	Shift   string `json:"shift,omitempty"`
	Vehicle string `json:"vehicle,omitempty"`
	// Ignored says why the fix was of no use.
	Ignored string `json:"ignored,omitempty"`
}

// UnknownDevices lists the trackers that have reported lately, and belong to no vehicle of a running shift. The
// one that was heard last comes first.
type UnknownDevices struct {
	Devices []UnknownDevice `json:"devices"`
}

// UnknownDevice is a tracker's last report.
type UnknownDevice struct {
	Device string `json:"device"`
	// Format is osmand, traccar or owntracks.
	Format string `json:"format"`
	// At is when it arrived.
	At time.Time `json:"at"`
	// Lon and Lat are absent if the report had no usable fix.
	Lon *float64 `json:"lon,omitempty"`
	Lat *float64 `json:"lat,omitempty"`
}
