package csv

import (
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// Size reads a vehicle's weight or dimension, which is 0 if the cell is empty.
func (r Row) Size(column int, reader value.SizeColumn) (float64, error) {
	if isNull(r.Cell(column)) {
		return 0, nil
	}
	return reader.Read(r.Cell(column))
}

// readLimits gives the limits of each row. A value that is no limit is an error only in a column that the
// user named, as one that was guessed may hold something else.
func (l *edgeList) readLimits() ([]contracts.Limits, error) {
	limits := make([]contracts.Limits, len(l.Rows))
	for _, role := range value.LimitRoles {
		if !l.has(role) {
			continue
		}
		var unread tally
		reader := value.NewSizeColumn(role, l.name(role))
		for i, row := range l.Rows {
			for _, item := range items(row.Cell(l.of(role))) {
				if isNull(item) {
					continue
				}
				if err := reader.Tighten(&limits[i], item); err != nil && l.fields[role] != "" {
					return nil, l.fault(row, role, err.Error())
				} else if err != nil {
					unread.add(row.Line, item)
				}
			}
		}
		unread.report(&l.Skipped, fmt.Sprintf("values of %.40q that are unreadable or lack their unit, whose streets have no such limit", l.name(role)))
	}
	return limits, nil
}
