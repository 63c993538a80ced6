package replay

import (
	"cmp"
	"context"
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/trace"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/whatif"
)

// Outcome is a day in the dispatcher's books.
type Outcome struct {
	Cost          float64 `json:"cost"`
	Makespan      float64 `json:"makespan"`
	RouteFailures int     `json:"route_failures"`
	// Unserved is the number of tasks left undone, which cost nothing.
	Unserved int `json:"unserved"`
}

// Range is the lowest and highest cost on the rebuilt day, and on some Variants of it that fit
// the journal too. One decision that goes another way changes all that follow.
type Range struct {
	Low      float64 `json:"low"`
	High     float64 `json:"high"`
	Variants int     `json:"variants"`
}

// Answer is what a policy would have cost on a recorded day.
type Answer struct {
	Outcome
	// Range is how far the cost moves with what the journal does not tell.
	Range Range  `json:"range"`
	Shift string `json:"shift"`
	// RecordedPolicies are the one that opened the shift, then each switch.
	RecordedPolicies []string `json:"recorded_policies"`
	Recorded         Outcome  `json:"recorded"`
	// Control is the recorded policies on the rebuilt day. It is the fair comparison, and its
	// distance from Recorded shows how true the rebuilt day is.
	Control     Outcome      `json:"control"`
	Assumptions []Assumption `json:"assumptions"`
}

// WhatIf rebuilds the day from the journal, and has a policy dispatch all of it.
func (r *Recording) WhatIf(ctx context.Context, p *contracts.Policy) (*Answer, error) {
	world, err := whatif.Rebuild(r.day)
	if err != nil {
		return nil, fmt.Errorf("cannot rebuild the day: %w", err)
	}
	asked, err := world.Compile(trace.Policy{PolicyVersion: contracts.PolicyVersion{Document: *p}})
	if err != nil {
		return nil, err
	}
	own, err := world.Compile(r.day.Policies...)
	if err != nil {
		return nil, fmt.Errorf("the recorded policy: %w", err)
	}
	run, errRun := world.Play(ctx, asked)
	control, errControl := world.Play(ctx, own)
	if err := cmp.Or(errRun, errControl); err != nil {
		return nil, err
	}
	answer := &Answer{
		Outcome: outcome(run.Shift), Shift: r.Shift(), Recorded: outcome(r.day.End), Control: outcome(control.Shift),
		Assumptions: r.assumptions(world, run, p),
	}
	answer.noteInexact(r.Finished())
	if answer.Range, err = r.vary(ctx, world, asked, answer.Cost); err != nil {
		return nil, err
	}
	for _, recorded := range r.day.Policies {
		name := recorded.Name
		if recorded.Version > 0 {
			name = fmt.Sprintf("%s@%d", name, recorded.Version)
		}
		answer.RecordedPolicies = append(answer.RecordedPolicies, name)
	}
	return answer, nil
}

// vary plays 19 variants, whose range holds the truth nine times in ten, or fewer of a city.
func (r *Recording) vary(ctx context.Context, world *whatif.World, policy []whatif.Policy, cost float64) (Range, error) {
	const fewest, most, budget = 4, 19, 40_000 // the budget is in tasks played
	spread := Range{cost, cost, min(max(budget/max(len(r.day.Services), 1), fewest), most)}
	for i := range uint64(spread.Variants) {
		variant, err := world.Variant(i)
		if err != nil {
			return spread, fmt.Errorf("cannot rebuild the day: %w", err)
		}
		run, err := variant.Play(ctx, policy)
		if err != nil {
			return spread, err
		}
		cost := outcome(run.Shift).Cost
		spread.Low, spread.High = min(spread.Low, cost), max(spread.High, cost)
	}
	return spread, nil
}

func outcome(s *dispatch.Shift) Outcome {
	b := s.Books()
	return Outcome{Cost: b.ServeCost + b.DeadheadCost, Makespan: b.Time, RouteFailures: b.RouteFailures, Unserved: s.Unfinished()}
}
