package importer

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/complete"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/crs"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// Options settles what a file leaves open, and overrides what it says. The zero value is the
// defaults; Set changes it.
type Options struct {
	parser   draft.Options
	settings complete.Settings
	layers   []string
	given    []string
}

// Option describes one option, which is a flag of the commands and a parameter of the HTTP API.
type Option struct {
	Name, Usage string
	// Value names what it takes. "bool" is true or false, and "file" a file's content.
	Value string
	// Repeats says that it may be given more than once.
	Repeats bool
}

type option struct {
	Option
	// formats lists the formats that the option applies to. Empty means all.
	formats []string
	set     func(o *Options, value string) error
}

// lineFormats hold lines with properties, and all take the same options. Any of mapFormats may have OpenStreetMap's tags.
var (
	lineFormats = []string{formats.CSV, formats.GeoJSON}
	mapFormats  = append([]string{formats.OSM}, lineFormats...)
)

var options = []option{
	{Option{"layer", "the layer, sheet or zipped file that has the streets (default: the likeliest)", "name", true}, nil,
		func(o *Options, v string) error { o.layers = append(slices.Clip(o.layers), v); return nil }},
	{Option{"depot", "where vehicles start and end: a junction's id, lon,lat, or x,y as in the file (default: the file's, else a central junction)", "place", false}, nil,
		func(o *Options, v string) error { o.settings.Depot = v; return nil }},
	{Option{"capacity", "what a vehicle holds, in units of demand (default: the file's, else to suit the network's size)", "number", false}, nil,
		func(o *Options, v string) (err error) { o.settings.Capacity, err = positive(v); return err }},
	{Option{"demand-per-km", "demand of a kilometre of street (default: the file's demands, else 100)", "number", false}, append([]string{formats.Salt}, mapFormats...),
		func(o *Options, v string) (err error) { o.settings.DemandPerKm, err = positive(v); return err }},
	{Option{"refill", "a tip or salt barn, as ID[:COST] or lon,lat[:COST] (default: the file's, else the depot)", "site", true}, nil,
		func(o *Options, v string) error {
			o.settings.Refills = append(slices.Clip(o.settings.Refills), v)
			return nil
		}},
	{Option{"final-unload", "send a loaded vehicle home by way of a refill site", "bool", false}, nil,
		func(o *Options, v string) (err error) { o.settings.FinalUnload, err = truth(v); return err }},
	{Option{"shift-length", "longest shift, in units of cost, or such as 7h30m where cost is time; 0 is no limit", "length", false}, nil,
		func(o *Options, v string) error { o.settings.ShiftLength = v; return nil }},
	{Option{"both-sides", "serve each two-way street once per side", "bool", false}, nil,
		func(o *Options, v string) (err error) { o.settings.BothSides, err = truth(v); return err }},
	{Option{"fleet", "the vehicles, as CSV, xlsx or JSON with id, name, device, capacity, start, end, shift_length, break_length, break_earliest, break_latest, weight, height, width and length", "file", false}, nil,
		func(o *Options, v string) error { o.settings.Fleet = []byte(v); return nil }},
	{Option{"break", "every vehicle's planned break, such as 30min, unless the fleet gives it another", "length", false}, nil,
		func(o *Options, v string) error { o.settings.Break.Length = v; return nil }},
	{Option{"break-earliest", "how far into the shift the break may begin (default: 3h, or two thirds of the latest)", "length", false}, nil,
		func(o *Options, v string) error { o.settings.Break.Earliest = v; return nil }},
	{Option{"break-latest", "how far into the shift the break must have begun (default: one and a half times the earliest)", "length", false}, nil,
		func(o *Options, v string) error { o.settings.Break.Latest = v; return nil }},
	{Option{"districts", "GIS polygons that give each street its district", "file", false}, nil,
		func(o *Options, v string) error { o.settings.Districts = []byte(v); return nil }},
	{Option{"district-field", "the property that names the polygons of --districts (default: guessed)", "name", false}, nil,
		func(o *Options, v string) error { o.settings.DistrictField = v; return nil }},
	{Option{"drive-speed", "make costs that are lengths into seconds at this speed, in km/h or such as 20mph, as a shift on the clock needs", "speed", false}, nil,
		func(o *Options, v string) (err error) { o.settings.DriveSpeed, err = speed(v); return err }},
	{Option{"serve-speed", "the speed while serving a street, stops included (default: --drive-speed; 10 km/h where the map gives speeds)", "speed", false}, nil,
		func(o *Options, v string) (err error) { o.settings.ServeSpeed, err = speed(v); return err }},
	sizeOption("weight", "tonnes", "26 or 57000lbs", func(s *contracts.VehicleSize) *float64 { return &s.Weight }),
	sizeOption("height", "metres", "3.6 or 12ft", func(s *contracts.VehicleSize) *float64 { return &s.Height }),
	sizeOption("width", "metres", "2.5 or 8ft", func(s *contracts.VehicleSize) *float64 { return &s.Width }),
	sizeOption("length", "metres", "10 or 33ft", func(s *contracts.VehicleSize) *float64 { return &s.Length }),
	{Option{"turn-costs", "what turns cost, as NEARSIDE,OFFSIDE,U_TURN, or none (default: on maps 3s,10s,120s, or the distance driven in that time)", "costs", false}, nil,
		func(o *Options, v string) error { o.settings.TurnCosts = v; return nil }},
	{Option{"drives-on", "the side that traffic keeps to, left or right (default: guessed from the map)", "side", false}, nil,
		func(o *Options, v string) error {
			o.settings.DrivesOn = contracts.Side(v)
			return oneOf(v, "left", "right")
		}},
	{Option{"plain-streets", "read the streets alone, with no turn costs, bans, barriers, limits or top speed", "bool", false}, nil,
		func(o *Options, v string) error {
			plain, err := truth(v)
			o.parser.Plain = err == nil && *plain
			o.settings.Plain = o.parser.Plain
			return err
		}},
	{Option{"top-speed", "the fastest that a lorry drives, whatever the speed limit (default 80)", "km/h", false}, mapFormats,
		func(o *Options, v string) (err error) { o.parser.TopSpeed, err = positive(v); return err }},
	{Option{"encoding", "code page of text that is not Unicode, such as windows-1250 (default: windows-1252)", "name", false}, nil,
		func(o *Options, v string) (err error) { o.settings.Encoding, err = text.Lookup(v); return err }},
	{Option{"field", "the column or property that has a role, such as demand=bins or speed=LIMIT:mph; - is none", "role=name", true}, lineFormats,
		(*Options).setField},
	{Option{"values", "what the values of a role's field mean, such as one_way:1=forward,2=backward,3=closed or priority:County=5; * is any other", "role:value=meaning", true}, lineFormats,
		(*Options).setValues},
	{Option{"serve-where", "serve only the lines whose field or tag meets a condition, such as TYPE=STREET,ALLEY or SNOW<=4", "condition", true}, mapFormats,
		func(o *Options, v string) error {
			o.parser.ServeWhere = append(slices.Clip(o.parser.ServeWhere), v)
			return nil
		}},
	{Option{"drive-where", "leave out the lines whose field or tag does not meet a condition, such as TYPE!=WALKWAY", "condition", true}, mapFormats,
		func(o *Options, v string) error {
			o.parser.DriveWhere = append(slices.Clip(o.parser.DriveWhere), v)
			return nil
		}},
	{Option{"join-crossings", "make a junction wherever lines cross, for a map that is not split at them", "bool", false}, lineFormats,
		func(o *Options, v string) error {
			join, err := truth(v)
			o.parser.JoinCrossings = err == nil && *join
			return err
		}},
	{Option{"nodes", "CSV: a node list with ids and coordinates", "file", false}, []string{formats.CSV},
		func(o *Options, v string) error { o.parser.NodeList = []byte(v); return nil }},
	{Option{"decimal", "the decimal mark of numbers in text, a point or a comma (default: worked out)", "mark", false}, lineFormats,
		func(o *Options, v string) error { o.parser.Decimal = v; return oneOf(v, ".", ",") }},
	{Option{"coordinates", "lonlat, plane (metres), feet, mercator or a code such as EPSG:27700 (default: the file's, else worked out)", "system", false}, lineFormats,
		func(o *Options, v string) error {
			o.parser.Coordinates = contracts.Coordinates(v)
			if crs.Named(v).IsConverted() || oneOf(v, "lonlat", "plane", "feet", "mercator") == nil {
				return nil
			}
			return errors.New("must be one of lonlat, plane, feet and mercator, or the code of a Transverse Mercator or Lambert conic projection, such as EPSG:27700")
		}},
	{Option{"snap", "join the end of a line to another line this near (default 0.1)", "metres", false}, lineFormats,
		func(o *Options, v string) error {
			metres, err := complete.ParseAmount(v)
			o.parser.Snap = max(metres, 1e-6) // to the parser, 0 is the default
			return err
		}},
	{Option{"roads", "OpenStreetMap highway classes to serve, such as primary,secondary, or all (default: primary down to living_street)", "classes", true}, mapFormats,
		func(o *Options, v string) error {
			o.parser.Roads = slices.Concat(o.parser.Roads, strings.Fields(strings.ReplaceAll(v, ",", " ")))
			return nil
		}},
	{Option{"allow", "closed OpenStreetMap streets that the fleet may drive and serve: private, hgv, pedestrian or all", "kinds", true}, mapFormats,
		func(o *Options, v string) error {
			o.parser.Allow = slices.Concat(o.parser.Allow, strings.Fields(strings.ReplaceAll(v, ",", " ")))
			return nil
		}},
}

