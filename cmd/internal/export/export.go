// Package export writes a shift's journal, service record and routes to a file or a folder,
// without overwriting a journal that would then be lost.
package export

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/cmd/internal/input"
	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/simulator/replay"
)

// Formats are the kinds of file that can be written, named after their extensions.
var Formats = []string{"jsonl", "csv", "geojson", "gpx"}

// Target says what to write and where. Call Check, then Write.
type Target struct {
	// Out, Format and Vehicle are the values of the flags with those names.
	Out, Format, Vehicle string

	source   string
	toFolder bool
}

// Check works out the format and whether Out is a folder, and refuses flags that conflict.
// source is the shift's id or its journal file, which is never overwritten.
func (t *Target) Check(source string) (err error) {
	t.source = source
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(t.Out), "."))
	named := slices.Contains(Formats, extension)
	if t.Format = strings.ToLower(t.Format); t.Format == "journal" {
		t.Format = "jsonl"
	}
	switch {
	case t.Format != "" && !slices.Contains(Formats, t.Format):
		return fmt.Errorf("--format: %.80q is not one of %s", t.Format, strings.Join(Formats, ", "))
	case input.IsFolder(t.Out) || t.Out != "" && os.IsPathSeparator(t.Out[len(t.Out)-1]):
		t.toFolder = true
	case named && t.Format != "" && t.Format != extension:
		return fmt.Errorf("--format is %s, but --out ends in .%s", t.Format, extension)
	case named:
		t.Format = extension
	case t.Format == "" && slices.Contains([]string{"json", "gz", "txt", "xml", "xlsx", "zip"}, extension):
		return fmt.Errorf("--out: give a folder, a file that ends in .%s, or --format", strings.Join(Formats, ", ."))
	default:
		t.toFolder = t.Format == ""
	}
	if t.Vehicle != "" && t.Format != "" && t.Format != "gpx" {
		return errors.New("--vehicle is for GPX alone")
	}
	if !t.toFolder && t.Out != "" {
		err = output.Check("out", t.Out, source)
	}
	return err
}

// Write exports a shift to Out, or to stdout if only a format was given. It tells log what it wrote.
func (t *Target) Write(stdout, log io.Writer, r *replay.Recording) error {
	vehicles := r.Vehicles()
	if t.Vehicle != "" {
		switch vehicles = r.VehiclesCalled(t.Vehicle); {
		case len(vehicles) == 0:
			return fmt.Errorf("--vehicle: %.80q is not a vehicle of shift %s", t.Vehicle, r.Shift())
		case len(vehicles) > 1:
			return fmt.Errorf("--vehicle: %.80q is the name of %s: give one of those ids", t.Vehicle, strings.Join(vehicles, " and "))
		}
	}
	if t.Format == "geojson" || t.Format == "gpx" {
		if err := r.CheckPlaces(); err != nil {
			return err
		}
	}
	if !r.Finished() {
		fmt.Fprintf(log, "Shift %s has not finished: these are its first %d entries.\n", r.Shift(), r.Entries())
	}
	if t.toFolder {
		return t.writeFolder(log, r, vehicles)
	}
	if t.Out == "" {
		return exporter(r, t.Format, vehicles)(stdout)
	}
	if t.Format == "jsonl" {
		if err := checkOverwrite(t.Out, r); err != nil {
			return err
		}
	}
	return writeExport(log, t.Out, exporter(r, t.Format, vehicles))
}

func exporter(r *replay.Recording, format string, vehicles []string) func(io.Writer) error {
	switch format {
	case "csv":
		return r.WriteService
	case "breaks":
		return r.WriteBreaks
	case "geojson":
		return r.WriteGeoJSON
	case "gpx":
		return func(w io.Writer) error { return r.WriteGPX(w, vehicles...) }
	}
	return r.Write
}

// writeFolder names the files after the shift, so that one folder can hold many.
func (t *Target) writeFolder(log io.Writer, r *replay.Recording, vehicles []string) error {
	type file struct {
		suffix, format string
		vehicles       []string
	}
	files := []file{{input.JournalExtension, "jsonl", nil}, {"-service.csv", "csv", nil}}
	if r.HasBreaks() {
		files = append(files, file{"-breaks.csv", "breaks", nil})
	}
	if err := r.CheckPlaces(); err == nil {
		files = append(files, file{"-routes.geojson", "geojson", nil})
		for _, v := range vehicles {
			files = append(files, file{"-route-" + v + ".gpx", "gpx", []string{v}})
		}
	} else if t.Format == "" {
		fmt.Fprintf(log, "No routes are written: %v.\n", err)
	}
	stem := filepath.Join(t.Out, r.Shift())
	if err := checkOverwrite(stem+input.JournalExtension, r); err != nil {
		return err
	}
	if err := os.MkdirAll(cmp.Or(t.Out, "."), 0o755); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	for _, file := range files {
		path := stem + file.suffix
		if t.Format != "" && "."+t.Format != filepath.Ext(file.suffix) || output.SameFile(path, t.source) {
			continue
		}
		if err := writeExport(log, path, exporter(r, file.format, file.vehicles)); err != nil {
			return err
		}
	}
	return nil
}

// checkOverwrite refuses to replace a journal with that of another shift, or with a shorter one.
// Ids are reused, so this week's "mon" could otherwise replace the only copy of last week's.
func checkOverwrite(path string, r *replay.Recording) error {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return nil // there is nothing to lose
	}
	earlier, err := replay.ReadFile(path)
	switch {
	case err != nil:
		return fmt.Errorf("%w; move it, or choose another --out", err)
	case !earlier.Opened().Equal(r.Opened()):
		return fmt.Errorf("%s holds another shift, %s of %s: move it, or choose another --out", path, earlier.Shift(), earlier.Opened().Format("2006-01-02 15:04:05 MST"))
	case earlier.Entries() > r.Entries():
		return fmt.Errorf("%s has more of this shift: move it, or choose another --out", path)
	}
	return nil
}

func writeExport(log io.Writer, path string, write func(io.Writer) error) error {
	err := output.WriteFile(path, write)
	if err == nil {
		fmt.Fprintf(log, "Wrote %s\n", path)
	}
	return err
}
