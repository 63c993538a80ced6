package lines

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/osm"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// townSpeed, in km/h, is that of a street for which nothing gives one.
const townSpeed = 30

// readSpeeds reads a field of speeds. One is guessed only if times are needed, as it changes the unit of every cost.
func (b *builder) readSpeeds() error {
	c, settled := b.named("speed")
	if names := b.candidates("speed"); !settled && len(names) > 0 && !b.has("highway") && !b.has("cost") && b.opts.DriveSpeed == 0 {
		if b.opts.NeedsTimes {
			c = b.choose("speed")
		} else {
			b.guess("costs are lengths: --field speed=%.40q makes them times", names[0])
		}
	}
	if c == nil {
		return nil
	}
	if b.has("cost") && !b.roles["cost"].guessed {
		return errors.New("--field speed and --field cost both give the costs: leave one out")
	}
	delete(b.roles, "cost")
	delete(b.roles, "serve_cost")
	unit := b.speedUnit(c)
	for _, s := range b.streets {
		s.cost, s.ServeCost = value.Number{}, nil
		for _, item := range value.Items(c.values[s.row]) {
			if strings.Trim(item, "0123456789., ") == "" {
				item += unit
			}
			speed, ok := value.MetresPerSecond(item)
			switch kmh := 3.6 * speed; {
			case item == unit, ok && kmh == 0, item[0] == '-': // 0 and -1 stand for unknown
			case ok && kmh >= 0.1 && kmh <= 200:
				s.kmh = min(cmp.Or(s.kmh, kmh), kmh)
			case !c.guessed:
				return b.fault(c, s.row, "is not a speed up to 200 km/h, such as 30, 30 km/h or 20 mph")
			}
		}
	}
	return nil
}

// speedUnit is that of a bare number in a column of speeds.
func (b *builder) speedUnit(c *column) string {
	for _, unit := range []string{"mph", "km/h", "kmh", "kph", "m/s"} {
		if c.unit == unit || c.unit == value.Unit(c.name) && strings.HasSuffix(value.Key(c.name), unit) {
			return unit
		}
	}
	// Limits of 25, 35 and 45 are American.
	given, inMiles := 0, 0
	for _, s := range c.values {
		if s = value.Whole(s); s != "" && s != "0" && strings.Trim(s, "0123456789.,") == "" {
			if given++; slices.Contains([]string{"25", "35", "45", "55", "65"}, s) {
				inMiles++
			}
		}
	}
	unit, other := "km/h", "mph"
	if b.opts.Values["speed"] != nil || given == 0 {
		return unit
	} else if 2*inMiles > given {
		unit, other = other, unit
	}
	b.warn("the speeds in %.40q are read as %s: if they are not, give --field speed=%.60q", c.name, unit, c.name+":"+other)
	return unit
}

// applySpeeds turns lengths into seconds, where tags or a field give speeds, or the user's durations need them.
func (b *builder) applySpeeds() error {
	_, isLength := value.MetresPer(b.Network.CostUnit)
	tagged := b.has("highway") && !b.has("cost") && b.opts.DriveSpeed == 0
	assumed := b.opts.NeedsTimes && isLength && !b.has("cost") && !b.has("serve_cost")
	if !b.has("speed") && !tagged && !assumed {
		if b.opts.TopSpeed > 0 {
			return errors.New("--top-speed needs speeds, from OpenStreetMap's tags or --field speed=NAME; --drive-speed gives one for every street")
		}
		return nil
	}
	usual, top := cmp.Or(3.6*b.opts.DriveSpeed, townSpeed), cmp.Or(b.opts.TopSpeed, osm.DefaultTopSpeed)
	serving := cmp.Or(3.6*b.opts.ServeSpeed, osm.WorkingSpeed)
	if b.opts.Plain {
		top = math.Inf(1)
	}
	blank := fmt.Sprintf("streets with no speed, driven at %.3g km/h (--drive-speed)", usual)
	for _, s := range b.streets {
		if s.kmh == 0 && b.has("speed") {
			b.guesses.Add(blank, s.feature)
		}
		kmh := min(cmp.Or(s.kmh, usual), top)
		if s.Cost = osm.Seconds(s.metres, kmh); s.Required && s.ServeCost == nil {
			s.ServeCost = new(osm.Seconds(s.metres, min(kmh, serving)))
		}
	}
	b.TimedByTags = tagged && !b.has("speed") && !b.opts.NeedsTimes
	if b.Timed, b.Network.CostUnit = true, "s"; b.has("speed") || tagged {
		b.guess("costs are seconds: driving is at each street's speed, and serving at %.3g km/h (--serve-speed)", serving)
	} else {
		b.warn("a duration needs speeds, and none is given, so driving is at %.3g km/h and serving at %.3g: --drive-speed and --serve-speed set them", usual, serving)
	}
	return nil
}
