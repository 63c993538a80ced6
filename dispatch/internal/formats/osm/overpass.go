package osm

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

var overpassStart = regexp.MustCompile(`^\s*\{(?:[^\[]*,)?\s*"elements"\s*:\s*\[`)

// isJSON recognises Overpass's JSON by its list of elements, which no other list comes before.
func isJSON(content []byte) bool { return overpassStart.Match(asciiHead(content)) }

// element is a node, way or relation in Overpass's JSON.
type element struct {
	Type string `json:"type"`
	ID   int64  `json:"id"`
	position
	Nodes []int64 `json:"nodes"`
	// Geometry comes with "out geom". A point outside the query's box is null.
	Geometry []position `json:"geometry"`
	Members  []struct {
		Type string `json:"type"`
		Role string `json:"role"`
		Ref  int64  `json:"ref"`
	} `json:"members"`
	Tags map[string]text.Label `json:"tags"`
}

type position struct {
	Lon *float64 `json:"lon"`
	Lat *float64 `json:"lat"`
}

// maxElement bounds one element, which costs many times its bytes. The largest relations are half of this.
const maxElement = 16 << 20

// readJSON decodes one element at a time, so that a large file takes no more memory than its XML would.
func (e *extract) readJSON(content []byte) (err error) {
	if content, e.report.notes, err = text.Decode(content); err != nil {
		return err
	}
	if err := text.CheckDepth(content); err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(content))
	err = e.readAnswer(decoder)
	if _, syntax := errors.AsType[*json.SyntaxError](err); syntax || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = fmt.Errorf("the JSON is damaged or cut short: %w", err)
	}
	if err != nil {
		return text.Errorf(text.LineAt(content, decoder.InputOffset()), "%w", err)
	}
	return nil
}

func (e *extract) readAnswer(decoder *json.Decoder) error {
	if _, err := decoder.Token(); err != nil {
		return err
	}
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return err
		}
		var other json.RawMessage
		if key == "elements" {
			err = e.readElements(decoder)
		} else if err = decoder.Decode(&other); key == "remark" && bytes.Contains(other, []byte("error")) {
			// Overpass ends a partial answer as if it were whole, and says so only here.
			return fmt.Errorf("the export is incomplete, so download it again: it says %.200q", bytes.Trim(other, `"`))
		}
		if err != nil {
			return err
		}
	}
	if _, err := decoder.Token(); err != nil {
		return err
	}
	if decoder.More() {
		return errors.New("more follows the end of the JSON: ask Overpass for everything in one query")
	}
	return nil
}

func (e *extract) readElements(decoder *json.Decoder) error {
	if open, err := decoder.Token(); err != nil || open != json.Delim('[') {
		return errors.Join(err, errors.New("elements must be a list"))
	}
	t := tags{}
	var raw json.RawMessage
	for decoder.More() {
		if err := decoder.Decode(&raw); err != nil {
			return err
		}
		if len(raw) > maxElement {
			return fmt.Errorf("an element is longer than the limit of %d MiB", maxElement>>20)
		}
		var el element
		err := json.Unmarshal(raw, &el)
		if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			return fmt.Errorf("an element's %s cannot be a JSON %.40s", strings.TrimPrefix(wrong.Field, "position."), wrong.Value)
		}
		t.reset()
		for key, value := range el.Tags {
			if err == nil {
				err = t.set(key, string(value))
			}
		}
		if err == nil {
			err = e.addElement(&el, t)
		}
		if err != nil {
			return err
		}
	}
	_, err := decoder.Token()
	return err
}

func (e *extract) addElement(el *element, t tags) error {
	switch strings.ToLower(strings.TrimSpace(el.Type)) {
	case "node":
		e.tagNode(el.ID, t)
		return e.placeAt(el.ID, el.position)
	case "way":
		if len(el.Nodes) == 0 && t.value("highway") != "" || len(el.Geometry) > 0 && len(el.Geometry) != len(el.Nodes) {
			return fmt.Errorf(`way %d lacks its node ids, so its junctions are unknown: in Overpass, end with "out geom;"`, el.ID)
		}
		for i, p := range el.Geometry {
			if err := e.placeAt(el.Nodes[i], p); err != nil {
				return err
			}
		}
		return e.addWay(el.ID, el.Nodes, t)
	case "relation":
		var members []member
		for _, m := range el.Members[:min(len(el.Members), maxMembers+1)] {
			members = append(members, member{m.Type, m.Role, m.Ref})
		}
		e.addRelation(el.ID, members, t)
	default: // Overpass also lists areas and counts, which have no place of their own
		if el.Lat != nil || el.Nodes != nil {
			return fmt.Errorf("element %d has the type %.40q, which is not node, way or relation", el.ID, el.Type)
		}
	}
	return nil
}

func (e *extract) placeAt(id int64, p position) error {
	switch {
	case p.Lon == nil && p.Lat == nil:
		return nil
	case p.Lon == nil || p.Lat == nil:
		return fmt.Errorf("node %d: lon and lat must both be numbers", id)
	}
	return e.addNode(id, *p.Lon, *p.Lat)
}
