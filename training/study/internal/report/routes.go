package report

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	vgdraw "gonum.org/v1/plot/vg/draw"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// shift is one sample, played with collaboration and without.
type shift struct {
	Title   string
	Problem error
	Sides   []picture
}

// drawShift takes the smallest instance that has a policy, as it is the easiest to read.
func drawShift(s Study, instances []*Instance) (shift, bool) {
	instances = slices.SortedStableFunc(slices.Values(instances), func(a, b *Instance) int { return cmp.Compare(a.Tasks, b.Tasks) })
	pairs := slices.Clone(collaborationPairs[:1])
	for _, method := range s.Methods {
		pairs = append(pairs, struct{ with, without string }{method, method})
	}
	for _, pair := range pairs {
		for _, in := range instancesWith(instances, pair.with, pair.without) {
			if in.Runs[pair.with][0].Policy != nil && in.Runs[pair.without][0].Policy != nil {
				return drawPair(s, in, pair.with, pair.without), true
			}
		}
	}
	return shift{}, false
}

func drawPair(s Study, in *Instance, with, without string) shift {
	seed := in.Runs[with][0].Seed
	sample := firstSplit(s, in, with)
	result := shift{Title: fmt.Sprintf("%s, seed %d, sample %d", in.Name, seed, sample+1)}
	at, computed := place(in.Graph)
	if computed {
		result.Title += " (a computed layout, not to scale)"
	}
	for _, side := range []struct {
		title, method string
		collaboration contracts.Collaboration
	}{{"With", with, contracts.CollaborateBoth}, {"Without", without, contracts.CollaborateNone}} {
		doc := *in.Runs[side.method][0].Policy
		doc.Options.Collaboration = side.collaboration
		solution, err := s.Play(in.Graph, doc, seed, sample)
		if err != nil {
			return shift{Title: result.Title, Problem: err}
		}
		p := drawRoutes(in.Graph, at, solution)
		p.Title = fmt.Sprintf("%s collaboration (%s): cost %.1f, makespan %.1f", side.title, side.method, solution.Cost, solution.Makespan)
		result.Sides = append(result.Sides, p)
	}
	return result
}

// firstSplit finds an early sample in which vehicles share a street, so that the drawing shows
// collaboration. It ignores costs, so the choice does not favour either method.
func firstSplit(s Study, in *Instance, method string) uint64 {
	run := in.Runs[method][0]
	doc := *run.Policy
	doc.Options.Collaboration = contracts.CollaborateBoth
	for sample := range uint64(min(s.Samples, 20)) {
		solution, err := s.Play(in.Graph, doc, run.Seed, sample)
		if err != nil {
			return sample // drawing it shows the error
		}
		passes := passesByStreet(solution)
		if slices.ContainsFunc(in.Graph.Network().Edges, func(e contracts.Edge) bool { return isSplit(e, passes[e.ID]) }) {
			return sample
		}
	}
	return 0
}

func isSplit(e contracts.Edge, passes []pass) bool {
	servers := 0
	for _, p := range passes {
		if p.served {
			servers++
		}
	}
	return servers > 1 && !e.BothSides
}

// pass is what one vehicle did on one street.
type pass struct {
	vehicle int
	served  bool
}

func passesByStreet(solution *contracts.Solution) map[string][]pass {
	passes := map[string][]pass{}
	for v, route := range solution.Routes {
		for i, id := range route.Edges {
			if list := passes[id]; len(list) == 0 || list[len(list)-1].vehicle != v {
				passes[id] = append(list, pass{vehicle: v})
			}
			last := &passes[id][len(passes[id])-1]
			last.served = last.served || route.Fractions[i] > 0
		}
	}
	return passes
}

func xy(v r2.Vec) plotter.XY { return plotter.XY{X: v.X, Y: v.Y} }

func drawRoutes(g *roads.Graph, at []r2.Vec, solution *contracts.Solution) picture {
	const width = 430
	junctions := make(plotter.XYs, len(at))
	for i, v := range at {
		junctions[i] = xy(v)
	}
	left, right, bottom, top := plotter.XYRange(junctions)
	// Half the frame, which has one scale both ways.
	halfWidth := 0.54 * cmp.Or(max(right-left, (top-bottom)/0.85), 1)
	halfHeight := max(0.54*(top-bottom), halfWidth/4)
	pen := min(max(24/vg.Length(len(at))+1.6-vg.Length(len(at))/1000, 0.8), 2.6)
	lane := float64(pen) * 1.15 * 2 * halfWidth / width

	p := picture{plot: plot.New(), width: width, height: vg.Length(width * halfHeight / halfWidth)}
	p.plot.HideAxes()
	passes := passesByStreet(solution)
	var split plotter.XYs
	for e := range roads.Edge(g.Edges()) {
		from, to := at[g.From(e.Arc(false))], at[g.To(e.Arc(false))]
		if from == to {
			to = r2.Add(to, r2.Vec{X: 4 * lane, Y: 4 * lane}) // a street that starts and ends at one junction is drawn as a short line
		}
		list, along := passes[g.EdgeID(e)], r2.Unit(r2.Sub(to, from))
		if len(list) == 0 {
			p.plot.Add(line(plotter.XYs{xy(from), xy(to)}, color.Gray{Y: 205}, 0.6))
		}
		for i, pass := range list {
			aside := r2.Scale((float64(i)-float64(len(list)-1)/2)*lane*min(1, 6/float64(len(list))), r2.Vec{X: -along.Y, Y: along.X})
			ends := plotter.XYs{xy(r2.Add(from, aside)), xy(r2.Add(to, aside))}
			if pass.served {
				p.plot.Add(line(ends, colour(pass.vehicle), pen))
			} else {
				p.plot.Add(line(ends, colour(pass.vehicle), pen/2.5, 2.5, 2))
			}
		}
		if isSplit(g.Network().Edges[e], list) {
			split = append(split, xy(r2.Scale(0.5, r2.Add(from, to))))
		}
	}
	p.plot.Add(
		dots(junctions, color.Gray{Y: 70}, pen*0.9, vgdraw.CircleGlyph{}),
		dots(split, color.Black, 7, vgdraw.RingGlyph{}),
		dots(plotter.XYs{junctions[g.Depot()]}, color.Black, 6, vgdraw.BoxGlyph{}),
	)
	p.plot.X.Min, p.plot.X.Max = (left+right)/2-halfWidth, (left+right)/2+halfWidth
	p.plot.Y.Min, p.plot.Y.Max = (bottom+top)/2-halfHeight, (bottom+top)/2+halfHeight
	for v, route := range solution.Routes {
		p.addLegend(colour(v), "━", fmt.Sprintf("%s: %.1f", route.Vehicle, route.Cost))
	}
	return p
}
