package contracts

import (
	"cmp"
	"fmt"
)

// PolicyFormat marks a policy document and its version.
const PolicyFormat = "arcfleet.policy/1"

// Collaboration selects the paper's collaborative rules.
type Collaboration string

// The kinds of collaboration. Absent means CollaborateBoth.
const (
	CollaborateBoth    Collaboration = "both"
	CollaborateFailure Collaboration = "failure"
	CollaborateRefill  Collaboration = "refill"
	CollaborateNone    Collaboration = "none"
)

// Estimate selects how the remaining demand of a part-served task is judged.
type Estimate string

// The estimates. Absent means EstimateTruncated.
const (
	EstimateTruncated Estimate = "truncated"
	EstimateActual    Estimate = "actual"
)

// Options are the switches of the solution construction procedure.
type Options struct {
	Collaboration Collaboration `json:"collaboration,omitempty"`
	Estimate      Estimate      `json:"estimate,omitempty"`
	// Nearest limits a decision to about this many nearest candidates. 0 sets no limit
	// on a small network, and 24 on a large one.
	Nearest int `json:"nearest,omitempty"`
	// StartAfield adds a sample of the whole network to the limited candidates of a full
	// vehicle, so that a rule can begin a trip far out. Only such a vehicle sees CFR1 and RQ1.
	StartAfield bool `json:"start_afield,omitempty"`
	// DirectOnly leaves out candidates whose way leads through a free refill site.
	DirectOnly bool `json:"direct_only,omitempty"`
	// OnTheWay has a vehicle also serve streets of lower priority that it drives along anyway, if it has the load to spare.
	OnTheWay bool `json:"on_the_way,omitempty"`
}

// Validate returns a *FieldError for an unknown value.
func (o Options) Validate() error {
	switch o.Collaboration {
	case "", CollaborateBoth, CollaborateFailure, CollaborateRefill, CollaborateNone:
	default:
		return Invalid("collaboration", fmt.Sprintf("%.80q is not one of both, failure, refill, none", o.Collaboration))
	}
	if o.Estimate != "" && o.Estimate != EstimateTruncated && o.Estimate != EstimateActual {
		return Invalid("estimate", fmt.Sprintf("%.80q is neither truncated nor actual", o.Estimate))
	}
	return checkAmount("nearest", float64(o.Nearest))
}

// Policy is a routing policy: a priority rule, the options that it was made for,
// and where it came from.
type Policy struct {
	Format string `json:"format"`
	// Rule is a priority expression in infix or Lisp form. The lowest value wins.
	Rule    string  `json:"rule"`
	Options Options `json:"options"`
	// Lookahead, if present, makes it a planner. The rule then seeds the plan, and decides
	// where the planner cannot.
	Lookahead *Lookahead `json:"lookahead,omitempty"`
	Training  *Training  `json:"training,omitempty"`
}

// Validate checks all but the rule's syntax, and returns a *FieldError.
func (p *Policy) Validate() error {
	return cmp.Or(checkFormat(p.Format, PolicyFormat), require("rule", p.Rule != ""), p.Options.Validate(), p.Lookahead.validate())
}
