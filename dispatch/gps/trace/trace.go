// Package trace reads recorded positions: GPX, or a table with a time, a longitude and a latitude.
package trace

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

// File is what a file of positions holds.
type File struct {
	// Tracks are in the order in which they first appear.
	Tracks []Track
	// Notes say what was guessed or skipped, a sentence each.
	Notes []string
}

// Track is the fixes of one vehicle of a table, or of one track of a GPX file, in order of time. Times in seconds
// count from 1970, and those with no zone are taken as UTC.
type Track struct {
	// Name may be empty.
	Name  string
	Fixes []contracts.Fix
}

// ReadFile is Read, with the path in its errors.
func ReadFile(path string) (*File, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	f, err := Read(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// Read reads GPX, CSV or a workbook, which may be compressed. The result has at least one fix.
func Read(data []byte) (*File, error) {
	data, notes, err := formats.List{Known: func(heading string) bool { return roleOf(heading) != "" }}.Unpack(data)
	if err != nil {
		return nil, err
	}
	// A guess at the encoding could only misspell a name.
	content, _, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	f := &File{Notes: notes}
	if content = bytes.TrimSpace(content); bytes.HasPrefix(content, []byte("<")) {
		err = f.readGPX(content)
	} else {
		err = f.readTable(content)
	}
	if err != nil {
		return nil, err
	}
	if len(f.Tracks) == 0 {
		return nil, errors.New("the file has no positions")
	}
	for i := range f.Tracks {
		f.Tracks[i].Fixes = inOrder(f.Tracks[i].Fixes)
	}
	return f, nil
}

func (f *File) add(name string, fix contracts.Fix) {
	i := slices.IndexFunc(f.Tracks, func(t Track) bool { return t.Name == name })
	if i < 0 {
		i, f.Tracks = len(f.Tracks), append(f.Tracks, Track{Name: name})
	}
	f.Tracks[i].Fixes = append(f.Tracks[i].Fixes, fix)
}

func checkDegrees(lon, lat float64) error {
	if !(math.Abs(lon) <= 180 && math.Abs(lat) <= 90) {
		return fmt.Errorf("%v, %v is not a longitude and a latitude in degrees", lon, lat)
	}
	return nil
}

// inOrder sorts fixes and drops repeats. Those that share a time, as when a spreadsheet has dropped the seconds,
// keep their order and are spread over the time until the next.
func inOrder(fixes []contracts.Fix) []contracts.Fix {
	if fixes[0].At.After(fixes[len(fixes)-1].At) {
		slices.Reverse(fixes)
	}
	slices.SortStableFunc(fixes, func(a, b contracts.Fix) int { return a.At.Compare(b.At) })
	fixes = slices.CompactFunc(fixes, func(a, b contracts.Fix) bool { return a.At.Equal(b.At) && a.Lon == b.Lon && a.Lat == b.Lat })
	span := time.Second
	for first, end := 0, 1; first < len(fixes); first, end = end, end+1 {
		for end < len(fixes) && fixes[end].At.Equal(fixes[first].At) {
			end++
		}
		if end < len(fixes) {
			span = min(fixes[end].At.Sub(fixes[first].At), time.Minute)
		}
		for i := first + 1; i < end; i++ {
			fixes[i].At = fixes[i].At.Add(span * time.Duration(i-first) / time.Duration(end-first))
		}
	}
	return fixes
}

// Fixes is the fixes of the named track. With no name it is those of all tracks, which must not overlap in time.
func (f *File) Fixes(name string) ([]contracts.Fix, error) {
	tracks, names := slices.Clone(f.Tracks), []string(nil)
	for _, t := range tracks {
		if name != "" && t.Name == name {
			return t.Fixes, nil
		}
		names = append(names, fmt.Sprintf("%q", t.Name))
	}
	if name != "" {
		return nil, fmt.Errorf("%.80q is not in the file, which has %.300s", name, strings.Join(names, ", "))
	}
	slices.SortStableFunc(tracks, func(a, b Track) int { return a.Fixes[0].At.Compare(b.Fixes[0].At) })
	var all []contracts.Fix
	for _, t := range tracks {
		if len(all) > 0 && t.Fixes[0].At.Before(all[len(all)-1].At) {
			return nil, fmt.Errorf("the file has several vehicles, so name one of %.300s", strings.Join(names, ", "))
		}
		all = append(all, t.Fixes...)
	}
	return all, nil
}
