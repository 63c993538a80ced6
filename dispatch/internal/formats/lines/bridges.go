package lines

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// visit is a line at one of its vertices.
type visit struct{ line, index int }

// separateBridges gives each level a vertex of its own where lines share one and do not meet.
// The evidence, the best first, is the levels of lines' ends, the level of a whole line, and node ids.
func (m *mesh) separateBridges() {
	var label func(visit) string
	var apart func(groups [][]visit) bool
	var evidence string
	ground := ""
	switch from, to := m.chooseEndLevels(); {
	case from != nil:
		ground, evidence = usualLevel(from, to), from.name+" and "+to.name
		label = func(v visit) string {
			l := m.lines[v.line]
			first, last := cmp.Or(level(from, l.street), ground), cmp.Or(level(to, l.street), ground)
			if v.index == 0 || v.index < len(l.vertices)-1 && first != ground {
				return first
			}
			return last
		}
		// Two ends alone at one spot are a road that goes on, whatever a careless level says.
		apart = func(groups [][]visit) bool { return len(m.arms(slices.Concat(groups...))) > 2 }
	case !m.wholeWays && m.chooseLevel() != nil:
		c := m.roles["level"]
		ground, evidence = usualLevel(c), c.name
		label = func(v visit) string { return cmp.Or(level(c, m.lines[v.line].street), ground) }
		// A bridge that ends at a road joins it. One that goes straight on does not.
		apart = func(groups [][]visit) bool { return countOf(groups, m.runsThrough) > 1 }
	case m.has("from") && !m.opts.Plain && m.strayShare() < 0.02:
		evidence = m.roles["from"].name + " and " + m.roles["to"].name
		label = m.nodeID
		apart = func(groups [][]visit) bool {
			arms := 0
			for _, group := range groups {
				arms += len(m.arms(group))
			}
			// Lines that leave in the same direction are one road drawn twice.
			return label(groups[0][0]) != "" && countOf(groups, m.runsThrough) > 1 && arms == len(m.arms(slices.Concat(groups...)))
		}
	default:
		delete(m.roles, "from")
		delete(m.roles, "to")
		return
	}
	byLevel := m.has("from_level") || m.has("level")
	visits := make([][]visit, len(m.points))
	for i, l := range m.lines {
		for j, v := range l.vertices {
			visits[v] = append(visits[v], visit{i, j})
		}
		l.street.offGround = byLevel && label(visit{i, 0}) != ground && label(visit{i, len(l.vertices) - 1}) != ground
	}
	for v, all := range visits {
		labelled := map[string][]visit{}
		for _, at := range all {
			labelled[label(at)] = append(labelled[label(at)], at)
		}
		var groups [][]visit
		for _, key := range slices.Sorted(maps.Keys(labelled)) {
			groups = append(groups, labelled[key])
		}
		if len(groups) > 1 && len(all) <= fewValues && apart(groups) {
			m.guesses.Add("places where lines cross on different levels, by "+evidence+", and do not meet", m.lines[all[0].line].street.feature)
			m.separate(v, groups, slices.IndexFunc(groups, func(g []visit) bool { return label(g[0]) == ground }))
		} else if byLevel && labelled[ground] == nil && len(m.arms(all)) > 1 {
			m.offGround[v] = true
		}
	}
}

// separate gives groups their own copies of a vertex. Unless levels are given for the ends themselves,
// a line that merely ends there stays with the group on the ground, or else the first that runs through.
func (m *mesh) separate(v int, groups [][]visit, ground int) {
	if ground < 0 || !m.has("from_level") && !m.runsThrough(groups[ground]) {
		ground = max(slices.IndexFunc(groups, m.runsThrough), 0)
	}
	m.offGround[v] = true
	for i, group := range groups {
		if i == ground || !m.has("from_level") && !m.runsThrough(group) {
			continue
		}
		own := m.addVertex(m.points[v])
		m.offGround[own] = true
		for _, at := range group {
			m.lines[at.line].vertices[at.index] = own
		}
	}
}

