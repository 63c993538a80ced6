package complete

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// maxSnapMetres allows for a tip beyond the map's edge, and catches a swapped lon,lat.
const maxSnapMetres = 25_000

// place reads a junction's id, or a point, which goes to the nearest junction of the core.
func (c *completer) place(what, where string) (string, error) {
	if _, known := c.graph.Index[where]; known {
		return where, nil
	}
	first, second, _ := strings.Cut(where, ",")
	x, errX := strconv.ParseFloat(strings.TrimSpace(first), 64)
	y, errY := strconv.ParseFloat(strings.TrimSpace(second), 64)
	if errX != nil || errY != nil || !(math.Abs(x)+math.Abs(y) <= contracts.MaxAmount) {
		return "", fmt.Errorf("%.80q is neither the id of a junction (such as %.80q) nor lon,lat", where, c.Network.Nodes[c.core[0]].ID)
	}
	p, remedy := contracts.Point{x, y}, "longitude comes first"
	if c.Network.Coordinates == contracts.LonLat && (math.Abs(x) > 180 || math.Abs(y) > 180) {
		if c.Projection == nil {
			return "", fmt.Errorf("%s is not lon,lat, as the streets' coordinates are", where)
		}
		var ok bool
		if p, ok = c.Projection.ToLonLat(p); !ok {
			return "", fmt.Errorf("%s is neither lon,lat nor a place in the file's projection", where)
		}
		remedy = "give lon,lat, or the easting and northing in the file's projection"
	}
	id, distance := c.nearest(p)
	unit := " m"
	switch {
	case id == "":
		return "", errors.New("the network has no coordinates: give a junction's id")
	case c.Network.Coordinates != contracts.LonLat:
		unit = ""
		if math.Abs(x) <= 180 && math.Abs(y) <= 90 && distance > maxSnapMetres {
			return "", fmt.Errorf("%s is far from every street: the network's coordinates are x,y, not lon,lat", where)
		}
	case distance > maxSnapMetres:
		return "", fmt.Errorf("%s is %.0f km from the nearest junction, %s: %s", where, distance/1000, c.describe(id), remedy)
	}
	c.guess("%s %s is junction %s, %.0f%s away", what, where, id, distance, unit)
	return id, nil
}

// nearest returns no id if the core has no coordinates.
func (c *completer) nearest(p contracts.Point) (id string, distance float64) {
	distance = math.Inf(1)
	for _, i := range c.core {
		if node := c.Network.Nodes[i]; node.At != nil {
			if d := value.Metres([]contracts.Point{p, *node.At}, c.Network.Coordinates); d < distance {
				id, distance = node.ID, d
			}
		}
	}
	return id, distance
}

func (c *completer) describe(id string) string {
	if at := c.Network.Nodes[c.graph.Index[id]].At; at != nil {
		return fmt.Sprintf("%s at %.9g,%.9g", id, at[0], at[1])
	}
	return id
}

// depotSites is the core without the junctions that bans pass, as vehicles leave a depot in any direction.
func (c *completer) depotSites() []int {
	ruled := map[string]bool{}
	for _, turn := range c.Network.Turns {
		ruled[turn.From], ruled[turn.To] = true, true
		for _, street := range turn.Through {
			ruled[street] = true
		}
	}
	near := map[int]bool{}
	for i := range c.Network.Edges {
		if e := &c.Network.Edges[i]; ruled[e.ID] {
			near[c.graph.Index[e.From]], near[c.graph.Index[e.To]] = true, true
		}
	}
	if sites := slices.DeleteFunc(slices.Clone(c.core), func(i int) bool { return near[i] }); len(sites) > 0 {
		return sites
	}
	return c.core
}

func (c *completer) setDepot() (err error) {
	n := c.Network
	if c.opts.Depot == "" {
		if n.Depot == "" {
			n.Depot = n.Nodes[c.graph.Centre(c.depotSites())].ID
			c.warn("the file has no depot, so it is the central junction %s: --depot sets it", c.describe(n.Depot))
		}
		return nil
	}
	old := n.Depot
	if n.Depot, err = c.place("the depot", c.opts.Depot); err != nil {
		return fmt.Errorf("--depot: %w", err)
	}
	if len(n.RefillSites) == 1 && n.RefillSites[0].Node == old && old != n.Depot && c.opts.Refills == nil {
		n.RefillSites[0].Node = n.Depot
		c.guess("the refill site moves with the depot: --refill sets it")
	}
	if c.opts.Fleet == nil && slices.ContainsFunc(n.Vehicles, func(v contracts.Vehicle) bool { return v.Start != "" }) {
		c.guess("vehicles that have a start of their own keep it, whatever --depot is: --fleet replaces them")
	}
	return nil
}

func (c *completer) setRefills() error {
	n := c.Network
	if c.opts.FinalUnload != nil {
		n.FinalUnload = *c.opts.FinalUnload
	}
	if c.opts.Refills != nil {
		n.RefillSites = nil
	}
	for _, given := range c.opts.Refills {
		site, err := c.site(given)
		if err == nil && slices.ContainsFunc(n.RefillSites, func(s contracts.RefillSite) bool { return s.Node == site.Node }) {
			err = fmt.Errorf("junction %s is a refill site already", site.Node)
		}
		if err != nil {
			return fmt.Errorf("--refill: %w", err)
		}
		n.RefillSites = append(n.RefillSites, site)
	}
	return nil
}

// site reads PLACE[:COST]. An id may itself hold a colon.
func (c *completer) site(given string) (site contracts.RefillSite, err error) {
	_, whole := c.graph.Index[given]
	if colon := strings.LastIndexByte(given, ':'); colon >= 0 && !whole {
		if site.Cost, err = c.cost(given[colon+1:]); err != nil {
			return site, err
		}
		given = given[:colon]
	}
	site.Node, err = c.place("the refill site", given)
	return site, err
}
