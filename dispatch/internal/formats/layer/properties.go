package layer

import "iter"

// Header names the cells of a table's rows. A cell whose name is "" is no property.
type Header struct {
	Names []string
	Index map[string]int
}

// Lookup gives a property, and reports whether the feature has it. An empty cell is none.
func (f *Feature) Lookup(name string) (Value, bool) {
	if f.Header != nil {
		if i, ok := f.Header.Index[name]; ok && i < len(f.Cells) && f.Cells[i] != "" {
			return Text(f.Cells[i]), true
		}
	}
	v, ok := f.Properties[name]
	return v, ok
}

// Property is empty if the feature does not have it.
func (f *Feature) Property(name string) Value {
	v, _ := f.Lookup(name)
	return v
}

// Add gives a feature a property that it lacks.
func (f *Feature) Add(name string, v Value) {
	if f.Properties == nil {
		f.Properties = map[string]Value{}
	}
	f.Properties[name] = v
}

// All visits every property, in no fixed order.
func (f *Feature) All() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		for i, cell := range f.Cells {
			if cell != "" && i < len(f.Header.Names) && f.Header.Names[i] != "" && !yield(f.Header.Names[i], Text(cell)) {
				return
			}
		}
		for name, v := range f.Properties {
			if !yield(name, v) {
				return
			}
		}
	}
}
