package bus

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"maps"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	// heartbeatSubject and forwardSubject are used only between dispatchers. The recipient's name is
	// appended to forwardSubject.
	heartbeatSubject = "arcfleet.v1.dispatchers.beat"
	forwardSubject   = "arcfleet.v1.dispatchers.to."
	heartbeatEvery   = 250 * time.Millisecond
	// peerTimeout is how long a dispatcher may send no heartbeat before its shifts go to the others.
	peerTimeout = 1500 * time.Millisecond
	// maxBusy limits the busy shifts in a heartbeat, so that it fits in one message.
	maxBusy = 1000
)

// heartbeat is the message by which a dispatcher tells the others that it is alive.
type heartbeat struct {
	Name string `json:"dispatcher"`
	// Busy lists the shifts in which one event is taking a long time. They keep their owner meanwhile.
	Busy    []string `json:"busy,omitempty"`
	Leaving bool     `json:"leaving,omitempty"`
}

type peer struct {
	heard time.Time
	busy  map[string]bool
}

// peers is one dispatcher's view of the live dispatchers, itself included. Views may differ. Two dispatchers
// may then work on one shift, which causes commit conflicts but no wrong result.
type peers struct {
	mu    sync.Mutex
	known map[string]peer
}

// record notes a heartbeat, and reports whether its sender was unknown.
func (p *peers) record(b heartbeat, now time.Time) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	maps.DeleteFunc(p.known, func(name string, q peer) bool { return now.Sub(q.heard) > peerTimeout || b.Leaving && name == b.Name })
	if b.Leaving {
		return false
	}
	_, known := p.known[b.Name]
	busy := make(map[string]bool, len(b.Busy))
	for _, shift := range b.Busy {
		busy[shift] = true
	}
	p.known[b.Name] = peer{now, busy}
	return !known
}

// owner returns the dispatcher that should handle a shift, or "" if none is known. It uses rendezvous
// hashing, so when a dispatcher joins or leaves, only its own share of the shifts moves.
func (p *peers) owner(shift string, now time.Time) (owner string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	var best uint64
	for name, q := range p.known {
		if now.Sub(q.heard) > peerTimeout {
			continue
		}
		sum := sha256.Sum256([]byte(name + "." + shift))
		rank := binary.BigEndian.Uint64(sum[:]) >> 1
		if q.busy[shift] {
			rank |= 1 << 63
		}
		if rank >= best {
			owner, best = name, rank
		}
	}
	return owner
}

// alive reports whether a dispatcher has been heard lately, and has not left.
func (p *peers) alive(name string, now time.Time) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return now.Sub(p.known[name].heard) <= peerTimeout
}

// join listens to the other dispatchers, and makes this one known.
func (c *Consumer) join() (err error) {
	if c.forwarded, err = c.bus.conn.Subscribe(forwardSubject+c.name, c.receiveForwarded); err != nil {
		return err
	}
	for subject, receive := range map[string]nats.MsgHandler{
		string(storedFixes) + ".>": c.receiveFixes, askSubject + c.name: c.receiveQuestion, unknownSubject: c.receiveUnknown,
	} {
		subscription, err := c.bus.conn.Subscribe(subject, receive)
		if err != nil {
			return err
		}
		c.positionFeeds = append(c.positionFeeds, subscription)
	}
	c.heartbeats, err = c.bus.conn.Subscribe(heartbeatSubject, func(msg *nats.Msg) {
		var b heartbeat
		if json.Unmarshal(msg.Data, &b) == nil && b.Name != "" && b.Name != c.name && c.peers.record(b, time.Now()) {
			c.bus.log.Info("sharing shifts with another dispatcher", "name", b.Name)
			c.sendHeartbeat()
		}
	})
	if err == nil {
		c.sendHeartbeat()
	}
	return err
}

// sendHeartbeat takes no shift's lock, so a dispatcher in a long decision is not mistaken for a dead one.
func (c *Consumer) sendHeartbeat() {
	c.mu.Lock()
	defer c.mu.Unlock()
	b := heartbeat{Name: c.name, Busy: c.busy, Leaving: c.leaving}
	c.peers.record(b, time.Now())
	if data, err := json.Marshal(b); err == nil {
		_ = c.bus.conn.Publish(heartbeatSubject, data) // the next one follows soon
	}
}