func sizeOption(measure, unit, examples string, field func(*contracts.VehicleSize) *float64) option {
	usage := fmt.Sprintf("the %s of a vehicle that states none, such as %s (default: it fits everywhere)", measure, examples)
	return option{Option{"vehicle-" + measure, usage, unit, false}, nil, func(o *Options, v string) error {
		x, err := value.NewSizeColumn(measure, measure).Read(v)
		if *field(&o.settings.VehicleSize) = x; err != nil {
			return fmt.Errorf("%.40q %w", v, err)
		}
		return nil
	}}
}

// AllOptions lists what Set takes.
func AllOptions() []Option {
	all := make([]Option, len(options))
	for i := range options {
		all[i] = options[i].Option
	}
	return all
}

// Set gives the option of that name a value, written as on the command line.
func (o *Options) Set(name, value string) error {
	i := slices.IndexFunc(options, func(known option) bool { return known.Name == name })
	switch {
	case i < 0:
		return errors.New("is not a known option")
	case strings.TrimSpace(value) == "":
		return errors.New("is empty")
	case !options[i].Repeats && slices.Contains(o.given, name):
		return errors.New("is given twice")
	case options[i].Value != "file":
		value = strings.TrimSpace(value)
	}
	changed := *o
	if err := options[i].set(&changed, value); err != nil {
		return err
	}
	changed.given = append(slices.Clip(o.given), name)
	*o = changed
	return nil
}

// checkFor refuses an option that a format would ignore.
func (o *Options) checkFor(f formats.Format) error {
	for _, name := range o.given {
		if o.parser.Plain && (name == "turn-costs" || name == "drives-on" || name == "top-speed" || strings.HasPrefix(name, "vehicle-")) {
			return fmt.Errorf("--%s cannot be used with --plain-streets, which drops all turn rules and limits", name)
		}
	}
	for _, known := range options {
		applies := known.formats == nil || slices.Contains(known.formats, f.OptionsOf()) || known.Name == "decimal" && o.settings.Fleet != nil
		if !applies && slices.Contains(o.given, known.Name) {
			return fmt.Errorf("--%s does not apply to %s, only to these formats: %s", known.Name, f.Title, strings.Join(known.formats, ", "))
		}
	}
	return nil
}
