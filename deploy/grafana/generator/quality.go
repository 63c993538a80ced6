package main

import "github.com/grafana/grafana-foundation-sdk/go/dashboard"

const chosen = `network=~"$network", policy=~"$policy"`

// The descriptions that several panels share.
const (
	aboutCost     = "Reported cost as a share of what the same driving and serving costs on average. It judges the network's figures, not the policy."
	aboutDeadhead = "The share of cost spent driving without serving. Lower is better."
	aboutFailures = "The share of loads that ended with the vehicle running out on its own task."
)

// quality never adds costs across networks, as each has its own unit.
func quality() board {
	total, steps := counts{wholeRange, "network", chosen}, counts{eachStep, "network", chosen}
	policyTotal, policySteps := counts{wholeRange, "network, policy", chosen}, counts{eachStep, "network, policy", chosen}
	// A gauge is absent where no shift runs, which is 0 as long as the store can be read.
	now := func(gauge string) query {
		return query{"now", "sum(" + gauge + "{" + chosen + `}) or 0 * max(arcfleet_store_up{job="arcfleet"} == 1)`}
	}
	return board{
		uid: "arcfleet-quality", title: "arcfleet: dispatch quality",
		filters: []*dashboard.QueryVariableBuilder{
			filter("network", "Network", "arcfleet_events_total"),
			filter("policy", "Policy", `arcfleet_events_total{network=~"$network"}`),
		},
		rows: []row{
			section("Overview",
				figure("Shifts running", "At the end of the time range.", "none", now("arcfleet:shifts_running:latest")),
				figure("Tasks remaining", "In running shifts, at the end of the time range.", "none", now("arcfleet:tasks_remaining:latest")),
				figure("Shifts finished", "In the time range.", "none", query{eachNetwork, total.of("finished_shift_cost_count")}),
				figure("Cost against expected", aboutCost, "percentunit", query{eachNetwork, total.ratio("actual_cost_total", "expected_cost_total")}),
				figure("Deadhead share", aboutDeadhead, "percentunit", query{eachNetwork, total.ratio("deadhead_cost_total", "actual_cost_total")}),
				figure("Route failures", "Times in the time range that a vehicle ran out on its own task.", "none", query{eachNetwork, total.of("route_failures_total")}),
			),
			section("Progress and cost",
				graph("Tasks remaining over time", "Unfinished tasks of running shifts.", "short",
					query{eachPolicy, "arcfleet:tasks_remaining:latest{" + chosen + "}"}),
				tally("Cost of serving and deadheading", "Cost reported in each step, in the network's own unit.",
					query{eachNetwork + " serving", steps.of("serve_cost_total")}, query{eachNetwork + " deadheading", steps.of("deadhead_cost_total")}),
				trend("Cost against expected over time", aboutCost, "percentunit", query{eachPolicy, policySteps.ratio("actual_cost_total", "expected_cost_total")}),
				trend("Deadhead share over time", aboutDeadhead, "percentunit", query{eachPolicy, policySteps.ratio("deadhead_cost_total", "actual_cost_total")}),
			),
			section("Failures and collaboration",
				tally("Route and edge failures", "Vehicles that ran out on their task, or met a closed street, in each step.",
					query{eachNetwork + " ran out", steps.of("route_failures_total")}, query{eachNetwork + " met a closure", steps.of("edge_failures_total")}),
				trend("Collaboration", "Streets served on the way to refill, and tasks finished for another vehicle, in each step.", "short",
					query{eachNetwork + " served on the way", steps.of("partial_serves_total")}, query{eachNetwork + " finished for another", steps.of("reassignments_total")}),
			),
			section("Drivers",
				tally("Skips and breaks", "Tasks that drivers skipped, and breaks that they began, in each step.",
					query{eachNetwork + " skips", steps.of("skips_total")}, query{eachNetwork + " breaks", steps.of("breaks_total")}),
				tally("Estimated amounts", "Passes booked at an estimate in each step. A rise can mean that a vehicle's scales have failed.",
					query{eachNetwork, steps.of("estimates_total")}),
			),
			section("Policy against policy",
				ranking("Mean cost of a finished shift", "Compare within a network. A shift that switched policy counts under its last.", "short",
					policyTotal.ratio("finished_shift_cost_sum", "finished_shift_cost_count")),
				ranking("Shifts behind that mean", "Policies meet different days, so a few shifts prove little. arcfleet evaluate gives them the same days.", "none",
					policyTotal.of("finished_shift_cost_count")),
				ranking("Deadhead share by policy", aboutDeadhead, "percentunit", policyTotal.ratio("deadhead_cost_total", "actual_cost_total")),
				ranking("Route failures per load", aboutFailures, "percentunit", policyTotal.ratio("route_failures_total", "refills_total")),
			),
		},
	}
}
