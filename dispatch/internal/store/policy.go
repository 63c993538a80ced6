package store

import (
	"bytes"
	"context"
	"errors"
	"math"

	"github.com/arcfleet/arcfleet/contracts"
)

const policiesKey = "policies"

func policyKey(name string) string { return "policy:" + name }

// PutPolicy stores the document as the next version of a policy, unless it equals the latest version.
func (s *Store) PutPolicy(ctx context.Context, name string, doc *contracts.Policy) (v *contracts.PolicyVersion, created bool, err error) {
	// Add the name to the list first, so that a crash cannot leave a stored policy unlisted.
	if err := set(ctx, s, policiesKey, name, new(true)); err != nil {
		return nil, false, err
	}
	for {
		v = &contracts.PolicyVersion{Name: name, Document: *doc}
		latest, err := s.Policy(ctx, name, 0)
		if err == nil {
			if v.Version = latest.Version; sameEncoding(v, latest) {
				return latest, false, nil
			}
		} else if !errors.Is(err, ErrNotFound) {
			return nil, false, err
		}
		v.Version++
		data, err := encode(v)
		if err != nil {
			return nil, false, err
		}
		if ok, err := s.records.Append(ctx, policyKey(name), "", uint64(v.Version), data); ok || err != nil {
			return v, ok, unavailable(err)
		}
	}
}

// sameEncoding compares stored forms, in which an empty list and an absent one are the same.
func sameEncoding(a, b *contracts.PolicyVersion) bool {
	x, errX := encode(a)
	y, errY := encode(b)
	return errX == nil && errY == nil && bytes.Equal(x, y)
}

// Policy is one version of a policy, or the latest for version 0.
func (s *Store) Policy(ctx context.Context, name string, version int) (*contracts.PolicyVersion, error) {
	n := uint64(version)
	if version == 0 {
		var err error
		if n, err = s.records.Length(ctx, policyKey(name)); err != nil {
			return nil, unavailable(err)
		}
	}
	return firstOrNotFound(entries[contracts.PolicyVersion](ctx, s, policyKey(name), max(n, 1), 1))
}

// PolicyNames lists the published policies.
func (s *Store) PolicyNames(ctx context.Context) ([]string, error) { return s.names(ctx, policiesKey) }

// PolicyVersions lists a policy's versions, oldest first.
func (s *Store) PolicyVersions(ctx context.Context, name string) ([]*contracts.PolicyVersion, error) {
	list, err := entries[contracts.PolicyVersion](ctx, s, policyKey(name), 1, math.MaxInt32)
	if err == nil && len(list) == 0 {
		return nil, ErrNotFound
	}
	return list, err
}
