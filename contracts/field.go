package contracts

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxAmount bounds every cost, demand and capacity, so that sums stay finite.
const MaxAmount = 1e15

// FieldError is bad input: the JSON field at fault and why.
type FieldError struct {
	Field string
	Cause string
}

func (e *FieldError) Error() string { return e.Field + ": " + e.Cause }

// Invalid makes a FieldError.
func Invalid(field, cause string) error { return &FieldError{Field: field, Cause: cause} }

var idPattern = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)

// CheckID checks the id of a shift, vehicle, network or policy. The alphabet is
// the one that is safe in NATS subjects, Redis hash tags and URL paths alike.
func CheckID(field, id string) error {
	if !idPattern.MatchString(id) {
		return Invalid(field, fmt.Sprintf("%.80q is not an id: use 1 to 64 letters, digits, '_' or '-'", id))
	}
	return nil
}

// checkLabel checks optional text that is shown on one line.
func checkLabel(field, label string) error {
	const most = 128
	if utf8.RuneCountInString(label) > most || !utf8.ValidString(label) || strings.ContainsFunc(label, unicode.IsControl) {
		return Invalid(field, fmt.Sprintf("%.80q is not one line of at most %d characters", label, most))
	}
	return nil
}

func checkAmount(field string, x float64) error {
	switch {
	case x < 0:
		return Invalid(field, fmt.Sprintf("%v is negative", x))
	case math.IsNaN(x) || x > MaxAmount:
		return Invalid(field, fmt.Sprintf("%v is not a number up to %v", x, MaxAmount))
	}
	return nil
}

func checkOptionalAmount(field string, x *float64) error {
	if x == nil {
		return nil
	}
	return checkAmount(field, *x)
}

func require(field string, present bool) error {
	if !present {
		return Invalid(field, "is required")
	}
	return nil
}

func checkFormat(got, want string) error {
	if got == "" || got == want {
		return nil
	}
	gotKind, _, _ := strings.Cut(got, "/")
	if wantKind, _, _ := strings.Cut(want, "/"); gotKind != wantKind {
		return Invalid("format", fmt.Sprintf("%.80q is another kind of document: %q is needed here", got, want))
	}
	return Invalid("format", fmt.Sprintf("%.80q is not a format that this release reads: it reads %q", got, want))
}

// within places the first error under an element of a list, as in "edges[3].cost".
func within(list string, i int, errs ...error) error {
	if err := cmp.Or(errs...); err != nil {
		if e, ok := err.(*FieldError); ok { //nolint:errorlint // made in this package, never wrapped
			return Invalid(fmt.Sprintf("%s[%d].%s", list, i, e.Field), e.Cause)
		}
		return err
	}
	return nil
}
