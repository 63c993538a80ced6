package document

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

// walker holds well-formed JSON against a Go type. encoding/json does not say where
// an unknown field is, and is silent about repeated fields, missing numbers and points
// of the wrong length.
type walker struct {
	content []byte
	tokens  *json.Decoder
	// fields caches each struct's JSON names, in field order.
	fields map[reflect.Type][]string
}

func (w *walker) fault(path, cause string) error {
	return text.Errorf(text.LineAt(w.content, w.tokens.InputOffset()), "%w", contracts.Invalid(strings.TrimPrefix(path, "."), cause))
}

func (w *walker) value(t reflect.Type, path string, nullable bool) error {
	token, err := w.tokens.Token()
	if err != nil || token == nil && nullable {
		return err
	}
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	number, _ := token.(json.Number)
	var want string
	var ok bool
	switch t.Kind() {
	case reflect.Struct:
		if token == json.Delim('{') {
			return w.object(t, path)
		}
		want = "an object"
	case reflect.Slice, reflect.Array:
		if token == json.Delim('[') {
			return w.list(t, path)
		}
		want = "a list"
	case reflect.String:
		_, ok = token.(string)
		want = "a string in quotes"
	case reflect.Bool:
		_, ok = token.(bool)
		want = "true or false"
	case reflect.Int:
		_, err = number.Int64()
		want, ok = "a whole number", err == nil
	default:
		_, err = number.Float64()
		want, ok = "a number", err == nil
	}
	if !ok {
		return w.fault(path, "must be "+want)
	}
	return nil
}

func (w *walker) object(t reflect.Type, path string) error {
	names := w.names(t)
	seen := make([]bool, len(names))
	for w.tokens.More() {
		token, err := w.tokens.Token()
		if err != nil {
			return err
		}
		key, _ := token.(string)
		i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, key) })
		switch {
		case i < 0:
			return w.fault(fmt.Sprintf("%s.%.80s", path, key), "is not a known field: use "+strings.Join(names, ", "))
		case seen[i]:
			return w.fault(path+"."+key, "is given twice")
		}
		seen[i] = true
		if err := w.value(t.Field(i).Type, path+"."+key, !neededNumber(t.Field(i))); err != nil {
			return err
		}
	}
	for i, name := range names {
		// Validation would find a missing id too, but only after the whole list had been built.
		if !seen[i] && (neededNumber(t.Field(i)) || name == "id" || name == "node") {
			return w.fault(path+"."+name, "is required")
		}
	}
	_, err := w.tokens.Token()
	return err
}

// neededNumber is true of a field whose absence would pass validation as a 0.
func neededNumber(field reflect.StructField) bool {
	return field.Type.Kind() == reflect.Float64 && !strings.HasSuffix(field.Tag.Get("json"), ",omitempty")
}

func (w *walker) list(t reflect.Type, path string) error {
	n := 0
	for ; w.tokens.More(); n++ {
		if path == ".nodes" && n == contracts.MaxNodes {
			return w.fault(path, fmt.Sprintf("has more than the limit of %d nodes", contracts.MaxNodes))
		}
		if err := w.value(t.Elem(), path+"["+strconv.Itoa(n)+"]", false); err != nil {
			return err
		}
	}
	if t.Kind() == reflect.Array && n != t.Len() {
		return w.fault(path, fmt.Sprintf("must have %d numbers, not %d", t.Len(), n))
	}
	_, err := w.tokens.Token()
	return err
}

func (w *walker) names(t reflect.Type) []string {
	if w.fields[t] == nil {
		for field := range t.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			w.fields[t] = append(w.fields[t], name)
		}
	}
	return w.fields[t]
}
