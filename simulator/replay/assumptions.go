package replay

import (
	"fmt"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/trace"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/whatif"
)

// Assumption is something that an Answer rests on, and that the journal does not say.
type Assumption struct {
	// Kind is for programs, and Text for people.
	Kind string `json:"kind"`
	Text string `json:"text"`
	// IDs are the tasks, streets or vehicles concerned.
	IDs []string `json:"ids,omitempty"`
}

// noticeable is the share of a day's cost below which an effect is not worth a line.
const noticeable = 0.001

type assumptions []Assumption

func (a *assumptions) add(applies bool, kind, text string) {
	if applies {
		*a = append(*a, Assumption{Kind: kind, Text: text})
	}
}

func (a *assumptions) addFor(ids []string, kind, text string) {
	if len(ids) > 0 {
		*a = append(*a, Assumption{kind, text, ids})
	}
}

func (r *Recording) assumptions(w *whatif.World, run whatif.Run, p *contracts.Policy) []Assumption {
	a := assumptions{}
	a.add(!r.Finished(), "unfinished", "The journal stops before the shift's end, so the recorded figures are for a part of the day, and the others for all of it.")
	r.assumeDemands(&a, p)
	r.assumeCosts(&a, w, run)
	r.assumeIncidents(&a, w, run)
	r.assumeDrivers(&a, w)
	return a
}

// noteInexact says so if the control does not repeat the recorded day. That of an unfinished journal cannot.
func (a *Answer) noteInexact(finished bool) {
	const rounding = 1e-6
	was, is := a.Recorded, a.Control
	if !finished || math.Abs(is.Cost-was.Cost) <= rounding*max(was.Cost, 1) && is.Unserved == was.Unserved {
		return
	}
	a.Assumptions = append(a.Assumptions, Assumption{Kind: "inexact", Text: fmt.Sprintf(
		"The day is not rebuilt exactly, because of the above: the control is off the recorded cost by %+.6g, and leaves %d tasks unserved against %d.",
		is.Cost-was.Cost, is.Unserved, was.Unserved)})
}

func (r *Recording) assumeDemands(a *assumptions, p *contracts.Policy) {
	var unseen, partial, unweighed, shared []string
	for _, s := range r.day.Services {
		switch id := r.day.Graph.TaskID(s.Task); {
		case s.Exact:
		case s.InWeighedLoads:
			shared = append(shared, id)
		case s.Unweighed:
			unweighed = append(unweighed, id)
		case s.Served > 0:
			partial = append(partial, id)
		default:
			unseen = append(unseen, id)
		}
	}
	a.addFor(unseen, "demand_unseen", "Tasks that nobody served hold their expected demand.")
	a.addFor(partial, "demand_partial", "Tasks left part served hold what was taken, and an estimate of the rest.")
	a.addFor(unweighed, "demand_unweighed", "Tasks whose vehicle reported no amounts hold their expected demand.")
	a.addFor(shared, "demand_weighbridge", "Tasks that were weighed only as part of a load hold their share of it, by expected demand.")
	seen := slices.ContainsFunc(r.entries, func(e contracts.Entry) bool { return e.Event != nil && e.Event.RemainingDemand != nil })
	a.add(p.Options.Estimate == contracts.EstimateActual && !seen, "sees_demand", "Vehicles can tell what is left of a street, as the policy asks. None did that day.")
}

