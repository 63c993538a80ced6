package contracts

import (
	"cmp"
	"fmt"
	"time"
)

// ShiftRequest opens a shift.
type ShiftRequest struct {
	Network string `json:"network"`
	// Policy is a built-in or published name, optionally with "@version".
	Policy string `json:"policy"`
	// Vehicles, if empty, is the network's fleet.
	Vehicles []Vehicle `json:"vehicles,omitempty"`
	// Break replaces the network's breaks for the vehicles that the shift opens with. One in Vehicles may state its own.
	Break Break `json:"break,omitzero"`
	// StartsAt puts the shift on the clock. The network's costs must then be times.
	StartsAt *time.Time `json:"starts_at,omitempty"`
	// EndsAt is when the work stops and the vehicles are sent home, as by end_shift.
	EndsAt *time.Time `json:"ends_at,omitempty"`
	// Confidence, from 0.5 to 0.999, is how sure a vehicle must be of getting home within its shift length.
	// If it is absent, costs are taken at their means.
	Confidence float64 `json:"confidence,omitempty"`
	// Districts, Tasks and what the shift CarryOverFrom left undone are together the shift's work.
	// With none of them it is every task of the network.
	Districts     []string `json:"districts,omitempty"`
	Tasks         []string `json:"tasks,omitempty"`
	CarryOverFrom string   `json:"carry_over_from,omitempty"`
}

// Validate checks what can be checked without the network, and returns a *FieldError.
func (r *ShiftRequest) Validate() error {
	if r.Tasks != nil && len(r.Tasks)+len(r.Districts) == 0 && r.CarryOverFrom == "" {
		// A script that found no missed streets must not send the fleet round the whole town.
		return Invalid("tasks", "is empty: list some, or leave it out to work the whole network")
	}
	terms := r.Terms()
	return cmp.Or(CheckID("network", r.Network), require("policy", r.Policy != ""), validateFleet(r.Vehicles), r.Break.validate(), terms.Validate())
}

// Terms is the request's hours and work, without the tasks that are carried over.
func (r *ShiftRequest) Terms() ShiftTerms {
	return ShiftTerms{
		StartsAt: r.StartsAt, EndsAt: r.EndsAt, Confidence: r.Confidence,
		Districts: r.Districts, Tasks: r.Tasks, CarryOverFrom: r.CarryOverFrom,
	}
}

// ShiftTerms are a shift's hours and work, as in its ShiftRequest.
type ShiftTerms struct {
	StartsAt      *time.Time `json:"starts_at,omitempty"`
	EndsAt        *time.Time `json:"ends_at,omitempty"`
	Confidence    float64    `json:"confidence,omitempty"`
	Districts     []string   `json:"districts,omitempty"`
	Tasks         []string   `json:"tasks,omitempty"`
	CarryOverFrom string     `json:"carry_over_from,omitempty"`
	// CarriedOver is what CarryOverFrom had left when this shift opened, so that it does not depend on that shift.
	CarriedOver []CarriedTask `json:"carried_over,omitempty"`
}

// CarriedTask is a task that an earlier shift left undone, with the demand expected to be left on it.
type CarriedTask struct {
	Task     string  `json:"task"`
	Priority int     `json:"priority,omitempty"`
	Demand   float64 `json:"demand,omitempty"`
	DemandSD float64 `json:"demand_sd,omitempty"`
}

// Validate checks what can be checked without the network, and returns a *FieldError.
func (t *ShiftTerms) Validate() error {
	switch {
	case t.EndsAt != nil && t.StartsAt == nil:
		return Invalid("starts_at", "is required with ends_at")
	case t.StartsAt != nil && t.StartsAt.Unix() <= 0:
		return Invalid("starts_at", t.StartsAt.Format(time.RFC3339)+" is an unset date: give the day of the shift, or leave it out")
	case t.EndsAt != nil && !t.EndsAt.After(*t.StartsAt):
		return Invalid("ends_at", fmt.Sprintf("%s is not after starts_at", t.EndsAt.Format(time.RFC3339)))
	case t.Confidence != 0 && !(t.Confidence >= 0.5 && t.Confidence <= 0.999):
		return Invalid("confidence", fmt.Sprintf("%v is outside 0.5 to 0.999: write 95%% as 0.95", t.Confidence))
	case t.CarryOverFrom != "":
		return CheckID("carry_over_from", t.CarryOverFrom)
	}
	return nil
}

// Break is a rest that a vehicle must take. Its times count from the start of the shift, in units of cost.
type Break struct {
	Length float64 `json:"length"`
	// Earliest and Latest bound the moment at which it begins.
	Earliest float64 `json:"earliest,omitempty"`
	Latest   float64 `json:"latest"`
}

func (b Break) validate() error {
	if err := cmp.Or(checkAmount("break.length", b.Length), checkAmount("break.earliest", b.Earliest), checkAmount("break.latest", b.Latest)); err != nil {
		return err
	}
	if b.Latest < b.Earliest {
		return Invalid("break.latest", fmt.Sprintf("%v is before earliest, %v", b.Latest, b.Earliest))
	}
	return require("break.length", b == Break{} || b.Length > 0)
}

// SecondsPerCost is the length of the network's unit of cost, and false if that is not a time.
func (n *Network) SecondsPerCost() (float64, bool) {
	switch n.CostUnit {
	case "s":
		return 1, true
	case "min":
		return 60, true
	case "h":
		return 3600, true
	}
	return 0, false
}
