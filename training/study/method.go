package study

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/training"
)

// method makes a policy or plan and tests it. It notes its curve and policy in the result.
type method struct {
	name string
	// paper marks the methods of the paper, which a study runs by default.
	paper bool
	run   runner
}

type runner func(ctx context.Context, g *roads.Graph, r *result) (simulator.Summary, error)

// methods is in the order of a report, whose first method the others are compared with.
// A name is part of a stored run's file name, so it has no underscore.
func methods() []method {
	paper := func(*roads.Graph) contracts.TrainingParameters { return training.Paper() }
	list := []method{
		{"gphhc", true, evolved(paper, contracts.Options{})},
		{"gphhc-actual", true, evolved(paper, contracts.Options{Estimate: contracts.EstimateActual})},
		{"gphhc-failure", true, evolved(paper, contracts.Options{Collaboration: contracts.CollaborateFailure})},
		{"gphhc-refill", true, evolved(paper, contracts.Options{Collaboration: contracts.CollaborateRefill})},
		{"gphh", true, evolved(paper, contracts.Options{Collaboration: contracts.CollaborateNone})},
		{"edasls", true, edaslsMethod},
		{"trained", false, evolved(training.Default, contracts.Options{})},
	}
	for _, name := range policy.Builtins() {
		pathScanning := strings.HasPrefix(name, "ps")
		list = append(list, method{name, pathScanning, builtin(name, "")})
		if pathScanning {
			list = append(list, method{name + "-alone", true, builtin(name, contracts.CollaborateNone)})
		}
	}
	return append(list, method{"lookahead-trained", false, lookaheadTrained})
}

// Methods is the name of every method.
func Methods() (names []string) {
	for _, m := range methods() {
		names = append(names, m.name)
	}
	return names
}

func paperMethods() (names []string) {
	for _, m := range methods() {
		if m.paper {
			names = append(names, m.name)
		}
	}
	return names
}

func findMethod(name string) (method, bool) {
	list := methods()
	if i := slices.IndexFunc(list, func(m method) bool { return m.name == name }); i >= 0 {
		return list[i], true
	}
	return method{}, false
}

func prepare(g *roads.Graph, doc *contracts.Policy) (simulator.Setup, func() dispatch.Policy, error) {
	newPolicy, err := policy.Compile(doc, g)
	return simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 0), Options: wire.Options(doc.Options)}, newPolicy, err
}

func evaluate(ctx context.Context, g *roads.Graph, doc *contracts.Policy, trial simulator.Trial) (simulator.Summary, error) {
	setup, newPolicy, err := prepare(g, doc)
	if err != nil {
		return simulator.Summary{}, err
	}
	return simulator.Evaluate(ctx, setup, newPolicy, trial)
}

func builtin(name string, collaboration contracts.Collaboration) runner {
	return func(ctx context.Context, g *roads.Graph, r *result) (simulator.Summary, error) {
		r.Policy, _ = policy.Builtin(name)
		r.Policy.Options.Collaboration = cmp.Or(collaboration, r.Policy.Options.Collaboration)
		return evaluate(ctx, g, r.Policy, r.trial(r.Samples))
	}
}

// lookaheadTrained trains and tests a planner. It records no convergence curve, because the
// generations evolve only the rule, and the test uses the whole planner.
func lookaheadTrained(ctx context.Context, g *roads.Graph, r *result) (simulator.Summary, error) {
	doc, err := training.Train(ctx, training.Config{
		Graph: g, Parameters: r.adjust(training.Default(g)), Lookahead: &contracts.Lookahead{}, Seed: r.Seed, Workers: 1,
	})
	if err != nil {
		return simulator.Summary{}, err
	}
	doc.Training, r.Policy = nil, doc
	return evaluate(ctx, g, r.Policy, r.trial(r.Samples))
}

// adjust overrides a method's parameters with the study's generations and population.
func (k key) adjust(p contracts.TrainingParameters) contracts.TrainingParameters {
	p.Generations, p.Population = cmp.Or(k.Generations, p.Generations), cmp.Or(k.Population, p.Population)
	p.TestSamples = 1 // the study has its own test, and no use for the baselines
	return p
}

// evolved is genetic programming.
func evolved(parameters func(*roads.Graph) contracts.TrainingParameters, options contracts.Options) runner {
	return func(ctx context.Context, g *roads.Graph, r *result) (simulator.Summary, error) {
		var best []string
		doc, err := training.Train(ctx, training.Config{
			Graph: g, Options: options, Parameters: r.adjust(parameters(g)), Seed: r.Seed, Workers: 1,
			Progress: func(p training.Progress) { best = append(best, p.Rule.String()) },
		})
		if err != nil {
			return simulator.Summary{}, err
		}
		// The trainer fills in default options, so they are read from the finished document.
		for _, rule := range best {
			summary, err := evaluate(ctx, g, &contracts.Policy{Rule: rule, Options: doc.Options}, r.trial(curveSamples))
			if err != nil {
				return simulator.Summary{}, err
			}
			r.Curve = append(r.Curve, summary.MeanCost)
		}
		doc.Training, r.Policy = nil, doc
		return evaluate(ctx, g, r.Policy, r.trial(r.Samples))
	}
}
