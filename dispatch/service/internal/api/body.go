package api

import (
	"io"

	"github.com/arcfleet/arcfleet/dispatch/service/internal/memory"
)

const (
	// freeBodyBytes of a body are not counted, so that events and a switch of policy get through when the
	// memory budget is full.
	freeBodyBytes = 64 << 10
	// While it is read, a body takes about twice its size.
	bodyCopies = 2
	// decodedPerByte is the most memory that a byte of a JSON request becomes, as in a list of empty objects.
	decodedPerByte = 64
)

// countedBody reserves memory for a body as it arrives, so that a slow client holds only what it has sent.
type countedBody struct {
	io.Reader
	memory *memory.Reservation
	read   int64
}

func (b *countedBody) Read(p []byte) (int, error) {
	n, err := b.Reader.Read(p)
	if b.read += int64(n); b.read > freeBodyBytes {
		if err := b.memory.Grow(bodyCopies*int64(n), "the request"); err != nil {
			return 0, err
		}
	}
	return n, err
}

// reserveDecoding reserves the memory to decode a JSON body.
func (c *call) reserveDecoding() error {
	if len(c.body) <= freeBodyBytes {
		return nil
	}
	return c.memory.Grow(decodedPerByte*int64(len(c.body)), "the request")
}
