// Package lines makes a network of lines with properties, whatever file they come from.
package lines

import (
	"encoding/json"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/geojson"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
)

// Build makes the streets of a layer, whose points it may change.
func Build(l *layer.Layer, opts draft.Options) (*draft.Draft, error) {
	type geometry struct {
		Type        string              `json:"type"`
		Coordinates [][]contracts.Point `json:"coordinates"`
	}
	type feature struct {
		ID         string            `json:"id"`
		Properties map[string]string `json:"properties"`
		Geometry   geometry          `json:"geometry"`
	}
	if opts.Coordinates == "" {
		if opts.Coordinates = l.Coordinates; l.MetresPerUnit > 0.3 && l.MetresPerUnit < 0.31 {
			opts.Coordinates = "feet"
		}
	}
	features := []feature{}
	for _, f := range l.Features {
		properties := map[string]string{}
		for name, v := range f.Properties {
			properties[name] = v.Text
		}
		if !f.Ring {
			features = append(features, feature{f.ID, properties, geometry{"MultiLineString", f.Parts}})
		}
	}
	content, err := json.Marshal(features)
	if err != nil {
		return nil, err
	}
	d, err := geojson.Parse(content, opts)
	if err != nil {
		return nil, err
	}
	d.Guessed, d.Skipped = slices.Concat(l.Guessed, d.Guessed), slices.Concat(l.Skipped, d.Skipped)
	return d, nil
}