func countOf(groups [][]visit, test func([]visit) bool) (count int) {
	for _, group := range groups {
		if test(group) {
			count++
		}
	}
	return count
}

// nodeID is the id that the file gives a line's end. Between its ends, a line meets nothing.
func (m *mesh) nodeID(v visit) string {
	switch l := m.lines[v.line]; {
	case len(l.street.parts) > 1:
		return ""
	case v.index == 0:
		return l.street.From
	case v.index == len(l.vertices)-1:
		return l.street.To
	}
	return "\x00" + strconv.Itoa(v.line)
}

// arms is the distinct headings, in radians, in which lines leave a vertex. It stops at more than any junction has.
func (m *mesh) arms(visits []visit) (headings []float64) {
	for _, v := range visits[:min(len(visits), fewValues)] {
		vertices := m.lines[v.line].vertices
		for _, next := range []int{v.index - 1, v.index + 1} {
			if next >= 0 && next < len(vertices) {
				p, q := m.flat[vertices[v.index]], m.flat[vertices[next]]
				headings = append(headings, math.Atan2(q[1]-p[1], q[0]-p[0]))
			}
		}
	}
	slices.Sort(headings)
	return slices.Compact(headings)
}

// runsThrough reports whether some of the lines carry on through a vertex, bending by less than 60 degrees.
func (m *mesh) runsThrough(visits []visit) bool {
	arms := m.arms(visits)
	return slices.ContainsFunc(arms, func(a float64) bool {
		return slices.ContainsFunc(arms, func(b float64) bool { return math.Cos(a-b) < -0.5 })
	})
}

// chooseEndLevels gives both fields or neither. Those with many values hold heights above the sea.
func (m *mesh) chooseEndLevels() (from, to *column) {
	from, to = m.choose("from_level"), m.choose("to_level")
	if from != nil && to != nil && (!from.guessed || len(m.counts[from.name]) <= mostLevels) {
		return from, to
	}
	if from != nil && !from.guessed || to != nil && !to.guessed {
		m.warn("--field from_level and --field to_level have no effect unless both are given")
	}
	delete(m.roles, "from_level")
	delete(m.roles, "to_level")
	return nil, nil
}

const mostLevels = 26

// chooseLevel passes over a "layer" that holds the names of a drawing's layers.
func (m *mesh) chooseLevel() *column {
	if c, settled := m.named("level"); settled {
		return c
	}
	for _, name := range m.candidates("level") {
		isLevel := true
		for s := range m.counts[name] {
			_, isBool := value.Bool(s)
			n, err := strconv.Atoi(value.Whole(s))
			isLevel = isLevel && (isBool || err == nil && n >= -5 && n <= 5)
		}
		// A "level" of 1 to 3 is as likely a level of service, which no street has at 0.
		if c := m.column("level", name, true); isLevel && (usualLevel(c) == "0" || usualLevel(c) == "") {
			return m.assign(c)
		}
	}
	return nil
}

func level(c *column, s *street) string { return levelOf(c.values[s.row]) }

func levelOf(cell string) string {
	if yes, ok := value.Bool(cell); ok && !yes {
		return "0"
	} else if ok {
		return "1"
	}
	return value.Fold(cell)
}

// usualLevel is the ground: 0 if any line is at it or has none, or else the commonest, as New York's 13 is.
func usualLevel(columns ...*column) (usual string) {
	counts := map[string]int{}
	for _, c := range columns {
		for _, cell := range c.values {
			counts[levelOf(cell)]++
		}
	}
	for _, l := range slices.Sorted(maps.Keys(counts)) {
		if counts[l] > counts[usual] {
			usual = l
		}
	}
	if counts["0"] > 0 || usual == "" || counts[""] > 0 && usual == "1" {
		return "0"
	}
	return usual
}
