// Package decode reads JSON messages, with errors that name the field or line at fault.
package decode

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/arcfleet/arcfleet/contracts"
)

// MaxEventBytes bounds an event or a command.
const MaxEventBytes = 64 << 10

const unknownField = "json: unknown field "

// Event reads an event and passes over unknown fields, which devices may add freely.
// With an error it still returns what could be read.
func Event(data []byte) (*contracts.Event, error) {
	if len(data) > MaxEventBytes {
		return &contracts.Event{}, contracts.Invalid("body", fmt.Sprintf("is larger than the limit of %d bytes", MaxEventBytes))
	}
	e, err := read[contracts.Event](data, false)
	if err != nil {
		return e, err
	}
	return e, e.Validate()
}

// addedFields are those that the first release passed over, so devices may have their own of the same names.
var addedFields = []string{"at", "reason", "weighed", "arrived_by", "horizon", "step", "entered"}

var firstTypes = []contracts.EventType{
	contracts.VehicleIdle, contracts.PartialServe, contracts.RouteFailure, contracts.EdgeFailure, contracts.Breakdown,
}

// Tolerant is Event, but it passes over those of addedFields that it cannot read, in an event that the first
// release knew. passedOver is then the error that Event gave.
func Tolerant(data []byte) (e *contracts.Event, passedOver, err error) {
	if e, err = Event(data); err == nil || len(data) > MaxEventBytes {
		return e, nil, err
	}
	fields, notObject := read[map[string]json.RawMessage](data, false)
	if notObject != nil {
		return e, nil, err
	}
	given := len(*fields)
	maps.DeleteFunc(*fields, func(name string, value json.RawMessage) bool {
		return slices.Contains(addedFields, strings.ToLower(name)) && !readable(name, value)
	})
	if len(*fields) == given {
		return e, nil, err
	}
	data, _ = json.Marshal(fields) // it was read from JSON
	rest, restErr := Event(data)
	if restErr == nil && !slices.Contains(firstTypes, rest.Type) {
		return rest, nil, err
	}
	return rest, err, restErr
}

// readable reports whether a field would be accepted in an event that has no other fault.
func readable(name string, value json.RawMessage) bool {
	e := contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v", Seq: 1, Node: "n"}
	return json.Unmarshal(fmt.Appendf(nil, "{%q:%s}", name, value), &e) == nil && e.Validate() == nil
}

// Strict reads an operator's request. It refuses unknown fields, which are probably typing mistakes.
func Strict[T any](data []byte) (*T, error) { return read[T](data, true) }

func read[T any](data []byte, strict bool) (*T, error) {
	// Windows tools write a byte-order mark, and some write UTF-16.
	if len(data) > 0 && data[0] >= utf8.RuneSelf {
		if text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data); err == nil {
			data = text
		}
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	if strict {
		decoder.DisallowUnknownFields()
	}
	value := new(T)
	if err := decoder.Decode(value); err != nil {
		return value, explain(data, err)
	}
	if len(bytes.TrimSpace(data[decoder.InputOffset():])) > 0 {
		return value, contracts.Invalid("body", "goes on after its end: send one JSON object")
	}
	return value, nil
}

// badDate names the first date of a message that cannot be read, which the JSON decoder's error does not.
func badDate(data []byte) error {
	var fields map[string]json.RawMessage
	_ = json.Unmarshal(data, &fields) // what is not an object has no dates
	for _, name := range []string{"at", "starts_at", "ends_at"} {
		if text := fields[name]; text != nil && new(time.Time).UnmarshalJSON(text) != nil {
			return contracts.Invalid(name, fmt.Sprintf(`must be a date with its time zone (RFC 3339), such as "2026-01-05T06:00:00+02:00", not %.80s`, string(text)))
		}
	}
	return nil
}

func explain(data []byte, err error) error {
	if fault := badDate(data); fault != nil && !strings.HasPrefix(err.Error(), unknownField) {
		return fault
	}
	if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if e.Field == "" {
			return contracts.Invalid("body", "must be a JSON object")
		}
		return contracts.Invalid(e.Field, fmt.Sprintf("must be %s, not the JSON %.80s", kind(e.Type), e.Value))
	}
	if e, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(data[:min(int(e.Offset), len(data))], []byte("\n"))
		return contracts.Invalid("body", fmt.Sprintf("is not JSON: line %d: %v", line, e))
	}
	if quoted, ok := strings.CutPrefix(err.Error(), unknownField); ok {
		name, _ := strconv.Unquote(quoted)
		return contracts.Invalid(fmt.Sprintf("%.80s", name), "is not a field of this request")
	}
	if errors.Is(err, io.EOF) {
		return contracts.Invalid("body", "is empty")
	}
	return contracts.Invalid("body", "is not JSON: "+err.Error())
}

func kind(t reflect.Type) string {
	switch t.Kind() {
	case reflect.String:
		return "a string"
	case reflect.Bool:
		return "true or false"
	case reflect.Float64:
		return "a finite number"
	case reflect.Int, reflect.Uint64:
		return "a whole number, not negative"
	case reflect.Slice:
		return "an array"
	default:
		return "an object"
	}
}
