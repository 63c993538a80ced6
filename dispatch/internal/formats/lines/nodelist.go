package lines

import (
	"errors"
	"fmt"
	"slices"
)

// readNodeList places the junctions of --nodes.
func (b *builder) readNodeList() error {
	if !b.isTable() || b.layer.Table.Junctions == nil {
		return nil
	}
	if !b.byID {
		return errors.New("the node list (--nodes): the edge list has no junction ids to match: give --field from=NAME --field to=NAME")
	}
	list := b.layer.Table.Junctions
	used, spelt, inList := map[string]bool{}, map[string]string{}, map[string]bool{}
	for _, s := range b.streets {
		used[s.From], used[s.To] = true, true
		spelt[loosely(s.From)], spelt[loosely(s.To)] = s.From, s.To
	}
	for _, j := range list {
		inList[j.ID] = true
	}
	respelt := 0
	for _, j := range list {
		if other := spelt[loosely(j.ID)]; !used[j.ID] && other != "" && !inList[other] {
			j.ID, respelt = other, respelt+1
		}
		// A junction whose streets were all left out would be an island.
		if used[j.ID] || len(b.streets) == len(b.layer.Features) {
			b.listed = append(b.listed, j.ID)
		}
		if p, ok := b.at[j.ID]; ok && j.At != nil && p != *j.At {
			return fmt.Errorf("the node list (--nodes): line %d: %.40q was already given another place", j.Line, j.ID)
		} else if j.At != nil {
			b.at[j.ID] = *j.At
		}
	}
	if !slices.ContainsFunc(b.listed, func(id string) bool { return used[id] }) {
		return fmt.Errorf("the node list (--nodes): line %d: %.40q is not a junction of the edge list, such as %.40q, nor is any below it: %s",
			list[0].Line, list[0].ID, b.streets[0].From, remedy("node"))
	}
	for _, s := range b.streets {
		for _, id := range []string{s.From, s.To} {
			if _, ok := b.at[id]; !ok && used[id] {
				b.skips.Add("places of junctions that the node list does not give", s.feature)
				used[id] = false
			}
		}
	}
	if respelt > 0 {
		b.guess("in the node list, ids were matched despite their case or leading zeros: %d", respelt)
	}
	return nil
}
