package rounds

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/cmd/internal/input"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/gps"
	"github.com/arcfleet/arcfleet/dispatch/gps/trace"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/sheet"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// Options choose among the rounds' streets.
type Options struct {
	// Day is the day to take from a spreadsheet that has several.
	Day string
	// Work, if not nil, is the only tasks that count.
	Work []dispatch.Work
}

// Today is a depot's present way of working.
type Today struct {
	// Rounds has no task twice, and no round without work.
	Rounds []Round
	// Fleet has a vehicle for each round.
	Fleet []dispatch.Vehicle
	// Notes say what was guessed or left out, a sentence each.
	Notes []string
}

// Files is the file at path, or the files of the folder there. It passes over pages, as an earlier comparison may lie there.
func Files(path string) ([]string, error) {
	if !input.IsFolder(path) {
		return []string{path}, nil
	}
	files, err := input.Networks([]string{path}, "")
	files = slices.DeleteFunc(files, func(file string) bool {
		// A spreadsheet that is open has a lock file beside it.
		return strings.EqualFold(filepath.Ext(file), ".html") || strings.HasPrefix(filepath.Base(file), "~$")
	})
	if err != nil || len(files) == 0 {
		return nil, fmt.Errorf("%s has no spreadsheet and no trace", path)
	}
	return files, nil
}

// Read reads rounds from spreadsheets and traces.
func Read(g *roads.Graph, files []string, options Options) (*Today, error) {
	r := newReader(g, options)
	for _, path := range files {
		if err := r.read(path); err != nil {
			return nil, err
		}
	}
	if err := r.matchTraces(); err != nil {
		return nil, err
	}
	return r.today()
}

type reader struct {
	lister
	day        string
	lists      []list
	recordings []recording
	notes      []string
}

func newReader(g *roads.Graph, options Options) *reader {
	work := make([]bool, len(g.Jobs()))
	for t, job := range g.Jobs() {
		work[t] = job.Required && options.Work == nil
	}
	for _, w := range options.Work {
		work[w.Task] = true
	}
	inWork := func(t roads.Task) bool { return t != roads.None && work[t] }
	return &reader{lister: lister{g: g, named: wire.StreetFinder(g), inWork: inWork}, day: options.Day}
}

func (r *reader) read(path string) error {
	name, _, _ := strings.Cut(filepath.Base(path), ".")
	isGPX := strings.Contains(strings.ToLower(filepath.Base(path)), ".gpx")
	positions, traceErr := trace.ReadFile(path)
	if traceErr == nil {
		r.addTracks(name, positions, isGPX)
		r.note(path, positions.Notes)
		return nil
	}
	if isGPX {
		return traceErr
	}
	s, err := sheet.ReadFile(path, sheet.Options{Known: knownHeading})
	if err != nil {
		return err
	}
	if column(s, streetHeadings) < 0 && column(s, []string{"lat", "latitude"}) >= 0 {
		return traceErr
	}
	entries, err := entriesOf(s, r.day, name)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	lists, notes, err := r.list(entries)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	r.lists = append(r.lists, lists...)
	r.note(path, slices.Concat(notes, s.Guessed, s.Skipped))
	return nil
}

func (r *reader) note(path string, notes []string) {
	for _, note := range notes {
		r.notes = append(r.notes, filepath.Base(path)+": "+note)
	}
}

// addTracks takes each track for a vehicle, except that a GPX logger begins a new track whenever it is switched on.
func (r *reader) addTracks(name string, f *trace.File, isGPX bool) {
	if fixes, err := f.Fixes(""); isGPX && err == nil {
		r.recordings = append(r.recordings, recording{name, fixes})
		return
	}
	for _, track := range f.Tracks {
		r.recordings = append(r.recordings, recording{cmp.Or(track.Name, name), track.Fixes})
	}
}

func (r *reader) matchTraces() error {
	if len(r.recordings) == 0 {
		return nil
	}
	if r.day != "" && len(r.lists) == 0 {
		return errors.New("--day is for spreadsheets: give only the traces of that day")
	}
	m, err := gps.NewMap(r.g)
	if err != nil {
		return err
	}
	lists, notes, err := (&tracer{g: r.g, m: m, inWork: r.inWork}).list(r.recordings)
	r.lists, r.notes = append(r.lists, lists...), append(r.notes, notes...)
	return err
}

// today settles what the files left open: who drives each round, which row has each task, and the order within a row.
func (r *reader) today() (*Today, error) {
	fleet, notes := crew(r.g, r.lists)
	t := &Today{Notes: append(r.notes, notes...)}
	namesakes := 0
	for i, l := range r.lists {
		namesakes += choosePlaces(r.g, fleet[i], l.streets)
	}
	arranged := newArrangement(r.g, fleet, r.lists)
	if arranged.outOfReach > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("Street pieces that the round's vehicle cannot legally reach or leave are left out of both sides (%d).", arranged.outOfReach))
	}
	if namesakes > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("Rows whose name belongs to several streets that lie apart are taken as the one nearest to the round (%d).", namesakes))
	}
	listed, traced := arranged.shared()
	if listed > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("Street pieces that the rounds have more than once are served where that takes the least driving (%d).", listed))
	}
	if traced > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("Street pieces that were driven more than once are served on the pass that keeps the round most like its trace (%d).", traced))
	}
	for i, stops := range arranged.stops() {
		if len(stops) == 0 {
			t.Notes = append(t.Notes, fmt.Sprintf("The round of %.80q has no work of its own, so its vehicle stays in on both sides.", r.lists[i].name))
			continue
		}
		t.Rounds, t.Fleet = append(t.Rounds, Round{Stops: stops}), append(t.Fleet, fleet[i])
	}
	if len(t.Rounds) == 0 {
		return nil, errors.New("the rounds have no street with work on it")
	}
	all := 0
	for task := range roads.Task(len(r.g.Jobs())) {
		if r.inWork(task) {
			all++
		}
	}
	if others := all - len(Tasks(r.g, t.Rounds)) - arranged.outOfReach; others > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("Street pieces that are in no round are left out of both sides (%d of %d).", others, all))
	}
	return t, nil
}
