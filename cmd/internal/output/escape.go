package output

import (
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Escaping returns a writer that spells out control characters, so that a name from a file or a server
// cannot command the terminal. It does so for pipes too, as they often end at one.
func Escaping(w io.Writer) io.Writer { return escaping{w} }

// Unescaped undoes Escaping, for output that holds no text from users, such as a progress bar.
func Unescaped(w io.Writer) io.Writer {
	if e, ok := w.(escaping); ok {
		return e.w
	}
	return w
}

// ForData undoes Escaping unless w is a terminal, for a file's content, which must keep every byte.
func ForData(w io.Writer) io.Writer {
	if IsTerminal(w) {
		return w
	}
	return Unescaped(w)
}

// Cell keeps a user's text to one cell of a table, by spelling out tabs and line ends too.
func Cell(text string) string { return escape(text, false) }

type escaping struct{ w io.Writer }

func (e escaping) Write(p []byte) (int, error) {
	if _, err := io.WriteString(e.w, escape(string(p), true)); err != nil {
		return 0, err
	}
	return len(p), nil
}

// escape uses JSON's notation, so that a JSON document keeps its meaning. Bytes that are not UTF-8 stay as
// they are, because a write can end in the middle of a character.
func escape(text string, keepLayout bool) string {
	const leftToRightOverride, rightToLeftOverride = 0x202d, 0x202e
	var out strings.Builder
	out.Grow(len(text))
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		layout := keepLayout && (r == '\n' || r == '\t' || strings.HasPrefix(text, "\r\n"))
		if unicode.IsControl(r) && !layout || r == leftToRightOverride || r == rightToLeftOverride {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteString(text[:size])
		}
		text = text[size:]
	}
	return out.String()
}
