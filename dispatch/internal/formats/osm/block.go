package osm

import (
	"errors"
	"fmt"
	"strings"

	pb "github.com/qedus/osmpbf/OSMPBF"
)

var errUneven = damaged(errors.New("lists that belong together differ in length"))

// blockReader reads the objects of one PBF block, trusting no index or length in it.
type blockReader struct {
	*extract
	block *pb.PrimitiveBlock
	// tags are those of the object being read.
	tags tags
}

func (e *extract) readBlock(data []byte) error {
	r := blockReader{e, &pb.PrimitiveBlock{}, tags{}}
	if err := unmarshal(data, r.block); err != nil {
		return err
	}
	// Any number of objects can share a string, so a long one would multiply the work.
	for i, s := range r.block.GetStringtable().GetS() {
		if len(s) > maxString {
			s = s[:maxString]
		}
		r.block.Stringtable.S[i] = strings.ToValidUTF8(s, "\ufffd")
	}
	for _, group := range r.block.GetPrimitivegroup() {
		if err := r.readGroup(group); err != nil {
			return err
		}
	}
	return nil
}

// maxString is the bytes in OpenStreetMap's longest key or value, of 255 characters.
const maxString = 255 * 4

func (r *blockReader) readGroup(group *pb.PrimitiveGroup) error {
	for _, n := range group.GetNodes() {
		if err := errors.Join(r.readTags(n.GetKeys(), n.GetVals()), r.place(n.GetId(), n.GetLon(), n.GetLat())); err != nil {
			return err
		}
		r.tagNode(n.GetId(), r.tags)
	}
	if err := r.readDense(group.GetDense()); err != nil {
		return err
	}
	for _, w := range group.GetWays() {
		if err := r.readWay(w); err != nil {
			return fmt.Errorf("way %d: %w", w.GetId(), err)
		}
	}
	for _, relation := range group.GetRelations() {
		if err := r.readTags(relation.GetKeys(), relation.GetVals()); err != nil {
			return fmt.Errorf("relation %d: %w", relation.GetId(), err)
		}
		r.addRelation(relation.GetId(), r.members(relation), r.tags)
	}
	return nil
}

// members gives none if their lists are damaged, which makes a restriction a note and harms no other relation.
func (r *blockReader) members(relation *pb.Relation) (members []member) {
	refs, kinds, roles := accumulate(relation.GetMemids()), relation.GetTypes(), relation.GetRolesSid()
	table := r.block.GetStringtable().GetS()
	for i, ref := range refs[:min(len(refs), maxMembers+1)] {
		if i >= len(kinds) || i >= len(roles) || roles[i] < 0 || int(roles[i]) >= len(table) {
			return nil
		}
		members = append(members, member{strings.ToLower(kinds[i].String()), table[roles[i]], ref})
	}
	return members
}

func (r *blockReader) readDense(dense *pb.DenseNodes) error {
	ids := accumulate(dense.GetId())
	if err := r.placeAll(ids, dense.GetLon(), dense.GetLat()); err != nil {
		return err
	}
	// Each node's keys and values alternate, and end at a zero.
	pairs := dense.GetKeysVals()
	for i := 0; i < len(ids) && len(pairs) > 0; i++ {
		r.tags.reset()
		for ; len(pairs) > 1 && pairs[0] != 0; pairs = pairs[2:] {
			if err := r.readTag(uint32(pairs[0]), uint32(pairs[1])); err != nil {
				return err
			}
		}
		if len(pairs) == 0 || pairs[0] != 0 {
			return errUneven
		}
		pairs = pairs[1:]
		r.tagNode(ids[i], r.tags)
	}
	return nil
}

func (r *blockReader) readWay(w *pb.Way) error {
	if err := r.readTags(w.GetKeys(), w.GetVals()); err != nil {
		return err
	}
	refs := accumulate(w.GetRefs())
	if len(w.GetLat()) > 0 {
		if err := r.placeAll(refs, w.GetLon(), w.GetLat()); err != nil {
			return err
		}
	}
	return r.addWay(w.GetId(), refs, r.tags)
}

// placeAll records nodes whose coordinates are given as differences.
func (r *blockReader) placeAll(ids, lons, lats []int64) error {
	if len(lons) != len(ids) || len(lats) != len(ids) {
		return errUneven
	}
	lons, lats = accumulate(lons), accumulate(lats)
	for i, id := range ids {
		if err := r.place(id, lons[i], lats[i]); err != nil {
			return err
		}
	}
	return nil
}

// nowhere is what osmium writes for a node whose place it does not know.
const nowhere = 1<<31 - 1

func (r *blockReader) place(id, lon, lat int64) error {
	if lon == nowhere && lat == nowhere {
		return nil
	}
	degrees := func(offset, steps int64) float64 {
		return (float64(offset) + float64(r.block.GetGranularity())*float64(steps)) / 1e9
	}
	return r.addNode(id, degrees(r.block.GetLonOffset(), lon), degrees(r.block.GetLatOffset(), lat))
}

func (r *blockReader) readTags(keys, values []uint32) error {
	if len(keys) != len(values) {
		return errUneven
	}
	r.tags.reset()
	for i, key := range keys {
		if err := r.readTag(key, values[i]); err != nil {
			return err
		}
	}
	return nil
}

func (r *blockReader) readTag(key, value uint32) error {
	table := r.block.GetStringtable().GetS()
	if last := max(key, value); int64(last) >= int64(len(table)) {
		return damaged(fmt.Errorf("a tag refers to string %d of %d", last, len(table)))
	}
	return r.tags.set(table[key], table[value])
}

// accumulate turns differences into values, in place.
func accumulate(deltas []int64) []int64 {
	for i := 1; i < len(deltas); i++ {
		deltas[i] += deltas[i-1]
	}
	return deltas
}
