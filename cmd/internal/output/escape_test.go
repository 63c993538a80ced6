package output

import (
	"fmt"
	"strings"
	"testing"
)

func TestTextIsEscapedAndDataIsNot(t *testing.T) {
	const given = "Töölö\x1b]0;title\a\rover\u202e\tcell\r\n"
	var text, data strings.Builder
	fmt.Fprint(Escaping(&text), given)
	fmt.Fprint(ForData(Escaping(&data)), given)
	if want := `Töölö\u001b]0;title\u0007\u000dover\u202e` + "\tcell\r\n"; text.String() != want {
		t.Errorf("text is %q, want %q", text.String(), want)
	}
	if data.String() != given {
		t.Errorf("data is %q, want it unchanged", data.String())
	}
}

func TestACharacterSplitOverTwoWritesStaysWhole(t *testing.T) {
	const name = "Töölö"
	var text strings.Builder
	w := Escaping(&text)
	fmt.Fprint(w, name[:2])
	fmt.Fprint(w, name[2:])
	if text.String() != name {
		t.Errorf("got %q", text.String())
	}
}
