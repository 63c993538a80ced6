// Package esri reads Esri JSON: a feature set, as an ArcGIS query or "Features To JSON" writes it,
// or several of them under "layers".
package esri

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/crs"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/dataset"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

var (
	marker = regexp.MustCompile(`"geometryType"\s*:\s*"esriGeometry|"geometry"\s*:\s*\{\s*"(paths|curvePaths|spatialReference)"`)
	// GeoJSON from ArcGIS may quote the same words in its metadata.
	geoJSON = regexp.MustCompile(`"type"\s*:\s*"Feature(Collection)?"`)
)

// Recognise reports whether decoded text is Esri JSON.
func Recognise(content []byte) bool {
	start := content[:min(len(content), 256<<10)]
	return text.IsJSON(start) && marker.Match(start) && !geoJSON.Match(start)
}

type featureSet struct {
	GeometryType     string           `json:"geometryType"`
	SpatialReference spatialReference `json:"spatialReference"`
	HasZ             bool             `json:"hasZ"`
	CutShort         bool             `json:"exceededTransferLimit"`
	Transform        *struct{}        `json:"transform"`
	Features         []struct {
		Attributes map[string]json.RawMessage `json:"attributes"`
		Geometry   geometry                   `json:"geometry"`
	} `json:"features"`
}

type spatialReference struct {
	WKID       text.Label `json:"wkid"`
	LatestWKID text.Label `json:"latestWkid"`
	WKT        string     `json:"wkt"`
}

// Layers reads decoded text.
func Layers(content []byte) ([]dataset.Source, error) {
	var file struct {
		featureSet
		Layers []struct {
			featureSet
			Inner      *featureSet `json:"featureSet"`
			Definition struct {
				Name string `json:"name"`
			} `json:"layerDefinition"`
		} `json:"layers"`
	}
	if err := text.Unmarshal(text.MendJSON(content), &file); err != nil {
		return nil, err
	}
	if len(file.Layers) == 0 {
		if file.Features == nil {
			return nil, errors.New("the Esri JSON describes a layer but has no features: download its address with /query?where=1%3D1&outFields=*&f=json added")
		}
		return []dataset.Source{file.source("features")}, nil
	}
	var sources []dataset.Source
	for i := range file.Layers {
		l := &file.Layers[i]
		set := cmp.Or(l.Inner, &l.featureSet)
		set.SpatialReference = cmp.Or(set.SpatialReference, file.SpatialReference)
		sources = append(sources, set.source(cmp.Or(l.Definition.Name, strconv.Itoa(i))))
	}
	return sources, nil
}

func (s *featureSet) source(name string) dataset.Source {
	shape := dataset.Lines
	switch s.GeometryType {
	case "esriGeometryPolygon":
		shape = dataset.Polygons
	case "esriGeometryPoint", "esriGeometryMultipoint":
		shape = dataset.Points
	}
	return dataset.Source{Name: name, Shape: shape, Size: int64(len(s.Features)), Read: s.read}
}

func (s *featureSet) read() (*layer.Layer, crs.System, error) {
	if s.Transform != nil {
		return nil, crs.System{}, errors.New("the coordinates are rounded for drawing (quantized): query again without quantizationParameters")
	}
	c, reference := dataset.Collector{Heights: s.HasZ}, s.SpatialReference
	for i, feature := range s.Features {
		f := dataset.NewFeature(i + 1)
		for name, raw := range feature.Attributes {
			setAttribute(f, name, raw)
		}
		own := feature.Geometry.SpatialReference
		if reference = cmp.Or(reference, own); own != (spatialReference{}) && own.code() != reference.code() && own.WKID != reference.WKID {
			return nil, crs.System{}, fmt.Errorf("%s has another spatialReference than the rest: export the layer in one", f)
		}
		if err := feature.Geometry.read(f, &c.Skipped); err != nil {
			return nil, crs.System{}, fmt.Errorf("%s: %w", f, err)
		}
		if err := c.Add(f, dataset.NoGeometry); err != nil {
			return nil, crs.System{}, err
		}
	}
	l := c.Layer()
	if s.CutShort {
		l.Warn("the server cut this export short (exceededTransferLimit): streets may be missing")
	}
	if code, _ := strconv.Atoi(string(reference.code())); code > 0 {
		return l, crs.Code(code), nil
	}
	return l, crs.Named(reference.WKT), nil
}

func (r spatialReference) code() text.Label { return cmp.Or(r.LatestWKID, r.WKID) }

func setAttribute(f *layer.Feature, name string, raw json.RawMessage) {
	var s string
	if json.Unmarshal(raw, &s) == nil { // null too
		dataset.SetText(f, name, s)
	} else {
		dataset.SetNumber(f, name, string(raw))
	}
}
