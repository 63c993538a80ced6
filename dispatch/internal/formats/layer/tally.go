package layer

import "fmt"

// Tally counts features by what is to be said of them. The zero value is ready to use.
type Tally struct{ kinds []kind }

type kind struct {
	what  string
	count int
	first *Feature
}

// Add counts a feature as one of what, such as "points, which are not streets".
func (t *Tally) Add(what string, f *Feature) {
	for i := range t.kinds {
		if t.kinds[i].what == what {
			t.kinds[i].count++
			return
		}
	}
	t.kinds = append(t.kinds, kind{what, 1, f})
}

// Sentences gives each kind with its count and its first feature.
func (t *Tally) Sentences() []string {
	var sentences []string
	for _, k := range t.kinds {
		sentences = append(sentences, fmt.Sprintf("%s: %d (first in %s)", k.what, k.count, k.first))
	}
	return sentences
}
