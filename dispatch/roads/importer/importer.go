// Package importer turns users' files into network documents. A file's format is
// recognised by its content, never by its name.
package importer

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/complete"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// Result is a valid network and how it was read.
type Result struct {
	Network *contracts.Network
	// Format is "network" for the network document, "carplib", "salt", "csv", "geojson", "osm",
	// "shapefile", "geopackage", "kml" or "esri-json". A workbook is "csv".
	Format string
	// Guessed and Skipped tell the user, a sentence each. Defaults count as guesses.
	Guessed, Skipped []string
	// Unreachable and NoWayBack are the ids of required streets that no vehicle can get to,
	// or get home from. They stay in the network.
	Unreachable, NoWayBack []string
	// Notes is all of the above, as sentences.
	Notes []string
	// Warnings is those of Notes that the user should act on. The rest are routine.
	Warnings []string
}

// Read reads a network in any supported format. An error names the line, field or option at fault.
func Read(data []byte, opts Options) (*Result, error) {
	f, err := formats.Open(data, opts.settings.Encoding, opts.layers)
	if err != nil {
		return nil, err
	}
	if err := opts.checkFor(f.Format); err != nil {
		return nil, err
	}
	nodeList, chosen, err := formats.List{Encoding: opts.settings.Encoding, Known: isNodeHeading}.Unpack(opts.parser.NodeList)
	if err != nil {
		return nil, fmt.Errorf("--nodes: %w", err)
	}
	notes := f.Notes
	for _, note := range chosen {
		notes = append(notes, "in the node list, "+note)
	}
	opts.parser.NodeList = nodeList
	opts.parser.Weighed = opts.parser.Weighed || opts.settings.VehicleSize.Weight > 0
	opts.settings.StreetMap = f.IsStreetMap()
	opts.parser.DriveSpeed, opts.parser.ServeSpeed = opts.settings.DriveSpeed, opts.settings.ServeSpeed
	opts.parser.NeedsTimes = opts.parser.NeedsTimes || opts.settings.ServeSpeed > 0 && opts.settings.DriveSpeed == 0
	d, err := f.Parse(opts.parser)
	if err != nil && len(notes) > 0 { // a wrong guess at the encoding may be the cause
		return nil, fmt.Errorf("%w (%s)", err, notes[0])
	}
	if err != nil {
		return nil, err
	}
	d.Guessed = slices.Concat(notes, d.Guessed)
	opts.settings.Decimal = opts.parser.Decimal
	report, err := complete.Network(d, opts.settings)
	// A duration may come from a flag or from the fleet, so only now is it known that lengths will not do as costs.
	if errors.Is(err, complete.ErrNotTimes) && !opts.parser.NeedsTimes && slices.Contains(lineFormats, f.OptionsOf()) {
		opts.parser.NeedsTimes = true
		return Read(data, opts)
	}
	if err != nil {
		return nil, err
	}
	// The fleet is read after the streets, so only now is it known that those for light vehicles can stay.
	if fleet := d.Network.Vehicles; d.LightOnly && !opts.parser.Weighed && len(fleet) > 0 &&
		!slices.ContainsFunc(fleet, func(v contracts.Vehicle) bool { return v.Weight == 0 }) {
		opts.parser.Weighed = true
		return Read(data, opts)
	}
	return &Result{
		Network: d.Network, Format: f.Name, Guessed: d.Guessed, Skipped: d.Skipped,
		Unreachable: report.Unreachable, NoWayBack: report.NoWayBack, Notes: report.Notes, Warnings: report.Warnings,
	}, nil
}

func isNodeHeading(heading string) bool {
	return slices.Contains([]string{"node", "x", "y"}, value.Role(heading))
}

// ReadFile is Read for a file. A network with no name takes the file's. A Shapefile's other files are found beside it.
func ReadFile(path string, opts Options) (*Result, error) {
	data, err := formats.ReadFile(path)
	if err != nil {
		return nil, err
	}
	result, err := Read(data, opts)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if result.Network.Name == "" {
		name := strings.TrimSuffix(strings.TrimSuffix(filepath.Base(path), ".gz"), ".bz2")
		result.Network.Name = strings.TrimSuffix(strings.TrimSuffix(strings.TrimSuffix(name, filepath.Ext(name)), ".osm"), ".shp")
	}
	return result, nil
}

// SetFile is Set with a file's content as the value.
func (o *Options) SetFile(name, path string) error {
	data, err := formats.ReadFile(path)
	if err != nil {
		return err
	}
	return o.Set(name, string(data))
}
