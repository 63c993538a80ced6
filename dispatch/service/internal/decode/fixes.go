package decode

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
)

// FixList is the fixes of one message.
type FixList struct {
	// Fixes are the valid ones, oldest first.
	Fixes []contracts.Fix
	// Invalid counts the others, and Fault is that of the first.
	Invalid int
	Fault   error
}

// sentFix tells a coordinate that is absent from one that is 0.
type sentFix struct {
	contracts.Fix
	Lon *float64 `json:"lon"`
	Lat *float64 `json:"lat"`
}

// Fixes reads a list of fixes, or a single one. An invalid fix does not cost the others, so the error is nil
// unless none can be used.
func Fixes(data []byte) (FixList, error) {
	var list FixList
	var sent []sentFix
	if json.Unmarshal(data, &sent) == nil { // nearly always, and in a single pass
		for i := range sent {
			list.add(i, &sent[i], nil)
		}
	} else {
		items, err := elements(data)
		if err != nil {
			return list, err
		}
		for i, item := range items {
			fix, err := read[sentFix](item, false)
			list.add(i, fix, err)
		}
	}
	if len(list.Fixes) == 0 {
		return list, list.Fault
	}
	slices.SortStableFunc(list.Fixes, func(a, b contracts.Fix) int { return a.At.Compare(b.At) })
	return list, nil
}

func (l *FixList) add(i int, sent *sentFix, err error) {
	fix := sent.Fix
	switch {
	case err != nil:
	case sent.Lon == nil:
		err = contracts.Invalid("lon", "is required")
	case sent.Lat == nil:
		err = contracts.Invalid("lat", "is required")
	default:
		fix.Lon, fix.Lat = *sent.Lon, *sent.Lat
		fix.Speed, fix.Heading, fix.Accuracy = Known(fix.Speed), Known(fix.Heading), Known(fix.Accuracy)
		err = cmp.Or(fix.Validate(), checkDate(fix.At))
	}
	if err != nil {
		l.Invalid, l.Fault = l.Invalid+1, cmp.Or(l.Fault, atIndex(i, err))
		return
	}
	l.Fixes = append(l.Fixes, fix)
}

// checkDate refuses a date that can be read but not written again, such as one with an offset of 24 hours.
func checkDate(at time.Time) error {
	if _, err := at.MarshalJSON(); err != nil {
		return contracts.Invalid("at", "is not a date that RFC 3339 allows")
	}
	return nil
}

// Known is nil for a negative reading, which is how phones say that they have none.
func Known(reading *float64) *float64 {
	if reading != nil && *reading < 0 {
		return nil
	}
	return reading
}

// Presses reads a list of presses, or a single one, and returns them oldest first.
func Presses(data []byte) ([]contracts.Press, error) {
	items, err := elements(data)
	if err != nil {
		return nil, err
	}
	presses := make([]contracts.Press, len(items))
	for i, item := range items {
		press, err := read[contracts.Press](item, false)
		if err = cmp.Or(err, press.Validate(), checkDate(press.At)); err != nil {
			return nil, atIndex(i, err)
		}
		presses[i] = *press
	}
	slices.SortStableFunc(presses, func(a, b contracts.Press) int { return a.At.Compare(b.At) })
	return presses, nil
}

// elements splits a JSON array. An object counts as an array of one.
func elements(data []byte) ([]json.RawMessage, error) {
	whole, err := read[json.RawMessage](data, false)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(*whole, []byte("{")) {
		return []json.RawMessage{*whole}, nil
	}
	var items []json.RawMessage
	if json.Unmarshal(*whole, &items) != nil {
		return nil, contracts.Invalid("body", "must be a JSON array of objects")
	}
	return items, nil
}

func atIndex(i int, err error) error {
	fault, ok := errors.AsType[*contracts.FieldError](err)
	switch {
	case !ok:
		return err
	case fault.Field == "body":
		return contracts.Invalid(fmt.Sprintf("[%d]", i), fault.Cause)
	}
	return contracts.Invalid(fmt.Sprintf("[%d].%s", i, fault.Field), fault.Cause)
}
