package lines

import (
	"fmt"
	"slices"
	"strconv"
)

// nameStreets gives every street an id of its own. It comes last, as the two directions of a street may share one.
func (b *builder) nameStreets() error {
	c, settled := b.named("id")
	if !settled && !slices.ContainsFunc(b.streets, func(s *street) bool { return s.way == 0 }) {
		pieces := map[int64]int{}
		for _, s := range b.streets {
			pieces[s.way]++
			s.ID = fmt.Sprintf("w%d-%d", s.way, pieces[s.way])
		}
		return nil
	}
	ids, err := b.featureIDs(c, settled)
	if err != nil {
		return err
	}
	// The pieces that share an id are numbered, passing over the ids of other features.
	count, last := map[string]int{}, map[string]int{}
	for _, s := range b.streets {
		count[ids[s.row]]++
	}
	for _, s := range b.streets {
		id := ids[s.row]
		for s.ID = id; count[id] > 1 && count[s.ID] > 0; {
			last[id]++
			s.ID = id + "." + strconv.Itoa(last[id])
		}
	}
	return nil
}

// featureIDs is those of the user's field, or else the first that are distinct of a likely field's, the file's own, and numbers.
func (b *builder) featureIDs(named *column, settled bool) ([]string, error) {
	if named != nil {
		ids, err := b.ids(named)
		for _, s := range b.streets {
			if err == nil && ids[s.row] == "" {
				err = b.fault(named, s.row, "cannot be an id")
			}
		}
		return ids, err
	}
	for _, name := range b.candidates("id") {
		if settled {
			break
		}
		c := b.column("id", name, true)
		ids, err := b.ids(c)
		if err != nil {
			return nil, err
		}
		s := b.firstRepeat(ids)
		if s == nil {
			b.assign(c)
			return ids, nil
		}
		b.guess("%.40q is not read as id, because in %s %.40q is empty or used twice", name, s.feature, ids[s.row])
	}
	own, numbers := make([]string, len(b.layer.Features)), make([]string, len(b.layer.Features))
	for i, f := range b.layer.Features {
		own[i], numbers[i] = f.ID, strconv.Itoa(f.Number)
	}
	if b.firstRepeat(own) == nil {
		return own, nil
	}
	return numbers, nil
}

// firstRepeat is the first street whose id is empty or another feature's, or nil.
func (b *builder) firstRepeat(ids []string) *street {
	rows := map[string]int{}
	for _, s := range b.streets {
		if row, seen := rows[ids[s.row]]; seen && row != s.row || ids[s.row] == "" {
			return s
		}
		rows[ids[s.row]] = s.row
	}
	return nil
}
