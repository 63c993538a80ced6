package osm

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

const (
	maxDepth = 32
	// maxToken bounds one XML tag or text, whose attributes cost many times their bytes.
	maxToken = 1 << 20
	// headBytes is how far into a file the root element is looked for.
	headBytes = 64 << 10
)

var (
	root     = regexp.MustCompile(`^[\s\x{feff}]*(?:(?:<\?[^>]*>|<!--(?s:.*?)-->|<!DOCTYPE[^>]*>)\s*)*<osm(?:Change)?[\s/>]`)
	declared = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']`)
)

func isXML(content []byte) bool { return root.Match(asciiHead(content)) }

// asciiHead is the ASCII at a file's start. That is enough to recognise it in any encoding,
// and even where the rest cannot be decoded.
func asciiHead(content []byte) (ascii []byte) {
	for _, b := range content[:min(len(content), headBytes)] {
		if b != 0 && b < utf8.RuneSelf {
			ascii = append(ascii, b)
		}
	}
	return ascii
}

// decode gives UTF-8. Valid UTF-8 is taken as such whatever is declared, because editors
// change the encoding and leave the declaration.
func decode(content []byte) (decoded []byte, notes []string, err error) {
	if m := declared.FindSubmatch(content[:min(len(content), headBytes)]); m != nil && !utf8.Valid(content) {
		if label := strings.ToLower(string(m[1])); !strings.HasPrefix(label, "utf") {
			encoding, err := htmlindex.Get(label)
			if err != nil {
				return nil, nil, text.Errorf(1, "the encoding %q is not known: save the file as UTF-8", m[1])
			}
			if content, err = encoding.NewDecoder().Bytes(content); err != nil {
				return nil, nil, fmt.Errorf("decoding the text as %s: %w", label, err)
			}
		}
	}
	return text.Decode(content)
}

// metered is a reader that fails once one token has taken too much.
type metered struct {
	*bytes.Reader
	left int
}

func (m *metered) ReadByte() (byte, error) {
	if m.left--; m.left < 0 {
		return 0, fmt.Errorf("an XML tag or text is longer than the limit of %d MiB", maxToken>>20)
	}
	return m.Reader.ReadByte()
}

// xmlReader holds the node, way or relation being read.
type xmlReader struct {
	*extract
	depth   int
	kind    string
	id      int64
	gone    bool
	refs    []int64
	tags    tags
	members []member
}

func (e *extract) readXML(content []byte) error {
	content, notes, err := decode(content)
	if err != nil {
		return err
	}
	e.report.notes = notes
	source := &metered{Reader: bytes.NewReader(content)}
	decoder := xml.NewDecoder(source)
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	r := xmlReader{extract: e, tags: tags{}}
	for {
		source.left = maxToken
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return text.Errorf(syntax.Line, "the XML is damaged or cut short: %.200s", syntax.Msg)
		}
		if err == nil {
			err = r.take(token)
		}
		if err != nil {
			line, _ := decoder.InputPos()
			return text.Errorf(line, "%w", err)
		}
	}
}

func (r *xmlReader) take(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		switch r.depth++; {
		case r.depth > maxDepth:
			return fmt.Errorf("the XML is nested deeper than the limit of %d", maxDepth)
		case r.depth == 1 && token.Name.Local != "osm":
			return fmt.Errorf("<%.40s> is not a map: expected <osm>", token.Name.Local)
		case r.depth == 2:
			return r.open(token)
		case r.depth == 3:
			return r.child(token)
		}
	case xml.EndElement:
		if r.depth--; r.depth == 1 {
			return r.close()
		}
	case xml.CharData:
		// Overpass ends a partial answer as if it were whole, and says so only here.
		if r.kind == "remark" && bytes.Contains(token, []byte("error")) {
			return fmt.Errorf("the export is incomplete, so download it again: it says %.200q", bytes.TrimSpace(token))
		}
	}
	return nil
}

func (r *xmlReader) open(element xml.StartElement) (err error) {
	r.kind, r.refs, r.members, r.gone = element.Name.Local, nil, r.members[:0], false
	r.tags.reset()
	if r.kind != "node" && r.kind != "way" && r.kind != "relation" {
		return nil
	}
	if r.id, err = identifier(element, "id"); err != nil {
		return err
	}
	r.gone = attribute(element, "action") == "delete" || attribute(element, "visible") == "false"
	if r.kind == "node" && !r.gone {
		return r.place(r.id, element)
	}
	return nil
}

func (r *xmlReader) child(element xml.StartElement) error {
	switch {
	case element.Name.Local == "tag":
		return r.tags.set(attribute(element, "k"), attribute(element, "v"))
	case element.Name.Local == "member" && r.kind == "relation" && len(r.members) <= maxMembers:
		// A member with a bad ref is left out, which makes a restriction a note and harms no other relation.
		if ref, err := identifier(element, "ref"); err == nil {
			r.members = append(r.members, member{attribute(element, "type"), attribute(element, "role"), ref})
		}
	case element.Name.Local == "nd" && r.kind == "way" && !r.gone:
		if attribute(element, "ref") == "" && attribute(element, "lat") != "" {
			return fmt.Errorf(`way %d has points but no node ids, so its junctions are unknown: in Overpass, end with "out geom;"`, r.id)
		}
		ref, err := identifier(element, "ref")
		if err != nil {
			return err
		}
		r.refs = append(r.refs, ref)
		return r.place(ref, element)
	}
	return nil
}

func (r *xmlReader) close() error {
	kind := r.kind
	r.kind = ""
	switch {
	case r.gone:
		r.report.add(deleted, r.id, "")
		if kind == "way" {
			r.dropWay(r.id)
		}
		if kind == "relation" {
			delete(r.restrictions, r.id)
		}
	case kind == "node":
		r.tagNode(r.id, r.tags)
	case kind == "way":
		return r.addWay(r.id, r.refs, r.tags)
	case kind == "relation":
		r.addRelation(r.id, r.members, r.tags)
	}
	return nil
}

// place records where a node is, if the element says.
func (r *xmlReader) place(id int64, element xml.StartElement) error {
	lonText, latText := attribute(element, "lon"), attribute(element, "lat")
	if lonText == "" && latText == "" {
		return nil
	}
	lon, lonErr := strconv.ParseFloat(strings.TrimSpace(lonText), 64)
	lat, latErr := strconv.ParseFloat(strings.TrimSpace(latText), 64)
	if lonErr != nil || latErr != nil {
		return fmt.Errorf("node %d: lon %.40q and lat %.40q must both be numbers", id, lonText, latText)
	}
	return r.addNode(id, lon, lat)
}

func identifier(element xml.StartElement, name string) (int64, error) {
	given := attribute(element, name)
	id, err := strconv.ParseInt(strings.TrimSpace(given), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("<%s>: %s %.40q is not a whole number", element.Name.Local, name, given)
	}
	return id, nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
