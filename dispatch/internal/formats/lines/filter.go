package lines

import (
	"fmt"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/filter"
)

// filter gives a test of whether a street meets all the conditions of a flag.
func (b *builder) filter(flag string, given []string) (func(*street) bool, error) {
	f, err := filter.Parse(flag, given)
	if err != nil {
		return nil, err
	}
	for _, c := range f {
		name := b.find(c.Field)
		if name == "" {
			return nil, fmt.Errorf("--%s: there is no field %.40q among %s", flag, c.Field, b.list())
		}
		b.consulted[name] = true
		for _, warning := range c.SetCells(name, b.column("", name, false).values) {
			b.Warn(warning)
		}
	}
	meets := func(s *street) bool { return f.Holds(s.row) }
	if len(f) > 0 && !slices.ContainsFunc(b.streets, meets) {
		return nil, f.NoneMeets()
	}
	return meets, nil
}

// applyFilters leaves out the streets that are not to be driven, and marks those that are not to be served.
func (b *builder) applyFilters() error {
	driven, err := b.filter("drive-where", b.opts.DriveWhere)
	if err != nil {
		return err
	}
	if err := b.drop(func(s *street) string {
		if driven(s) {
			return ""
		}
		return "lines that --drive-where leaves out"
	}); err != nil {
		return err
	}
	served, err := b.filter("serve-where", b.opts.ServeWhere)
	if err != nil {
		return err
	}
	for _, s := range b.streets {
		if s.Required && !served(s) {
			s.Required, s.Demand = false, 0
			b.guesses.Add("lines that are driven but, by --serve-where, not served", s.feature)
		}
	}
	b.suggestFilters()
	return nil
}