func (r *Recording) assumeCosts(a *assumptions, w *whatif.World, run whatif.Run) {
	c := &w.Costs
	if c.Legs == 0 {
		a.add(true, "costs_unreported", "The journal has no reported costs, so every street costs its mean.")
		return
	}
	a.add(true, "costs_shared", "Vehicles report only running totals, so each leg's cost is shared out over its streets.")
	if share := run.Unknown / outcome(run.Shift).Cost; share >= noticeable {
		a.add(true, "costs_unseen", fmt.Sprintf("Streets that nobody deadheaded along cost their mean, at the day's pace. They are %.1f%% of the answer.", 100*share))
	}
	a.add(c.Misfit >= noticeable, "costs_vary", fmt.Sprintf("A street costs the same at every pass. That misses the recorded legs by %.1f%%.", 100*c.Misfit))
	a.add(c.Skipped > 0, "legs_skipped", fmt.Sprintf("%d of %d legs say nothing of costs, as their cost, way or share of a task is unknown.", c.Skipped, c.Skipped+c.Legs))
	a.add(c.Estimated > 0, "legs_estimated", fmt.Sprintf("%d of %d legs served a share of a task that is only estimated.", c.Estimated, c.Skipped+c.Legs))
	paused := 0.0
	for _, v := range r.day.Vehicles {
		for _, leg := range v.Legs {
			paused += max(leg.End-leg.Start-leg.Cost, 0)
			if leg.Break != nil && leg.Break.Planned {
				paused -= max(leg.Break.End-leg.Break.Start, 0)
			}
		}
	}
	a.add(paused > noticeable*outcome(r.day.End).Cost, "pauses", fmt.Sprintf("Vehicles start at once, never queue, and take only their planned breaks. That day they paused for another %.2f in all.", paused))
}

func (r *Recording) assumeIncidents(a *assumptions, w *whatif.World, run whatif.Run) {
	var closed, broken []string
	commands := 0
	for _, h := range r.day.Happenings {
		switch {
		case !h.Reported:
			commands++
		case h.Command.Type == dispatch.CloseStreet:
			closed = append(closed, r.day.Graph.EdgeID(h.Command.Edge))
		default:
			broken = append(broken, r.day.Vehicles[h.Command.Vehicle].ID)
		}
	}
	a.addFor(closed, "closures", "Streets found closed were so from the start or, if they had been driven, from when they were found.")
	a.addFor(broken, "breakdowns", "Vehicles break down at the time that they did, wherever they are.")
	a.addFor(w.Lost, "vehicles_lost", "Vehicles that fell silent for good are out from their last report.")
	a.add(commands > 0, "commands", fmt.Sprintf("The operator gives the same commands at the same times: %d in all.", commands))
	a.add(run.Missed > 0, "commands_missed", fmt.Sprintf("Commands that no longer fit the shift, or come after its end, are dropped: %d in all.", run.Missed))
	a.add(len(r.day.Policies) > 1, "switches", "The policy holds all day. Only the control follows the recorded switches.")
}

// assumeDrivers says how skips are played again, and what else drivers did that hung on where the recorded policy sent them.
func (r *Recording) assumeDrivers(a *assumptions, w *whatif.World) {
	var retried, corrected, unscaled []string
	for _, s := range r.day.Services {
		if len(s.Skips) > 0 && !slices.Contains(w.Blocked, r.day.Graph.TaskID(s.Task)) {
			retried = append(retried, r.day.Graph.TaskID(s.Task))
		}
		if s.Corrections > 0 {
			corrected = append(corrected, r.day.Graph.TaskID(s.Task))
		}
	}
	var strayed, tips int
	for _, v := range r.day.Vehicles {
		for _, leg := range v.Legs {
			if leg.TippedEarly {
				tips++
			} else if leg.Guessed {
				strayed++
			}
		}
		if !v.Weighs && slices.ContainsFunc(v.Legs, func(leg trace.Leg) bool { return leg.Estimated }) {
			unscaled = append(unscaled, v.ID)
		}
	}
	a.addFor(w.Blocked, "skips_left", "Streets that were skipped and never served are blocked at every try.")
	a.addFor(retried, "skips", "Other streets that were skipped are blocked for as many tries as they were that day, whenever those come.")
	a.addFor(corrected, "corrections", "Tasks whose record was corrected hold the corrected amount, and need serving once.")
	a.add(strayed+tips > 0, "drivers", fmt.Sprintf("Drivers keep to their paths, and tip only when sent. That day had %d reports from off a path, and %d early tips.", strayed, tips))
	if w.NoScales {
		a.add(true, "no_scales", "No vehicle has scales, as on that day.")
	} else {
		a.addFor(unscaled, "scales", "Every vehicle has scales, though some had none that day.")
	}
}
