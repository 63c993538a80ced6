package carplib

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

// build holds the header against the rows, which catches a file that was cut short.
func (f *file) build() (err error) {
	found := map[kind]int{}
	for i := range f.edges {
		found[kind{f.edges[i].Required, f.edges[i].OneWay}]++
	}
	if err := cmp.Or(
		f.need(requiredCount),
		f.checkCount(requiredCount, found[lists[requiredList]], "required edges"),
		f.checkCount(optionalCount, found[lists[optionalList]], "non-required edges"),
		f.checkCount(requiredArcs, found[lists[requiredArcList]], "required arcs"),
		f.checkCount(optionalArcs, found[lists[optionalArcList]], "non-required arcs"),
		f.need(nodeCount), f.settleNodes(), f.need(capacity), f.need(depot),
	); err != nil {
		return err
	}
	n := &contracts.Network{Name: f.entries[name].value, Edges: f.edges}
	f.Network, f.HasDemand = n, true
	if n.Capacity, err = f.amount(capacity); err != nil {
		return err
	}
	if e := f.entries[capacity]; n.Capacity == 0 {
		return text.Errorf(e.line, "%s must be above 0", e.key)
	}
	if n.Depot, err = f.place(depot, f.entries[depot].value); err != nil {
		return err
	}
	for _, id := range slices.Sorted(maps.Keys(f.nodes)) {
		n.Nodes = append(n.Nodes, contracts.Node{ID: strconv.Itoa(id)})
	}
	return cmp.Or(f.readDumps(), f.readShift())
}

// settleNodes adds the nodes that are counted but on no edge, where the numbering shows which.
func (f *file) settleNodes() error {
	mismatch := f.checkCount(nodeCount, len(f.nodes), "nodes on its edges")
	stated, err := strconv.Atoi(f.entries[nodeCount].value)
	if mismatch == nil || err != nil || len(f.nodes) == 0 || stated > 2*len(f.nodes) {
		return mismatch
	}
	ids := slices.Sorted(maps.Keys(f.nodes))
	switch first := min(ids[0], 1); {
	case first >= 0 && ids[len(ids)-1] < first+stated:
		for id := range stated {
			f.nodes[first+id] = true
		}
		f.Guessed = append(f.Guessed, fmt.Sprintf("%d of the %d nodes are on no edge", stated-len(ids), stated))
	case f.spanish:
		return mismatch
	default: // files made from maps keep the map's ids, and may count nodes that were pruned
		f.Guessed = append(f.Guessed, mismatch.Error()+", which were taken as all")
	}
	return nil
}

// readDumps reads Willemse's dump sites. Where none is listed, loads are dumped at the depot.
func (f *file) readDumps() error {
	cost, err := f.amount(dumpingCost)
	if err != nil {
		return err
	}
	n := f.Network
	for _, word := range strings.FieldsFunc(f.entries[dumpingSites].value, func(r rune) bool { return strings.ContainsRune(", ;[]", r) }) {
		node, err := f.place(dumpingSites, word)
		if err != nil {
			return err
		}
		if site := (contracts.RefillSite{Node: node, Cost: cost}); !slices.Contains(n.RefillSites, site) {
			n.RefillSites = append(n.RefillSites, site)
		}
	}
	if n.RefillSites == nil && cost > 0 {
		n.RefillSites = []contracts.RefillSite{{Node: n.Depot, Cost: cost}}
	}
	n.FinalUnload = n.RefillSites != nil
	return nil
}

// readShift reads the shift length. Only with one does the stated fleet matter: otherwise
// any fleet can do the work, and the default one is computed from demand.
func (f *file) readShift() (err error) {
	n := f.Network
	if n.ShiftLength, err = f.amount(maxTrip); err != nil || n.ShiftLength == 0 {
		return err
	}
	size, err := f.amount(vehicles)
	if err != nil {
		return err
	}
	// A third of a shift is allowed for driving between streets and dumping.
	const servingShare = 2.0 / 3
	serving := 0.0
	for _, e := range n.Edges {
		if e.Required {
			serving += *cmp.Or(e.ServeCost, &e.Cost)
		}
	}
	if enough := min(math.Ceil(serving/servingShare/n.ShiftLength), contracts.MaxVehicles); enough > size {
		f.Guessed = append(f.Guessed, fmt.Sprintf("the fleet is %v vehicles, as %v would hardly finish within %s: --fleet sets it", enough, size, maxTrip))
		size = enough
	}
	if size > contracts.MaxVehicles {
		return text.Errorf(f.entries[vehicles].line, "%v vehicles is more than the limit of %d", size, contracts.MaxVehicles)
	}
	for i := range int(size) {
		n.Vehicles = append(n.Vehicles, contracts.Vehicle{ID: "v" + strconv.Itoa(i+1)})
	}
	return nil
}

// amount is a key's value, or 0 if the file does not have the key.
func (f *file) amount(k key) (float64, error) {
	e, given := f.entries[k]
	if !given {
		return 0, nil
	}
	x, err := amount(e.key, e.value)
	if err != nil {
		return 0, text.Errorf(e.line, "%w", err)
	}
	return x, nil
}

func (f *file) place(k key, word string) (string, error) {
	id, err := strconv.Atoi(word)
	if err != nil || !f.nodes[id] {
		return "", text.Errorf(f.entries[k].line, "%s %.80q is not a node of any edge", f.entries[k].key, word)
	}
	return strconv.Itoa(id), nil
}

func (f *file) need(k key) error {
	if _, given := f.entries[k]; !given {
		return fmt.Errorf("the file has no %s line", f.spell(k))
	}
	return nil
}

func (f *file) checkCount(k key, found int, what string) error {
	e, given := f.entries[k]
	if stated, err := strconv.Atoi(e.value); given && (err != nil || stated != found) {
		return text.Errorf(e.line, "%s is %.80q, but the file has %d %s", e.key, e.value, found, what)
	}
	return nil
}
