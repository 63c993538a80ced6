package geojson

import (
	"strconv"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// readLimit refuses a value that is no limit only in a property that the user named, as one that was
// guessed may hold something else.
func (t *table) readLimit(c *column) error {
	reader := value.NewSizeColumn(c.role, c.name)
	for i, f := range t.features {
		if err := reader.Tighten(&f.street.limits, c.values[i]); err != nil && !c.guessed {
			return t.fault(c, i, err.Error())
		} else if err != nil {
			t.notes.skip("values of "+strconv.Quote(c.name)+" that are unreadable or lack their unit, whose streets have no such limit", f)
		}
	}
	return nil
}
