package osm

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/filter"
)

// filters are --drive-where and --serve-where, whose fields are a way's tags.
type filters struct {
	drive, serve filter.Filter
	// all is the conditions of both.
	all []*filter.Condition
	// classesListed says that --serve-where lists the road classes to serve, in place of the usual ones.
	classesListed bool
	// warnings are about values that no way has.
	warnings []string
}

func newFilters(opts draft.Options) (f filters, err error) {
	if f.drive, err = filter.Parse("drive-where", opts.DriveWhere); err != nil {
		return f, err
	}
	f.serve, err = filter.Parse("serve-where", opts.ServeWhere)
	f.all, f.classesListed = slices.Concat(f.drive, f.serve), filter.Lists(opts.ServeWhere, "highway")
	return f, err
}

// cells keeps what each condition asks of a way. Its id has the names that exports give it.
func (f *filters) cells(id int64, t tags) (cells []string) {
	for _, c := range f.all {
		key := strings.ToLower(c.Field)
		cell, tagged := t[c.Field]
		if key == "osm_id" || key == "@id" {
			cell = strconv.FormatInt(id, 10)
		} else if !tagged {
			cell = t[key]
		}
		cells = append(cells, strings.TrimSpace(cell))
	}
	return cells
}

// applyFilters leaves out the ways that are not to be driven, and marks those that are not to be served.
func (e *extract) applyFilters(ways []way) ([]way, error) {
	f := &e.filters
	if len(f.all) == 0 || len(ways) == 0 {
		return ways, nil
	}
	for i, c := range f.all {
		cells := make([]string, len(ways))
		for row := range ways {
			cells[row] = ways[row].cells[i]
		}
		if !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			return nil, fmt.Errorf("no way that a lorry may drive has the tag %.40q of --serve-where or --drive-where", c.Field)
		}
		f.warnings = append(f.warnings, c.SetCells(c.Field, cells)...)
	}
	kept, anyServed := ways[:0], false
	for row, w := range ways {
		if !f.drive.Holds(row) {
			e.report.add(filteredOut, w.id, "")
			e.closedEnds[w.id] = [2]int64{w.refs[0], w.refs[len(w.refs)-1]}
			continue
		}
		meets := f.serve.Holds(row)
		if w.served && !meets {
			e.report.add(filteredUnserved, w.id, "")
		}
		w.served, anyServed = meets && (w.served || f.classesListed), anyServed || meets
		kept = append(kept, w)
	}
	switch {
	case len(kept) == 0:
		return nil, f.drive.NoneMeets()
	case !anyServed:
		return nil, f.serve.NoneMeets()
	}
	return kept, nil
}
