package contracts

import (
	"cmp"
	"fmt"
)

// MaxEffort bounds Lookahead.Effort, so that a decision cannot stall a shift.
const MaxEffort = 100_000

// Lookahead is the settings of the policy that keeps a fleet plan. Effort and the risks take
// the release's defaults where they are 0.
type Lookahead struct {
	// Effort is the steps of search at each decision. The first plan's grow with it.
	Effort int `json:"effort,omitempty"`
	// Risk prices a trip's chance of overflowing, as a share of the round trip from the task
	// where it would. It rises to SureRisk as overflow becomes certain.
	Risk     float64 `json:"risk,omitempty"`
	SureRisk float64 `json:"sure_risk,omitempty"`
	// FinishWeight is the cost paid to bring a late vehicle home one unit of time sooner.
	FinishWeight float64 `json:"finish_weight,omitempty"`
	// FirstPlan is used on the network with this Fingerprint, and ignored on others.
	Fingerprint string `json:"fingerprint,omitempty"`
	FirstPlan   []Trip `json:"first_plan,omitempty"`
}

func (l *Lookahead) validate() error {
	if l == nil {
		return nil
	}
	if l.Effort < 0 || l.Effort > MaxEffort {
		return Invalid("lookahead.effort", fmt.Sprintf("%d is outside 0 to %d", l.Effort, MaxEffort))
	}
	return cmp.Or(
		checkAmount("lookahead.risk", l.Risk), checkAmount("lookahead.sure_risk", l.SureRisk),
		checkAmount("lookahead.finish_weight", l.FinishWeight),
		require("lookahead.fingerprint", l.Fingerprint != "" || len(l.FirstPlan) == 0),
	)
}

// Trip is tasks that one vehicle is to serve in order, on one load.
type Trip struct {
	// Vehicle is absent for a trip that comes after a refill, and may yet go to any vehicle.
	Vehicle string `json:"vehicle,omitempty"`
	// Later, if above 0, says that such a trip is planned for Owner, after so many refills.
	Later int    `json:"later,omitempty"`
	Owner string `json:"owner,omitempty"`
	Tasks []Pass `json:"tasks"`
}

// Pass is a task, and whether it is served against its edge's direction.
type Pass struct {
	Task     string `json:"task"`
	Reversed bool   `json:"reversed,omitempty"`
}

// Forecast is a shift's plan, and what to expect of it.
type Forecast struct {
	FinalCost float64 `json:"final_cost"`
	// Finish is the time at which the last vehicle should be home.
	Finish float64 `json:"finish"`
	// Trips leave out the tasks that vehicles already hold.
	Trips []Trip `json:"trips,omitempty"`
	// Left is the tasks that the vehicles have no time for.
	Left []string `json:"left,omitempty"`
	// MoreVehicles, or else MoreTime for every vehicle, should get those done too.
	MoreVehicles int     `json:"more_vehicles,omitempty"`
	MoreTime     float64 `json:"more_time,omitempty"`
	// Clear is when the last planned task of each priority should be done. It is absent with one class.
	Clear []ClassClear `json:"clear,omitempty"`
}

// ClassClear is when a priority class should be clear.
type ClassClear struct {
	Priority int     `json:"priority"`
	Time     float64 `json:"time"`
}
