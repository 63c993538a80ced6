// Package text is the one place where a file's bytes become text.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns data as UTF-8 with "\n" line ends and no byte-order mark, and a
// note if the encoding was a guess.
func Decode(data []byte) (content []byte, notes []string, err error) {
	enc := wideEncoding(data)
	if enc == nil {
		data = bytes.TrimPrefix(data, []byte("\ufeff"))
		if !utf8.Valid(data) {
			if err := checkUnmixed(data); err != nil {
				return nil, nil, err
			}
			enc = charmap.Windows1252
			notes = []string{"the file is not UTF-8 and was read as Windows-1252: if names look wrong, give --encoding"}
		}
	}
	if enc != nil {
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return nil, nil, fmt.Errorf("decoding the text: %w", err)
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return nil, nil, errors.New("the format is not recognised: the file is not text")
	}
	data = bytes.TrimLeft(data, "\ufeff")
	data = bytes.TrimSuffix(data, []byte("\x1a")) // the DOS end-of-file mark
	if bytes.IndexByte(data, '\r') >= 0 {
		// The first is what CRLF becomes when it is converted a second time.
		for _, end := range []string{"\r\r\n", "\r\n", "\r"} {
			data = bytes.ReplaceAll(data, []byte(end), []byte("\n"))
		}
	}
	return data, notes, nil
}

// checkUnmixed refuses text of which only a part is UTF-8, as any one reading garbles it.
func checkUnmixed(data []byte) error {
	stray, wide := -1, false
	for i := 0; i < len(data); {
		r, size := utf8.DecodeRune(data[i:])
		if r == utf8.RuneError && size == 1 && stray < 0 {
			stray = i
		}
		wide = wide || size > 1
		i += size
	}
	if wide && stray >= 0 {
		return Errorf(LineAt(data, int64(stray)), "byte %#x is not UTF-8, though other text is: give --encoding, or save the file as UTF-8", data[stray])
	}
	return nil
}

// wideEncoding recognises UTF-32 and UTF-16 by the byte-order mark, and unmarked
// UTF-16 by the zero halves of its first two characters.
func wideEncoding(b []byte) encoding.Encoding {
	if len(b) < 4 {
		return nil
	}
	switch {
	case string(b[:4]) == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case string(b[:4]) == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case string(b[:2]) == "\xff\xfe", b[0] != 0 && b[1] == 0 && b[2] != 0 && b[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case string(b[:2]) == "\xfe\xff", b[0] == 0 && b[1] != 0 && b[2] == 0 && b[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// Errorf is a fault on a line, counted from 1.
func Errorf(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %w", line, fmt.Errorf(format, args...))
}

// LineAt is the line that holds the byte at offset.
func LineAt(content []byte, offset int64) int {
	return 1 + bytes.Count(content[:max(0, min(offset, int64(len(content))))], []byte("\n"))
}
