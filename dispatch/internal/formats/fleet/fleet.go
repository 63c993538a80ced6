// Package fleet reads a list of vehicles, as CSV or JSON.
package fleet

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/csv"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// Fleet is a file's vehicles, and what was guessed and skipped in reading them.
type Fleet struct {
	Entries []Entry
	// CapacityUnit is the unit that the file states for its capacities, if any.
	CapacityUnit     string
	Guessed, Skipped []string
}

// Entry is a vehicle as it was written. Its places and shift length need the network to be read.
type Entry struct {
	// Where is its line or position, for messages.
	Where                   string
	ID, Name, Device        string
	Start, End, ShiftLength string
	Capacity                float64
	// Size is in the order of value.Sizes.
	Size  [len(value.Sizes)]float64
	Break Break

	shiftStart, shiftEnd string
}

// labels is the fields that hold text, by role.
func (e *Entry) labels() map[string]*string {
	return map[string]*string{
		"id": &e.ID, "name": &e.Name, "device": &e.Device, "start": &e.Start, "end": &e.End, "shift_start": &e.shiftStart, "shift_end": &e.shiftEnd,
	}
}

// Parse reads decoded text.
func Parse(content []byte, decimal string) (f *Fleet, err error) {
	f = &Fleet{}
	if text.IsJSON(content) {
		err = f.readJSON(content)
	} else {
		err = f.readCSV(content, decimal)
	}
	if err != nil {
		return nil, err
	}
	if n := len(f.Entries); n == 0 || n > contracts.MaxVehicles {
		return nil, fmt.Errorf("it lists %d vehicles: a fleet has from 1 to %d", n, contracts.MaxVehicles)
	}
	if err := f.settleShifts(); err != nil {
		return nil, err
	}
	return f, f.deriveIDs()
}

func (f *Fleet) skipOnce(note string) {
	if !slices.Contains(f.Skipped, note) {
		f.Skipped = append(f.Skipped, note)
	}
}

func (f *Fleet) readJSON(content []byte) error {
	var file struct {
		Vehicles []map[string]json.RawMessage `json:"vehicles"`
	}
	err := text.CheckDepth(content)
	if err == nil && bytes.TrimSpace(content)[0] == '[' {
		err = text.Unmarshal(content, &file.Vehicles)
	} else if err == nil {
		err = text.Unmarshal(content, &file)
	}
	if err != nil {
		return err
	}
	f.Entries = make([]Entry, len(file.Vehicles))
	for i, members := range file.Vehicles[:min(len(file.Vehicles), contracts.MaxVehicles)] {
		e := &f.Entries[i]
		e.Where = fmt.Sprintf("vehicles[%d]", i)
		if err := flattenBreak(members); err != nil {
			return fmt.Errorf("%s.break: %w", e.Where, err)
		}
		names := slices.Sorted(maps.Keys(members))
		roles, err := assignRoles(names)
		if err != nil {
			return fmt.Errorf("%s: %w", e.Where, err)
		}
		for k, name := range names {
			if err := f.readMember(e, roles[k], name, members[name]); err != nil {
				return fmt.Errorf("%s.%.40s: %w", e.Where, name, err)
			}
		}
	}
	return nil
}

func (f *Fleet) readMember(e *Entry, role, name string, member json.RawMessage) (err error) {
	switch {
	case role == "" && IsHeading(name):
		f.skipOnce(fmt.Sprintf("the field %.40q, as another gives the same", name))
		return nil
	case role == "":
		return errors.New("is not one of " + roleList)
	case role == "capacity":
		// Programs that turn a sheet into JSON often quote its numbers.
		if string(member) != "null" && (json.Unmarshal(bytes.Trim(member, `"`), &e.Capacity) != nil || e.Capacity <= 0) {
			return errors.New("must be a number above 0")
		}
		if _, unit := splitHeading(name); unit != "" {
			if f.CapacityUnit != "" && f.CapacityUnit != unitSymbol(unit) {
				return fmt.Errorf("is not in %.20q, as the other capacities are", f.CapacityUnit)
			}
			f.CapacityUnit = unitSymbol(unit)
		}
		return nil
	}
	var written text.Label
	if err := json.Unmarshal(member, &written); err != nil {
		return err
	}
	if size := slices.Index(value.Sizes[:], role); size >= 0 {
		e.Size[size], err = value.NewSizeColumn(role, name).Read(string(written))
	} else if duration := e.durations()[role]; duration != nil {
		*duration = withUnit(string(written), name)
	} else {
		*e.labels()[role] = string(written)
	}
	return err
}

func (f *Fleet) readCSV(content []byte, decimal string) error {
	sheet, err := csv.ReadSheet(content, decimal, IsHeading)
	if err != nil {
		return err
	}
	roles, err := assignRoles(sheet.Header)
	if err != nil {
		return text.Errorf(sheet.HeaderLine, "%w", err)
	}
	if !slices.Contains(roles, "id") && !slices.Contains(roles, "name") {
		return text.Errorf(sheet.HeaderLine, "no column is named id, name or registration")
	}
	f.Skipped, f.Entries = sheet.Skipped, make([]Entry, len(sheet.Rows))
	for i, row := range sheet.Rows {
		f.Entries[i].Where = fmt.Sprint("line ", row.Line)
	}
	if len(f.Entries) > contracts.MaxVehicles {
		return nil // Parse refuses it
	}
	for column, heading := range sheet.Header {
		switch {
		case roles[column] != "":
			err = f.readColumn(sheet, column, roles[column])
		case IsHeading(heading):
			f.Skipped = append(f.Skipped, fmt.Sprintf("the column %.40q, as another gives the same", heading))
		case heading != "":
			f.Skipped = append(f.Skipped, fmt.Sprintf("the column %.40q, which is not one of %s", heading, roleList))
		}
		if err != nil {
			return err
		}
	}
	for _, note := range sheet.Guessed {
		f.Guessed = append(f.Guessed, "in the fleet, "+note)
	}
	return nil
}

func (f *Fleet) readColumn(sheet *csv.Sheet, column int, role string) (err error) {
	heading, size := sheet.Header[column], slices.Index(value.Sizes[:], role)
	switch {
	case role == "capacity":
		var capacities []csv.Number
		capacities, f.CapacityUnit, err = readCapacities(sheet, column)
		for i, capacity := range capacities {
			f.Entries[i].Capacity = capacity.Value
		}
	case new(Entry).durations()[role] != nil:
		var written []string
		written, err = readDurations(sheet, column)
		for i := range written {
			*f.Entries[i].durations()[role] = written[i]
		}
	case size >= 0:
		for i, row := range sheet.Rows {
			if f.Entries[i].Size[size], err = row.Size(column, value.NewSizeColumn(role, heading)); err != nil {
				return text.Errorf(row.Line, "%s %.40q %w", heading, row.Cell(column), err)
			}
		}
	default:
		for i, row := range sheet.Rows {
			label := row.Cell(column)
			if role == "device" && slices.Contains([]string{"-", "n/a", "na", "none", "null"}, strings.ToLower(label)) {
				continue
			}
			if role != "shift_start" && role != "shift_end" {
				if label, err = sheet.ID(row, column); err != nil {
					return err
				}
			}
			*f.Entries[i].labels()[role] = label
		}
	}
	return err
}
