package store

import (
	"context"
	"errors"

	"github.com/arcfleet/arcfleet/contracts"
)

const networksKey = "networks"

func contentKey(fingerprint string) string { return "network:" + fingerprint }

// NetworkRef is what a network's id points at. The name is no part of the fingerprint.
type NetworkRef struct {
	Fingerprint string `json:"fingerprint"`
	Name        string `json:"name,omitempty"`
}

// PutNetwork stores a valid network and points the id at it. The network that the id pointed at before is
// kept, because shifts that opened with it still need it.
func (s *Store) PutNetwork(ctx context.Context, id string, n *contracts.Network) (ref NetworkRef, created bool, err error) {
	ref = NetworkRef{n.Fingerprint(), n.Name}
	_, err = s.NetworkRef(ctx, id)
	if created = errors.Is(err, ErrNotFound); err != nil && !created {
		return ref, false, err
	}
	content := *n
	content.Name = ""
	if err := set(ctx, s, contentKey(ref.Fingerprint), "document", &content); err != nil {
		return ref, false, err
	}
	return ref, created, set(ctx, s, networksKey, id, &ref)
}

// NetworkIDs lists the stored networks.
func (s *Store) NetworkIDs(ctx context.Context) ([]string, error) { return s.names(ctx, networksKey) }

// NetworkRef looks an id up.
func (s *Store) NetworkRef(ctx context.Context, id string) (*NetworkRef, error) {
	return get[NetworkRef](ctx, s, networksKey, id)
}

// Network returns the document with this fingerprint, without its name.
func (s *Store) Network(ctx context.Context, fingerprint string) (*contracts.Network, error) {
	return get[contracts.Network](ctx, s, contentKey(fingerprint), "document")
}
