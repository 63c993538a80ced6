// Package kml reads the placemarks of KML. Each folder is a layer.
//
// A placemark's properties are its name, its ExtendedData, and the table that ArcGIS writes in its description.
package kml

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/crs"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/dataset"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

const maxDepth = 64

var opening = regexp.MustCompile(`(?s)^\s*((<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)\s*)*<(\w+:)?(kml|Document|Folder|Placemark)[\s>]`)

// ErrOnlyLinks is the error for KML with links and no placemarks. In a KMZ, they may lead to its other files.
var ErrOnlyLinks = errors.New("the KML holds only a link to data elsewhere (NetworkLink), which is not followed: export the data itself")

// Recognise reports whether decoded text is KML.
func Recognise(content []byte) bool { return opening.Match(content[:min(len(content), 8192)]) }

// folder is the placemarks in the folders of one name.
type folder struct {
	name string
	dataset.Collector
	shape dataset.Shape
	size  int64
}

type reader struct {
	// open is the elements that have begun and not ended, and names those of the folders among them.
	open, names []string
	text        []byte
	folders     []*folder
	byName      map[string]*folder
	// mark is the open placemark, if any, and seen counts them.
	mark        *placemark
	seen, links int
}

// Layers reads decoded text.
func Layers(content []byte) ([]dataset.Source, error) {
	r := &reader{names: []string{"placemarks"}, byName: map[string]*folder{}}
	if err := r.read(content); err != nil {
		return nil, err
	}
	if r.links > 0 && r.seen == 0 {
		return nil, ErrOnlyLinks
	}
	var sources []dataset.Source
	for _, f := range r.folders {
		sources = append(sources, dataset.Source{Name: f.name, Shape: f.shape, Size: f.size, Folder: true, Read: func() (*layer.Layer, crs.System, error) {
			l := f.Layer()
			if r.links > 0 {
				l.Warn(fmt.Sprintf("links to other files (NetworkLink) are not followed, so streets may be missing: %d", r.links))
			}
			return l, crs.WGS84, nil
		}})
	}
	return sources, nil
}

func (r *reader) read(content []byte) error {
	tokens := xml.NewDecoder(bytes.NewReader(content))
	tokens.Entity = xml.HTMLEntity
	tokens.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for {
		token, err := tokens.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("the KML is damaged or cut short: %w", err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			err = r.start(t)
		case xml.CharData:
			r.text = append(r.text, t...)
		case xml.EndElement:
			r.open = r.open[:len(r.open)-1]
			err = r.end(t.Name.Local, string(bytes.TrimSpace(r.text)))
			r.text = r.text[:0]
		}
		if err != nil {
			line, _ := tokens.InputPos()
			return text.Errorf(line, "%w", err)
		}
	}
}

func (r *reader) start(e xml.StartElement) error {
	r.open, r.text = append(r.open, e.Name.Local), r.text[:0]
	switch e.Name.Local {
	case "Folder", "Document":
		r.names = append(r.names, r.names[len(r.names)-1])
	case "NetworkLink":
		r.links++
	case "Placemark":
		r.seen++
		r.mark = &placemark{Feature: dataset.NewFeature(r.seen), without: dataset.NoGeometry}
	case "Data", "SimpleData":
		for _, a := range e.Attr {
			if a.Name.Local == "name" && r.mark != nil {
				r.mark.field = a.Value
			}
		}
	}
	if len(r.open) > maxDepth || r.seen > dataset.MaxFeatures {
		return fmt.Errorf("the KML has more than the limit of %d levels or %d placemarks", maxDepth, dataset.MaxFeatures)
	}
	return nil
}

func (r *reader) end(name, content string) error {
	parent := ""
	if len(r.open) > 0 {
		parent = r.open[len(r.open)-1]
	}
	switch {
	case name == "Folder" || name == "Document":
		r.names = r.names[:len(r.names)-1]
	case name == "name" && (parent == "Folder" || parent == "Document"):
		r.names[len(r.names)-1] = cmp.Or(strings.Join(strings.Fields(content), " "), r.names[len(r.names)-1])
	case r.mark == nil:
	case name == "Placemark":
		return r.endPlacemark()
	default:
		return r.mark.set(parent, name, content)
	}
	return nil
}

func (r *reader) endPlacemark() error {
	name, mark := r.names[len(r.names)-1], r.mark
	f := r.byName[name]
	if f == nil {
		f = &folder{name: name, shape: dataset.Points}
		r.byName[name], r.folders = f, append(r.folders, f)
	}
	mark.finish()
	if r.mark = nil; len(mark.Parts) > 0 && !mark.Ring {
		f.shape = dataset.Lines
	} else if len(mark.Parts) > 0 && f.shape == dataset.Points {
		f.shape = dataset.Polygons
	}
	f.size, f.Heights = f.size+1, f.Heights || mark.heights
	return f.Add(mark.Feature, mark.without)
}
