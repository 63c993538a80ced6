package text

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
)

// maxDepth bounds the nesting of JSON. The deepest real files have about 10 levels.
const maxDepth = 64

// IsJSON reports whether content begins as an object or a list.
func IsJSON(content []byte) bool {
	start := bytes.TrimSpace(content)
	return len(start) > 0 && (start[0] == '{' || start[0] == '[')
}

// CheckDepth refuses JSON that is nested too deeply, before anything is built from it.
func CheckDepth(content []byte) error {
	depth, quoted := 0, false
	for i := 0; i < len(content); i++ {
		switch c := content[i]; {
		case c == '"':
			quoted = !quoted
		case quoted:
			if c == '\\' {
				i++
			}
		case c == '}' || c == ']':
			depth--
		case c == '{' || c == '[':
			if depth++; depth > maxDepth {
				return Errorf(LineAt(content, int64(i)), "the JSON is nested deeper than the limit of %d", maxDepth)
			}
		}
	}
	return nil
}

// CheckSubstance refuses large JSON that is mostly empty objects or one-digit items. Each costs a parser
// a hundred times its size, and no map is written so.
func CheckSubstance(content []byte) error {
	const manyItems, leastPerObject, leastPerItem = 100_000, 12, 3
	objects, items := bytes.Count(content, []byte("{")), bytes.Count(content, []byte(","))
	if items > manyItems && (len(content) < leastPerObject*objects || len(content) < leastPerItem*items) {
		return fmt.Errorf("the JSON has %d items, with too little in them to be streets", items)
	}
	return nil
}

// MendJSON blanks two things that exports hold and JSON forbids: the record separator
// of RFC 8142, and the NaN that Python writes for a missing value.
func MendJSON(content []byte) []byte {
	content = bytes.ReplaceAll(content, []byte{0x1e}, []byte{' '}) // a copy
	for i, quoted := 0, false; i < len(content); i++ {
		switch c := content[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case c == 'N' && !quoted && bytes.HasPrefix(content[i:], []byte("NaN")):
			i += copy(content[i:], `"" `) - 1
		}
	}
	return content
}

// Unmarshal is json.Unmarshal with errors that name the line.
func Unmarshal[T any](content []byte, into *T) error {
	err := json.Unmarshal(content, into)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return Errorf(LineAt(content, syntax.Offset-1), "not valid JSON: %w", err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return Errorf(LineAt(content, wrong.Offset-1), "%s: a JSON %s does not fit here", wrong.Field, wrong.Value)
	}
	return err
}

// Label is an id that JSON may give as a string or a number.
type Label string

// UnmarshalJSON implements json.Unmarshaler.
func (l *Label) UnmarshalJSON(data []byte) error {
	if data[0] == '-' || '0' <= data[0] && data[0] <= '9' {
		*l = Label(bytes.TrimSuffix(data, []byte(".0")))
	} else if json.Unmarshal(data, (*string)(l)) != nil {
		return fmt.Errorf("the id %.40q is neither a string nor a number", data)
	}
	return nil
}
