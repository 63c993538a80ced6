package compare

import (
	"context"
	"slices"
	"strconv"

	"github.com/arcfleet/arcfleet/cmd/internal/rounds"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator"
)

// Request is what to compare.
type Request struct {
	// Setup has one vehicle for each round, in the same order. Its work is replaced by that of the rounds.
	Setup     simulator.Setup
	Rounds    []rounds.Round
	Policy    string
	NewPolicy func() dispatch.Policy
	// Drivers names those of Setup, who drive both sides.
	Drivers string
	// Trial needs at least two samples.
	Trial simulator.Trial
	// Notes say how the rounds were read.
	Notes []string
	// Progress, if not nil, is told what is about to be played.
	Progress func(what string)
}

// Comparison is the answer.
type Comparison struct {
	Network string `json:"network"`
	Policy  string `json:"policy"`
	Drivers string `json:"drivers"`
	Samples int    `json:"samples"`
	Seed    uint64 `json:"seed"`
	// Tasks is the number of street pieces in the rounds, which is the work of every side.
	Tasks int `json:"tasks"`
	// Unit is that of the times: "h", or the network's own unit where its costs are not times.
	Unit string `json:"unit"`
	Verdict
	Rounds     Side `json:"rounds"`
	Dispatched Side `json:"dispatched"`
	// Fewer is absent for a single vehicle.
	Fewer *Side    `json:"one_fewer,omitempty"`
	More  Side     `json:"one_more"`
	Notes []string `json:"notes"`

	g *roads.Graph
}

// Side is one way of working, over all the days.
type Side struct {
	Vehicles int `json:"vehicles"`
	// Used is how many of the vehicles went out.
	Used Figure `json:"vehicles_used"`
	// Time is from the start until a vehicle is back, added up over the fleet.
	Time Figure `json:"time"`
	// Kilometres is absent where the network gives no lengths.
	Kilometres *Figure `json:"kilometres,omitempty"`
	Finish     Figure  `json:"finish"`
	// FirstClear is when the highest priority was done. It is absent with one class.
	FirstClear *Figure `json:"first_class_clear,omitempty"`
	Overtime   Figure  `json:"overtime"`
	Missed     Figure  `json:"missed"`
	Tips       Figure  `json:"tips"`

	days   []day
	routes *contracts.Solution
	fleet  []dispatch.Vehicle
}

// Run plays the rounds, and the policy with the same fleet, one vehicle fewer and one more.
func Run(ctx context.Context, r Request) (*Comparison, error) {
	s := r.Setup
	s.Terms.Work = workOf(s.Graph, r.Rounds)
	c := &Comparison{
		Network: s.Graph.Network().Name, Policy: r.Policy, Drivers: r.Drivers, Samples: r.Trial.Samples, Seed: r.Trial.Seed,
		Tasks: len(s.Terms.Work), Unit: unitOf(s.Graph.Network()), Notes: append(slices.Clone(r.Notes), cautions(s)...), g: s.Graph,
	}
	lengths := streetLengths(s.Graph)
	playSide := func(what string, side *Side, fleet []dispatch.Vehicle) error {
		if r.Progress != nil {
			r.Progress(what)
		}
		s := s
		s.Vehicles = fleet
		open, base := dispatched(s, r.NewPolicy), c.Rounds.days
		if base == nil {
			open = crews(s, r.Rounds)
		}
		days, routes, err := play(ctx, s, r.Trial, lengths, open)
		if err == nil {
			*side = sideOf(s, days, base)
			side.routes = routes
			if slices.Max(lengths) == 0 {
				side.Kilometres = nil
			}
		}
		return err
	}
	if err := playSide("today's rounds", &c.Rounds, s.Vehicles); err != nil {
		return nil, err
	}
	if err := playSide("the policy", &c.Dispatched, s.Vehicles); err != nil {
		return nil, err
	}
	if len(s.Vehicles) > 1 {
		c.Fewer = &Side{}
		if err := playSide("one vehicle fewer", c.Fewer, s.Vehicles[:len(s.Vehicles)-1]); err != nil {
			return nil, err
		}
	}
	if err := playSide("one vehicle more", &c.More, withAnother(s.Vehicles)); err != nil {
		return nil, err
	}
	if !s.Graph.Network().FinalUnload && c.Dispatched.Tips.Mean < c.Rounds.Tips.Mean {
		c.Notes = append(c.Notes, "The policy tips or reloads less often, which may only put that off until tomorrow. If vehicles must come home empty, give --final-unload.")
	}
	c.Verdict = c.judge()
	return c, nil
}

