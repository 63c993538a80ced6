package esri

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/dataset"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
)

type geometry struct {
	Paths            [][]json.RawMessage `json:"paths"`
	CurvePaths       [][]json.RawMessage `json:"curvePaths"`
	Rings            [][]json.RawMessage `json:"rings"`
	CurveRings       [][]json.RawMessage `json:"curveRings"`
	SpatialReference spatialReference    `json:"spatialReference"`
}

func (g geometry) read(f *layer.Feature, skipped *layer.Tally) error {
	paths := slices.Concat(g.Paths, g.CurvePaths)
	if len(paths) == 0 {
		paths, f.Ring = slices.Concat(g.Rings, g.CurveRings), true
	}
	points := 0
	for _, path := range paths {
		var line []contracts.Point
		for _, step := range path {
			var curve struct {
				Circle  []json.RawMessage `json:"c"`
				Ellipse []json.RawMessage `json:"a"`
				Bezier  []json.RawMessage `json:"b"`
			}
			// Each kind of curve gives its end first.
			if step[0] == '{' && len(line) > 0 && json.Unmarshal(step, &curve) == nil {
				if about := slices.Concat(curve.Circle, curve.Ellipse, curve.Bezier); len(about) > 0 {
					step = about[0]
				}
			}
			end, ok := position(step)
			if !ok {
				return fmt.Errorf("%.40q is not a position, such as [x, y]", step)
			}
			if len(curve.Circle) == 2 {
				if via, ok := position(curve.Circle[1]); ok && points+len(line) < dataset.MaxPoints {
					line = dataset.AppendArc(line, via, end)
					continue
				}
			}
			if line = append(line, end); curve.Circle != nil || curve.Ellipse != nil || curve.Bezier != nil {
				skipped.Add("the bends of elliptic and Bézier curves, which are read as straight", f)
			}
		}
		f.Parts, points = append(f.Parts, line), points+len(line)
	}
	return nil
}

func position(raw json.RawMessage) (contracts.Point, bool) {
	var xy [2]json.Number // a height or a measure may follow
	err := json.Unmarshal(raw, &xy)
	x, errX := xy[0].Float64()
	y, errY := xy[1].Float64()
	return contracts.Point{x, y}, cmp.Or(err, errX, errY) == nil
}
