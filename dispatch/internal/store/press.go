package store

import (
	"context"
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
)

// A press may lead to several entries or to none, so the journal alone cannot tell whether it has been dealt with.
func pressField(vehicle string, p *contracts.Press) string {
	return fmt.Sprintf("press:%s:%s:%d", vehicle, p.Type, p.At.UnixMicro())
}

// NotePress records that a driver's press has been dealt with.
func (s *Store) NotePress(ctx context.Context, shift, vehicle string, p *contracts.Press) error {
	return set(ctx, s, shiftKey(shift), pressField(vehicle, p), new(true))
}

// HasPress reports whether a press of the same type and date has been noted.
func (s *Store) HasPress(ctx context.Context, shift, vehicle string, p *contracts.Press) (bool, error) {
	data, err := s.records.Get(ctx, shiftKey(shift), pressField(vehicle, p))
	return data != nil, unavailable(err)
}