func workOf(g *roads.Graph, fixed []rounds.Round) []dispatch.Work {
	var work []dispatch.Work
	for _, t := range slices.Sorted(slices.Values(rounds.Tasks(g, fixed))) {
		job := &g.Jobs()[t]
		work = append(work, dispatch.Work{Task: t, Priority: uint8(job.Priority), Demand: job.Demand, DemandSD: job.DemandSD})
	}
	return work
}

// withAnother adds a vehicle like the last.
func withAnother(fleet []dispatch.Vehicle) []dispatch.Vehicle {
	extra := fleet[len(fleet)-1]
	extra.Name, extra.Device = "", ""
	for n := 1; slices.ContainsFunc(fleet, func(v dispatch.Vehicle) bool { return v.ID == extra.ID }); n++ {
		extra.ID = "extra-" + strconv.Itoa(n)
	}
	return append(slices.Clone(fleet), extra)
}

const hours = "h"

func unitOf(doc *contracts.Network) string {
	if _, isTime := doc.SecondsPerCost(); isTime {
		return hours
	}
	return doc.CostUnit
}

// timeScale turns a cost into the unit that unitOf gives.
func timeScale(doc *contracts.Network) float64 {
	if seconds, isTime := doc.SecondsPerCost(); isTime {
		return seconds / 3600
	}
	return 1
}

func sideOf(s simulator.Setup, days, base []day) Side {
	scale := timeScale(s.Graph.Network())
	figure := func(read func(*day) float64) Figure { return figureOf(days, base, read) }
	side := Side{
		Vehicles: len(s.Vehicles), days: days, fleet: s.Vehicles,
		Used:       figure(func(d *day) float64 { return d.vehicles }),
		Time:       figure(func(d *day) float64 { return d.out * scale }),
		Kilometres: new(figure(func(d *day) float64 { return d.metres / 1000 })),
		Finish:     figure(func(d *day) float64 { return d.finish * scale }),
		Overtime:   figure(func(d *day) float64 { return d.overtime * scale }),
		Missed:     figure(func(d *day) float64 { return float64(len(d.missed)) }),
		Tips:       figure(func(d *day) float64 { return d.tips }),
	}
	if firstPriority(s.Terms.Work) > 0 {
		side.FirstClear = new(figure(func(d *day) float64 { return d.firstClear * scale }))
	}
	return side
}

// cautions are what a reader should know of the network before trusting the figures.
func cautions(s simulator.Setup) []string {
	notes := []string{}
	if !slices.ContainsFunc(s.Vehicles, func(v dispatch.Vehicle) bool { return v.ShiftLength > 0 }) && s.Terms.EndsAt == 0 {
		notes = append(notes, "No vehicle has a shift length, so there can be no overtime, and the policy may give one vehicle a very long day. Give --shift-length.")
	}
	if unitOf(s.Graph.Network()) != hours {
		notes = append(notes, "The network's costs are not times, so neither are the figures. Import its streets with --drive-speed to get hours.")
	}
	if firstPriority(s.Terms.Work) > 0 {
		notes = append(notes, "The policy serves higher priorities first, which costs driving. The rounds keep their own order.")
	}
	if s.Drivers.Skip > 0 {
		notes = append(notes, "Both sides find the same streets blocked. A crew goes back to its own at the end of its round, and the policy may send any vehicle.")
	}
	return notes
}
