package report

import (
	"fmt"
	"html/template"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	vgdraw "gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// picture is a chart. Names from users go only in its title and legend, which the page escapes, and
// never in the plot, whose SVG is inserted as it is.
type picture struct {
	Title string
	Key   []legendEntry

	plot          *plot.Plot
	width, height vg.Length
}

type legendEntry struct{ Colour, Mark, Label string }

// SVG draws the picture.
func (p picture) SVG() (template.HTML, error) {
	canvas := vgsvg.New(p.width, p.height)
	p.plot.Draw(vgdraw.Crop(vgdraw.New(canvas), 2, -8, 2, -6))
	var out strings.Builder
	if _, err := canvas.WriteTo(&out); err != nil {
		return "", err
	}
	_, svg, _ := strings.Cut(out.String(), "<svg")
	return template.HTML(`<svg role="img" aria-label="` + template.HTMLEscapeString(p.Title) + `"` + svg), nil
}

func (p *picture) addLegend(c color.RGBA, mark, label string) {
	p.Key = append(p.Key, legendEntry{fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B), mark, label})
}

// colour begins with Okabe and Ito's palette, which the colour-blind can tell apart.
func colour(i int) color.RGBA {
	palette := []uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x332288, 0x882255, 0x999933, 0x444444}
	rgb := palette[i%len(palette)]
	return color.RGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: 255}
}

var lightGrey = color.Gray{Y: 225}

func chart(title, x, y string, width vg.Length) picture {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = x, y
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font.Variant, axis.Label.TextStyle.Font.Size = "Sans", 10
		axis.Tick.Label.Font.Variant, axis.Tick.Label.Font.Size = "Sans", 9
		axis.Tick.Marker = plot.TickerFunc(roundTicks)
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = lightGrey, lightGrey
	p.Add(grid)
	return picture{Title: title, plot: p, width: width, height: width * 0.65}
}

// roundTicks steps by 1, 2 or 5 times a power of ten.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	rough := max((high-low)/7, math.Abs(high)*1e-9, 1e-9)
	step := math.Pow(10, math.Ceil(math.Log10(rough)))
	if step/5 >= rough {
		step /= 5
	} else if step/2 >= rough {
		step /= 2
	}
	digits := max(0, int(math.Ceil(-math.Log10(step)-1e-9)))
	for i := int64(math.Ceil(low / step)); float64(i)*step <= high; i++ {
		ticks = append(ticks, plot.Tick{Value: float64(i) * step, Label: strconv.FormatFloat(float64(i)*step, 'f', digits, 64)})
	}
	return ticks
}

func line(points plotter.XYs, c color.Color, width vg.Length, dashes ...vg.Length) *plotter.Line {
	return &plotter.Line{XYs: points, LineStyle: vgdraw.LineStyle{Color: c, Width: width, Dashes: dashes}}
}

func dots(points plotter.XYs, c color.Color, radius vg.Length, shape vgdraw.GlyphDrawer) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: vgdraw.GlyphStyle{Color: c, Radius: radius, Shape: shape}}
}

// convergence plots cost against the percentage of the search done, because methods differ in their
// number of generations.
func convergence(name string, instances []*Instance, methods []string) (picture, bool) {
	const steps = 50
	curves := func(in *Instance, method string) []Run {
		return slices.DeleteFunc(slices.Clone(in.Runs[method]), func(r Run) bool { return len(r.Curve) == 0 })
	}
	searching := slices.DeleteFunc(slices.Clone(methods), func(m string) bool {
		return !slices.ContainsFunc(instances, func(in *Instance) bool { return len(curves(in, m)) > 0 })
	})
	shared := slices.DeleteFunc(slices.Clone(instances), func(in *Instance) bool {
		return slices.ContainsFunc(searching, func(m string) bool { return len(curves(in, m)) == 0 })
	})
	if len(instances) > 1 {
		name += fmt.Sprintf(", %d of %d instances", len(shared), len(instances))
	}
	if len(searching) == 0 || len(shared) == 0 {
		return picture{}, false
	}
	p := chart(name, "generations done (%)", "test cost", 290)
	for _, method := range searching {
		points := make(plotter.XYs, steps+1)
		for i := range points {
			points[i] = plotter.XY{X: float64(100 * i / steps), Y: meanOf(shared, func(in *Instance) float64 {
				return meanOf(curves(in, method), func(r Run) float64 { return r.Curve[i*(len(r.Curve)-1)/steps] })
			})}
		}
		c := colour(slices.Index(methods, method))
		p.plot.Add(line(points, c, 1.4))
		p.addLegend(c, "━", method)
	}
	p.padAxes()
	return p, true
}

// collaborationPairs lists the methods that differ only in collaboration, the most informative pair
// first.
var collaborationPairs = []struct{ with, without string }{
	{"gphhc", "gphh"}, {"ps5", "ps5-alone"}, {"ps1", "ps1-alone"}, {"ps2", "ps2-alone"}, {"ps3", "ps3-alone"}, {"ps4", "ps4-alone"},
}

func gains(sets []set) []picture {
	for _, t := range collaborationPairs {
		if slices.ContainsFunc(sets, func(s set) bool { return len(instancesWith(s.instances, t.with, t.without)) > 0 }) {
			return []picture{
				gain(sets, t.with, t.without, "tasks", func(in *Instance) int { return in.Tasks }),
				gain(sets, t.with, t.without, "vehicles", func(in *Instance) int { return in.Vehicles }),
			}
		}
	}
	return nil
}

func gain(sets []set, with, without, axis string, size func(*Instance) int) picture {
	p := chart(fmt.Sprintf("%s over %s, against %s", with, without, axis), axis, "cost saved (%)", 430)
	for i, set := range sets {
		var ours, theirs plotter.XYs
		for _, in := range instancesWith(set.instances, with, without) {
			x, one := float64(size(in)), []*Instance{in}
			if extra := percentAbove(meanCost(one, with), new(meanCost(one, without))); extra != nil {
				ours = append(ours, plotter.XY{X: x, Y: -*extra})
			}
			if in.published == nil {
				continue
			}
			if extra := percentAbove(in.published.methods[with].mean, new(in.published.methods[without].mean)); extra != nil {
				theirs = append(theirs, plotter.XY{X: x, Y: -*extra})
			}
		}
		if len(ours) > 0 {
			p.plot.Add(dots(ours, colour(i), 2.6, vgdraw.CircleGlyph{}))
			p.addLegend(colour(i), "●", set.name)
		}
		if len(theirs) > 0 {
			p.plot.Add(dots(theirs, colour(i), 3, vgdraw.RingGlyph{}))
			p.addLegend(colour(i), "○", set.name+", published")
		}
	}
	p.plot.Add(line(plotter.XYs{{}, {X: max(p.plot.X.Max*1.04, 5)}}, color.Gray{Y: 110}, 0.7))
	p.padAxes()
	return p
}

// padAxes keeps the highest and lowest points off the frame.
func (p *picture) padAxes() {
	y := &p.plot.Y
	margin := (y.Max - y.Min) / 16
	y.Min, y.Max = y.Min-margin, y.Max+margin
}
