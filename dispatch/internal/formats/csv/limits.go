package csv

import "github.com/arcfleet/arcfleet/dispatch/internal/formats/value"

// Size reads a vehicle's weight or dimension, which is 0 if the cell is empty.
func (r Row) Size(column int, reader value.SizeColumn) (float64, error) {
	if value.IsNull(r.Cell(column)) {
		return 0, nil
	}
	return reader.Read(r.Cell(column))
}
