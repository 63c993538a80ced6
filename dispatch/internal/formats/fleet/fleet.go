// Package fleet reads a list of vehicles, as CSV or JSON.
package fleet

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/csv"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// Entry is a vehicle as it was written. Its places and shift length need the network to be read.
type Entry struct {
	// Where is its line or position, for messages.
	Where                       string
	ID, Start, End, ShiftLength string
	Name, Device                string
	Capacity                    float64
	// Size is in the order of value.Sizes.
	Size  [len(value.Sizes)]float64
	Break Break
}

var roles = map[string]string{
	"id": "id", "vehicle": "id", "vehicleid": "id", "capacity": "capacity", "name": "name", "device": "device",
	"start": "start", "home": "start", "end": "end", "shiftlength": "shift_length", "shift": "shift_length",
	"break": "break_length", "breaklength": "break_length", "breakduration": "break_length", "lunch": "break_length",
	"breakearliest": "break_earliest", "earliestbreak": "break_earliest", "breakafter": "break_earliest",
	"breaklatest": "break_latest", "latestbreak": "break_latest", "breakby": "break_latest",
}

const roleList = "id, name, device, capacity, start, end, shift_length, break_length, break_earliest, break_latest, weight, height, width and length"

func roleOf(name string) string {
	if role := roles[value.Stem(name)]; timeUnit(name) != "" && new(Entry).durations()[role] != nil {
		return role
	}
	return cmp.Or(roles[value.Key(name)], value.SizeRole(name))
}

// Parse reads decoded text, and says what it skipped.
func Parse(content []byte, decimal string) (fleet []Entry, skipped []string, err error) {
	if text.IsJSON(content) {
		fleet, err = parseJSON(content)
	} else {
		fleet, skipped, err = parseCSV(content, decimal)
	}
	if err == nil && (len(fleet) == 0 || len(fleet) > contracts.MaxVehicles) {
		err = fmt.Errorf("it lists %d vehicles: a fleet has from 1 to %d", len(fleet), contracts.MaxVehicles)
	}
	return fleet, skipped, err
}

func parseJSON(content []byte) ([]Entry, error) {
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
		return nil, err
	}
	fleet := make([]Entry, len(file.Vehicles))
	for i, members := range file.Vehicles {
		e := &fleet[i]
		e.Where = fmt.Sprintf("vehicles[%d]", i)
		labels := map[string]*string{"id": &e.ID, "name": &e.Name, "device": &e.Device, "start": &e.Start, "end": &e.End}
		maps.Copy(labels, e.durations())
		if err := flattenBreak(members); err != nil {
			return nil, fmt.Errorf("%s.break: %w", e.Where, err)
		}
		for _, name := range slices.Sorted(maps.Keys(members)) {
			switch role := roleOf(name); {
			case role == "":
				err = errors.New("is not one of " + roleList)
			case value.SizeRole(name) != "":
				var written text.Label
				if err = json.Unmarshal(members[name], &written); err == nil {
					e.Size[slices.Index(value.Sizes[:], role)], err = value.NewSizeColumn(role, name).Read(string(written))
				}
			case role != "capacity":
				err = json.Unmarshal(members[name], (*text.Label)(labels[role]))
				*labels[role] = withUnit(*labels[role], name)
			case string(members[name]) != "null" && (json.Unmarshal(members[name], &e.Capacity) != nil || e.Capacity <= 0):
				err = errors.New("must be a number above 0")
			}
			if err != nil {
				return nil, fmt.Errorf("%s.%.40s: %w", e.Where, name, err)
			}
		}
	}
	return fleet, nil
}

func parseCSV(content []byte, decimal string) ([]Entry, []string, error) {
	sheet, err := csv.ReadSheet(content, decimal, func(name string) bool { return roleOf(name) != "" })
	if err != nil {
		return nil, nil, err
	}
	skipped := sheet.Skipped
	columns := map[string]int{
		"id": -1, "name": -1, "device": -1, "capacity": -1, "start": -1, "end": -1, "shift_length": -1,
		"break_length": -1, "break_earliest": -1, "break_latest": -1, "weight": -1, "height": -1, "width": -1, "length": -1,
	}
	for i, name := range sheet.Header {
		if role := roleOf(name); role != "" && columns[role] >= 0 {
			return nil, nil, text.Errorf(sheet.HeaderLine, "the columns %.40q and %.40q both give the %s", sheet.Header[columns[role]], name, role)
		} else if role != "" {
			columns[role] = i
		} else if name != "" {
			skipped = append(skipped, fmt.Sprintf("the column %.40q, which is not one of %s", name, roleList))
		}
	}
	if columns["id"] < 0 {
		return nil, nil, text.Errorf(sheet.HeaderLine, "no column is named id")
	}
	capacities, err := sheet.Numbers(columns["capacity"])
	if err != nil {
		return nil, nil, err
	}
	fleet := make([]Entry, len(sheet.Rows))
	for i, row := range sheet.Rows {
		e := Entry{Where: fmt.Sprint("line ", row.Line), Capacity: capacities[i].Value}
		if capacities[i].Given && e.Capacity <= 0 {
			return nil, nil, text.Errorf(row.Line, "capacity must be above 0")
		}
		read := func(role string, into *string) (err error) {
			*into, err = sheet.ID(row, columns[role])
			return err
		}
		if err := cmp.Or(read("id", &e.ID), read("name", &e.Name), read("device", &e.Device), read("start", &e.Start), read("end", &e.End)); err != nil {
			return nil, nil, err
		}
		for k, role := range value.Sizes {
			name := csv.Row{Cells: sheet.Header}.Cell(columns[role])
			if e.Size[k], err = row.Size(columns[role], value.NewSizeColumn(role, name)); err != nil {
				return nil, nil, text.Errorf(row.Line, "%s %.40q %w", name, row.Cell(columns[role]), err)
			}
		}
		fleet[i] = e
	}
	for _, role := range slices.Sorted(maps.Keys(new(Entry).durations())) {
		written, err := readDurations(sheet, columns[role])
		if err != nil {
			return nil, nil, err
		}
		for i := range fleet {
			*fleet[i].durations()[role] = written[i]
		}
	}
	return fleet, skipped, nil
}
