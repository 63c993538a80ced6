package lines

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// DistrictNames is the name of each of a layer's polygons, from a field that is guessed if it is empty.
// A guess is added to the layer's.
func DistrictNames(l *layer.Layer, field string) ([]string, error) {
	t := newFields(l, draft.Options{})
	switch {
	case field != "" && t.find(field) == "":
		return nil, fmt.Errorf("no polygon has the property %.40q of --district-field; they have %s", field, t.list())
	case field == "" && len(t.names) == 0:
		l.Guessed = append(l.Guessed, "the polygons have no properties, so they are named by their ids or numbers")
		var names []string
		for _, f := range l.Features {
			names = append(names, cmp.Or(f.ID, strconv.Itoa(f.Number)))
		}
		return names, nil
	case field == "":
		if field = t.guessDistrictName(); field == "" {
			return nil, fmt.Errorf("--district-field must say which property names a district: one of %s", t.list())
		}
		l.Guessed = append(l.Guessed, fmt.Sprintf("names are read from the property %.40q (--district-field NAME for another)", field))
	}
	names, err := t.ids(t.column("district", t.find(field), false))
	if i := slices.Index(names, ""); i >= 0 {
		return nil, fmt.Errorf("%s has no %.40q: name it, or choose another property with --district-field", l.Features[i], field)
	}
	return names, err
}

func (t *fields) guessDistrictName() string {
	likely := t.candidates("district")
	for _, suffix := range []string{"name", "label", "title"} {
		for _, whole := range []bool{true, false} {
			for _, name := range t.names {
				if key := value.Key(name); key == suffix || !whole && strings.HasSuffix(key, suffix) {
					likely = append(likely, name)
				}
			}
		}
	}
	if len(t.names) == 1 {
		likely = t.names
	}
	for _, name := range likely {
		if len(t.counts[name]) > 0 {
			return name
		}
	}
	return ""
}
