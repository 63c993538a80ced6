package compat

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"testing"
)

// cost is what evaluate gives for a frozen network and policy.
type cost struct {
	Network       string  `json:"network"`
	Policy        string  `json:"policy"`
	Planner       bool    `json:"planner"`
	Mean          float64 `json:"mean_cost"`
	SD            float64 `json:"cost_sd"`
	Makespan      float64 `json:"mean_makespan"`
	RouteFailures float64 `json:"mean_route_failures"`
	Unserved      float64 `json:"mean_unserved"`
}

type costRecord struct {
	Arch  string `json:"arch"`
	Costs []cost `json:"costs"`
}

func (r costRecord) encode(t *testing.T) []byte {
	data, err := json.MarshalIndent(r, "", "  ")
	check(t, err)
	return append(data, '\n')
}

// evaluateAll plays every frozen policy on every frozen network.
func evaluateAll(t *testing.T, p program, inputs string) []cost {
	networks, err := filepath.Glob(filepath.Join(inputs, "*.network.json"))
	check(t, err)
	policies, err := filepath.Glob(filepath.Join(inputs, "*.policy.json"))
	check(t, err)
	var costs []cost
	for _, network := range networks {
		for _, policy := range policies {
			c := decode[cost](t, p.run(t, "evaluate", network, "--policy", policy, "--samples", "40", "--seed", "1", "--json"))
			c.Network, c.Policy = filepath.Base(network), filepath.Base(policy)
			c.Planner = decode[struct{ Lookahead *struct{} }](t, readFile(t, policy)).Lookahead != nil
			costs = append(costs, c)
		}
	}
	return costs
}

// changedCosts holds a rule to the release's figures exactly. A planner's document sets how
// hard to search and not what to find, so a later planner may do better, but no worse.
func changedCosts(recorded, current []cost) []string {
	var changes []string
	for _, was := range recorded {
		i := slices.IndexFunc(current, func(c cost) bool { return c.Network == was.Network && c.Policy == was.Policy })
		if i < 0 {
			changes = append(changes, fmt.Sprintf("%s was not played on %s", was.Policy, was.Network))
			continue
		}
		now := current[i]
		if improved := was.Planner && now.Mean <= was.Mean && now.Unserved <= was.Unserved; now != was && !improved {
			changes = append(changes, fmt.Sprintf("was %+v, and is %+v", was, now))
		}
	}
	return changes
}
