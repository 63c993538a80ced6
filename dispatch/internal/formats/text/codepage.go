package text

import (
	"bytes"
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// aliases are usual names that neither index has.
var aliases = map[string]string{
	"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
	"latin-1": "latin1", "mac-roman": "macintosh", "macroman": "macintosh", "utf-8-sig": "utf-8",
}

// Lookup finds an encoding by any of its usual names.
func Lookup(name string) (encoding.Encoding, error) {
	if alias, ok := aliases[strings.ReplaceAll(strings.ToLower(name), "_", "-")]; ok {
		name = alias
	}
	if enc, err := htmlindex.Get(name); err == nil && enc != encoding.Replacement {
		return enc, nil
	}
	if enc, err := ianaindex.IANA.Encoding(name); err == nil && enc != nil {
		return enc, nil
	}
	return nil, fmt.Errorf("%.40q is not a known encoding, such as windows-1250, cp850, shift_jis or gbk", name)
}

// Recode turns text in a stated encoding into UTF-8. A byte-order mark overrules it.
func Recode(data []byte, enc encoding.Encoding) ([]byte, error) {
	if enc == nil || wideEncoding(data) != nil {
		return data, nil
	}
	content, _, err := transform.Bytes(unicode.BOMOverride(enc.NewDecoder()), data)
	if err != nil {
		return nil, fmt.Errorf("decoding the text: %w", err)
	}
	if at := bytes.Index(content, []byte("\ufffd")); at >= 0 && !bytes.Contains(data, []byte("\ufffd")) {
		return nil, Errorf(LineAt(content, int64(at)), "the text is not in the encoding that --encoding names")
	}
	return content, nil
}
