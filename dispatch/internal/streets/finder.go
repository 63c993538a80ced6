package streets

import (
	"cmp"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Finder looks up many streets of one network.
type Finder struct{ x *index }

// NewFinder indexes a network's names.
func NewFinder(g *roads.Graph) *Finder { return &Finder{newIndex(g)} }

// Find lists the edges of each street that has a name. Given two cross streets, it lists only the stretch between
// them. Its error is a *contracts.FieldError.
func (f *Finder) Find(name, from, to string) (found [][]roads.Edge, err error) {
	all := f.x.group(f.x.edges[key(name)])
	if len(all) == 0 {
		_, err := f.x.named(name)
		return nil, err
	}
	if (from == "") != (to == "") {
		return nil, contracts.Invalid("street.to", "a stretch needs a cross street at each end")
	}
	for _, s := range all {
		edges, fault := s.edges, error(nil)
		if from != "" {
			edges, fault = f.x.stretch(s, from, to)
		}
		if err = cmp.Or(err, fault); fault == nil {
			found = append(found, slices.Clone(edges))
		}
	}
	if found != nil {
		return found, nil
	}
	return nil, err
}
