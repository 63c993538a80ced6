package bus

import (
	"encoding/json"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/arcfleet/arcfleet/contracts"
)

const (
	unknownSubject    = "arcfleet.v1.dispatchers.unknown"
	maxUnknownDevices = 200
)

// unknownDevices are the trackers that no shift has. Dispatchers tell one another, and store nothing: a tracker
// soon reports again.
type unknownDevices struct {
	mu   sync.Mutex
	last map[string]contracts.UnknownDevice
}

func newestFirst(a, b contracts.UnknownDevice) int { return b.At.Compare(a.At) }

func (u *unknownDevices) note(d contracts.UnknownDevice) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.last == nil {
		u.last = map[string]contracts.UnknownDevice{}
	}
	if !d.At.Before(u.last[d.Device].At) {
		u.last[d.Device] = d
	}
	if len(u.last) > maxUnknownDevices {
		delete(u.last, slices.MaxFunc(slices.Collect(maps.Values(u.last)), newestFirst).Device)
	}
}

// NoteUnknown tells every dispatcher of a tracker that no shift has.
func (c *Consumer) NoteUnknown(d contracts.UnknownDevice) {
	c.unknown.note(d)
	tell(c, unknownSubject, &d)
}

func (c *Consumer) receiveUnknown(msg *nats.Msg) {
	var d contracts.UnknownDevice
	if json.Unmarshal(msg.Data, &d) == nil && d.Device != "" {
		c.unknown.note(d)
	}
}

// Unknown lists the trackers that were unknown when they last reported, the latest first.
func (c *Consumer) Unknown() []contracts.UnknownDevice {
	u := &c.unknown
	u.mu.Lock()
	defer u.mu.Unlock()
	maps.DeleteFunc(u.last, func(_ string, d contracts.UnknownDevice) bool { return time.Since(d.At) > fixRetention })
	return slices.SortedFunc(maps.Values(u.last), newestFirst)
}
