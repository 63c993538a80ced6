package osm

import (
	"fmt"
	"math"

	"github.com/arcfleet/arcfleet/contracts"
)

const (
	maxNodes = 30_000_000
	maxRefs  = 10_000_000
	// perDegree is OpenStreetMap's own precision. Rounding to it makes XML and PBF agree.
	perDegree = 1e7
)

// node is small because all are held until the ways have said which are needed.
type node struct {
	id       int64
	lon, lat int32
}

func (n node) point() contracts.Point {
	return contracts.Point{float64(n.lon) / perDegree, float64(n.lat) / perDegree}
}

// way is a way that lorries may drive. One that a later copy replaced has no refs.
type way struct {
	id   int64
	refs []int64
	road
	// cells has the value of each filter's tag.
	cells []string
}

// extract gathers what the XML and PBF readers find.
type extract struct {
	*Profile
	filters      filters
	nodes        []node
	obstacles    map[int64]obstacle
	restrictions map[int64]restriction
	ways         []way
	wayAt        map[int64]int
	// closedEnds has the first and last nodes of the roads that are closed to lorries.
	closedEnds map[int64][2]int64
	refs       int
}

func (e *extract) addNode(id int64, lon, lat float64) error {
	if !(math.Abs(lon) <= 180 && math.Abs(lat) <= 90) {
		return fmt.Errorf("node %d: lon %v, lat %v is not a place on Earth", id, lon, lat)
	}
	if len(e.nodes) == maxNodes {
		return tooLarge(maxNodes, "nodes")
	}
	e.nodes = append(e.nodes, node{id, int32(math.Round(lon * perDegree)), int32(math.Round(lat * perDegree))})
	return nil
}

func (e *extract) tagNode(id int64, t tags) {
	if len(t) == 0 {
		return
	}
	if o := e.exempt.atGate(t).obstacle(); o != (obstacle{}) {
		e.obstacles[id] = o
	}
}

// addWay keeps refs, but not t.
func (e *extract) addWay(id int64, refs []int64, t tags) error {
	// Overpass repeats ways without their tags, so a bare copy replaces nothing.
	if len(t) > 0 && e.dropWay(id) {
		e.report.add(repeatedWay, id, "")
	}
	r, drivable := e.road(id, t)
	if !drivable {
		if class := t.value("highway"); len(refs) > 1 && (class == "busway" || class != pedestrian && classes[class].kmh > 0) {
			e.closedEnds[id] = [2]int64{refs[0], refs[len(refs)-1]}
		}
		return nil
	}
	if len(refs) < 2 {
		e.report.add(shortWay, id, "")
		return nil
	}
	if e.refs += len(refs); e.refs > maxRefs {
		return tooLarge(maxRefs, "nodes along drivable ways")
	}
	e.wayAt[id] = len(e.ways)
	e.ways = append(e.ways, way{id, refs, r, e.filters.cells(id, t)})
	return nil
}

// dropWay forgets a way, and reports whether it was known.
func (e *extract) dropWay(id int64) bool {
	i, known := e.wayAt[id]
	if known {
		e.ways[i].refs = nil
		delete(e.wayAt, id)
	}
	return known
}

func tooLarge(limit int, what string) error {
	return fmt.Errorf("the file has more than the limit of %d %s: cut out a smaller area", limit, what)
}
