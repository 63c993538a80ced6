package osm

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// passable are the barriers that a lorry gets past unless their tags say otherwise. The value says
// whether someone may have to open it. Every other kind blocks.
var passable = map[string]bool{
	"no": false, "entrance": false, "cattle_grid": false, "toll_booth": false, "border_control": false, "kerb": false,
	"height_restrictor": false, "arch": false, "sally_port": false,
	"gate": true, "lift_gate": true, "swing_gate": true, "sliding_gate": true, "sliding_beam": true,
}

// obstacle is what a node does to the streets through it.
type obstacle struct {
	blocks, gate, conditional bool
	limits                    sizeLimits
}

// obstacle reads a node's tags. Access tags decide first, then a lock, then the kind of barrier.
func (t tags) obstacle() obstacle {
	kind := t.value("barrier")
	if key, _ := t.first("maxheight", "maxheight:physical", "maxwidth", "maxwidth:physical", "maxweight", "maxlength"); kind == "" && key == "" {
		return obstacle{}
	}
	l := t.limits(both)
	o := obstacle{limits: sizeLimits{always: l.always}, conditional: l.conditional != "" || kind != "" && t.value("opening_hours") != ""}
	if kind == "" {
		return o
	}
	open, _ := t.access(0, &report{}, modes)
	_, access := t.first(modes...)
	stated := slices.ContainsFunc(strings.Split(access, ";"), func(v string) bool { return admits[strings.TrimSpace(v)] })
	gate, passes := passable[kind]
	o.blocks = open != both || !stated && (!passes || t.value("locked") == "yes" || kind == "kerb" && t.value("kerb") == "raised")
	o.gate = gate && !o.blocks
	return o
}

// placeObstacles marks the nodes of streets that stop or limit vehicles. A street ends at one that stops them.
func (e *extract) placeObstacles(vertices map[int64]*vertex) {
	for _, id := range slices.Sorted(maps.Keys(e.obstacles)) {
		v, o := vertices[id], e.obstacles[id]
		switch {
		case v == nil || !v.passed:
			continue
		case e.plain:
			if o.blocks {
				e.report.add(ignoredBarrier, id, "")
			}
			continue
		case o.blocks:
			v.junction, v.blocked = true, true
			e.report.add(barrier, id, "")
		case o.gate:
			e.report.add(openGate, id, "")
		}
		v.limited = !o.blocks
		if o.conditional {
			e.report.add(conditionalNode, id, "")
		}
	}
}

// end is the junction for one more street that ends at v. At a barrier each has its own, so that none leads to another.
func (v *vertex) end() string {
	if v.blocked || v.sides == 0 {
		v.sides++
	}
	return v.side(v.sides)
}

func (n node) side(i int32) string {
	if i == 1 {
		return n.name()
	}
	return fmt.Sprintf("%d-%d", n.id, i)
}
