package kml

import (
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/dataset"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

type placemark struct {
	*layer.Feature
	name, description string
	// field names the open Data element.
	field   string
	rings   [][]contracts.Point
	heights bool
	// without is what to count it as if it has no lines.
	without string
}

func (m *placemark) set(parent, name, content string) error {
	switch {
	case parent == "Placemark" && name == "name":
		m.name = content
	case parent == "Placemark" && name == "description":
		m.description = content
	case name == "SimpleData" || parent == "Data" && name == "value":
		dataset.SetText(m.Feature, m.field, content)
	case name == "Point":
		m.without = dataset.NotStreets
	case name == "Track":
		m.without = "recorded tracks, which are not streets"
	case name == "coordinates" && parent == "LineString":
		return m.addLine(&m.Parts, content)
	case name == "coordinates" && parent == "LinearRing":
		return m.addLine(&m.rings, content)
	}
	return nil
}

// Google Earth accepts spaces around the commas of a position, so files have them.
var spacedComma = regexp.MustCompile(`\s+,\s*|,\s+`)

func (m *placemark) addLine(into *[][]contracts.Point, coordinates string) error {
	var line []contracts.Point
	for position := range strings.FieldsSeq(spacedComma.ReplaceAllString(coordinates, ",")) {
		var xyz [3]float64
		numbers := strings.SplitN(strings.TrimSuffix(position, ","), ",", len(xyz))
		for i, number := range numbers {
			var err error
			if xyz[i], err = strconv.ParseFloat(number, 64); err != nil || len(numbers) < 2 {
				return fmt.Errorf("%.60q is not a position, such as -1.27,50.75", position)
			}
		}
		line, m.heights = append(line, contracts.Point{xyz[0], xyz[1]}), m.heights || xyz[2] != 0
	}
	if len(line) > 0 {
		*into = append(*into, line)
	}
	return nil
}

// fieldRow is a row of two cells in an HTML table.
var fieldRow = regexp.MustCompile(`(?i)<tr[^>]*>\s*<t[dh][^>]*>(?:<b>)?([^<]+)(?:</b>)?</t[dh]>\s*<td[^>]*>([^<]*)</td>\s*</tr>`)

func (m *placemark) finish() {
	if len(m.Parts) == 0 {
		m.Parts, m.Ring = m.rings, true
	}
	for _, row := range fieldRow.FindAllStringSubmatch(m.description, -1) {
		name, content := strings.TrimSpace(html.UnescapeString(row[1])), html.UnescapeString(row[2])
		if _, given := m.Properties[name]; !given && content != "<Null>" {
			dataset.SetText(m.Feature, name, content)
		}
	}
	// An export labels a placemark with any field, so a field of street names is the better name.
	for name := range m.Properties {
		if value.Role(name) == "name" {
			return
		}
	}
	dataset.SetText(m.Feature, "name", m.name)
}
