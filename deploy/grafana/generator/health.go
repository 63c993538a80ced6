package main

import "fmt"

const (
	aboutLag     = "The age of the oldest event on NATS that is not yet dealt with."
	aboutLatency = "From an event's arrival until the stream has its instructions. Estimated from buckets that double in size."
)

func health() board {
	const latency = "event_to_instruction_seconds"
	total, steps := counts{window: wholeRange}, counts{window: eachStep}
	quantiles := func(histogram string) []query {
		return []query{{"median", steps.quantile(0.5, histogram)}, {"p95", steps.quantile(0.95, histogram)}, {"p99", steps.quantile(0.99, histogram)}}
	}
	worst := func(gauge string) query {
		return query{"worst in the step", fmt.Sprintf("max_over_time(%s[%s])", gauge, eachStep)}
	}
	least := func(legend, gauge string) query {
		return query{legend, fmt.Sprintf(`sum(min_over_time(%s{job="arcfleet"}[%s]))`, gauge, eachStep)}
	}
	return board{
		uid: "arcfleet-health", title: "arcfleet: service health",
		rows: []row{
			section("Overview",
				figure("Dispatchers up", "Those that answered their last scrape.", "none", query{"now", `sum(up{job="arcfleet"})`}),
				figure("Lag", aboutLag, "s", query{"now", "arcfleet:event_lag_seconds:latest"}),
				figure("Latency, p99", aboutLatency, "s", query{"p99", total.quantile(0.99, latency)}),
				figure("Events accepted", "In the time range, repeats aside.", "none", query{"accepted", total.of("events_total")}),
				figure("Events refused", "In the time range.", "none", query{"refused", total.of("rejected_events_total")}),
				figure("Commit conflicts", "Races lost to another dispatcher in the time range.", "none", query{"conflicts", total.of("commit_conflicts_total")}),
			),
			section("Latency and lag",
				trend("Event to instruction", aboutLatency, "s", quantiles(latency)...),
				trend("Decision time", "The part of the latency spent working out the instructions. Estimated from buckets that treble in size.", "s",
					quantiles("decision_seconds")...),
				trend("Lag over time", aboutLag, "s", worst("arcfleet:event_lag_seconds:latest")),
				trend("Events waiting", "Events on NATS that are not yet dealt with.", "short", worst("arcfleet:events_waiting:latest")),
			),
			section("Events",
				tally("Accepted and repeated", "In each step. Vehicles repeat an event whose answer is late.",
					query{"accepted", steps.of("events_total")}, query{"repeated", steps.of("repeats_total")}),
				tally("Refused", "In each step. The answer over HTTP, or the stream ARCFLEET_REJECTED, has the reason.",
					query{eachNetwork, fmt.Sprintf(`label_replace(%s, "network", "(unknown shift)", "network", "")`,
						counts{window: eachStep, by: "network"}.of("rejected_events_total"))}),
				tally("Conflicts", "Races lost to another dispatcher in each step. They cost time, and lose nothing.",
					query{"conflicts", steps.of("commit_conflicts_total")}),
				tally("Entries restored", "Journal entries that Redis lost, and that were restored from NATS, in each step.",
					query{"restored", steps.of("restored_entries_total")}),
			),
			section("GPS positions",
				trend("Fix age", "From a fix's own date until it was matched. It is high after a dead spot, or if a sender's clock is slow.", "s",
					quantiles("fix_age_seconds")...),
				trend("Match quality", "How far fixes lay from the streets that they were matched to. Over 15 m, parallel streets get confused.", "lengthm",
					quantiles("fix_offset_meters")...),
				tally("Fixes", "In each step. An ignored fix was unreadable, late, repeated or too inaccurate, or its tracker is unknown.",
					query{"used", steps.of("fixes_total")}, query{"ignored", steps.of("ignored_fixes_total")}).Span(8),
				tally("Off route", "Times that a vehicle left its route ahead, in each step.",
					query{eachNetwork, counts{window: eachStep, by: "network"}.of("off_route_total")}).Span(8),
				tally("Unplaced fixes", "In each step: fixes on no street, as in a yard, and reports of trackers that no running shift has.",
					query{"off the map", steps.of("off_map_fixes_total")}, query{"unknown tracker", steps.of("unknown_device_reports_total")}).Span(8),
			),
			section("Dispatchers",
				trend("Connections", "How many dispatchers answered, and could read the store and NATS, throughout each step.", "none",
					least("answered", "up"), least("store", "arcfleet_store_up"), least("NATS", "arcfleet_nats_up")).Span(8).Decimals(0),
				graph("Processor", "Cores in use.", "short",
					query{"{{instance}}", `rate(process_cpu_seconds_total{job="arcfleet"}[$__rate_interval])`}).Span(8),
				graph("Memory", "Held from the operating system.", "bytes",
					query{"{{instance}}", `go_memstats_sys_bytes{job="arcfleet"} - go_memstats_heap_released_bytes`}).Span(8),
			),
		},
	}
}
