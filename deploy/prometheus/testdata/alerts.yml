rule_files: [../rules.yml]
evaluation_interval: 1m

# Each alert is seen firing and silent. A test without exp_alerts expects none.
tests:
  - name: one dispatcher restarts, then one dies, then both
    interval: 1m
    input_series:
      - { series: 'up{job="arcfleet", instance="1"}', values: 1 0 1 1 0x10 }
      - { series: 'up{job="arcfleet", instance="2"}', values: 1x7 0x6 }
    alert_rule_test:
      - { alertname: ArcfleetDispatcherDown, eval_time: 1m }
      - alertname: ArcfleetDispatcherDown
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: warning, job: arcfleet, instance: "1" }
            exp_annotations: { summary: 1 cannot be scraped. }
      - { alertname: ArcfleetNoDispatcher, eval_time: 7m }
      - alertname: ArcfleetNoDispatcher
        eval_time: 9m
        exp_alerts: &none
          - exp_labels: { severity: critical }
            exp_annotations: { summary: No dispatcher can be scraped. }

  - name: there are no targets
    interval: 1m
    alert_rule_test:
      - { alertname: ArcfleetNoDispatcher, eval_time: 1m, exp_alerts: *none }

  - name: the store and NATS blink, and then go
    interval: 1m
    input_series:
      - { series: 'arcfleet_store_up{job="arcfleet", instance="1"}', values: 1 0 1 0 0 }
      - { series: 'arcfleet_nats_up{job="arcfleet", instance="1"}', values: 1 0 1 1 1 0 0 }
    alert_rule_test:
      - { alertname: ArcfleetStoreUnreachable, eval_time: 1m }
      - alertname: ArcfleetStoreUnreachable
        eval_time: 4m
        exp_alerts:
          - exp_labels: { severity: critical, job: arcfleet, instance: "1" }
            exp_annotations: { summary: 1 cannot read or write the store. }
      - { alertname: ArcfleetNATSUnreachable, eval_time: 5m }
      - alertname: ArcfleetNATSUnreachable
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: critical, job: arcfleet, instance: "1" }
            exp_annotations: { summary: 1 cannot read from or write to NATS. }

  - name: a first plan takes a while, and later an event is stuck, which makes one alert for two dispatchers
    interval: 1m
    input_series:
      - { series: 'arcfleet_event_lag_seconds{job="arcfleet", instance="1"}', values: 0 35 95 0 40+60x2 }
      - { series: 'arcfleet_event_lag_seconds{job="arcfleet", instance="2"}', values: 0 35 95 0 40+60x2 }
    alert_rule_test:
      - { alertname: ArcfleetEventsLagging, eval_time: 2m }
      - alertname: ArcfleetEventsLagging
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: An event has waited 2m 40s for its answer. }

  - name: 0.5% of events are slow, and later 5%
    interval: 1m
    input_series:
      - series: 'arcfleet_event_to_instruction_seconds_bucket{job="arcfleet", boot="a", le="0.512"}'
        values: 0+199x20 4170+190x20
      - { series: 'arcfleet_event_to_instruction_seconds_bucket{job="arcfleet", boot="a", le="2.048"}', values: 0+200x41 }
      - { series: 'arcfleet_event_to_instruction_seconds_bucket{job="arcfleet", boot="a", le="+Inf"}', values: 0+200x41 }
    alert_rule_test:
      - { alertname: ArcfleetSlowInstructions, eval_time: 20m }
      - alertname: ArcfleetSlowInstructions
        eval_time: 40m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: Over 1% of events wait more than a second for their instructions. }

  - name: refusals matter if they are many and a large share
    interval: 1m
    input_series:
      - { series: 'arcfleet_rejected_events_total{job="arcfleet", boot="a", network="busy"}', values: 0 0 9x30 }
      - { series: 'arcfleet_events_total{job="arcfleet", boot="a", network="busy"}', values: 0+1000x32 }
      - { series: 'arcfleet_rejected_events_total{job="arcfleet", boot="a", network="few"}', values: 0 0 4x30 }
      - { series: 'arcfleet_rejected_events_total{job="arcfleet", boot="a", network="town"}', values: 0 0 9x30 }
      - { series: 'arcfleet_events_total{job="arcfleet", boot="a", network="town"}', values: 0+10x32 }
      - { series: 'arcfleet_rejected_events_total{job="arcfleet", boot="a"}', values: _ _ 6x30 }
    alert_rule_test:
      - alertname: ArcfleetEventsRejected
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: warning, network: town }
            exp_annotations: { summary: 9 events of town were refused in 15 minutes. }
          - exp_labels: { severity: warning }
            exp_annotations: { summary: 6 events of unknown shifts were refused in 15 minutes. }
      - { alertname: ArcfleetEventsRejected, eval_time: 20m }

  - name: 5% of commits conflict, and later 25%
    interval: 1m
    input_series:
      - { series: 'arcfleet_events_total{job="arcfleet", boot="a"}', values: 0+100x70 }
      - { series: 'arcfleet_commit_conflicts_total{job="arcfleet", boot="a"}', values: 0+5x30 175+25x39 }
    alert_rule_test:
      - { alertname: ArcfleetCommitConflicts, eval_time: 30m }
      - alertname: ArcfleetCommitConflicts
        eval_time: 70m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: Dispatchers lose a race on 25% of events. }

  - name: a new dispatcher restores entries before its first scrape
    interval: 1m
    input_series:
      - { series: 'arcfleet_start_time_seconds{job="arcfleet", boot="a"}', values: _ 50x70 }
      - { series: 'arcfleet_restored_entries_total{job="arcfleet", boot="a"}', values: _ 12x70 }
    alert_rule_test:
      - alertname: ArcfleetStoreLostWrites
        eval_time: 1m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "Redis lost 12 entries in the last hour, which were restored from NATS." }
      - { alertname: ArcfleetStoreLostWrites, eval_time: 65m }

  - name: the town's vehicles fall silent, while the city's report now and then
    interval: 1m
    input_series:
      - { series: 'arcfleet_store_up{job="arcfleet"}', values: 1x60 }
      - { series: 'arcfleet_tasks_remaining{job="arcfleet", network="town", policy="p"}', values: 30x60 }
      - { series: 'arcfleet_events_total{job="arcfleet", boot="a", network="town", policy="p"}', values: 0+1x5 5x54 }
      - { series: 'arcfleet_tasks_remaining{job="arcfleet", network="city", policy="p"}', values: 30x60 }
      - { series: 'arcfleet_events_total{job="arcfleet", boot="a", network="city", policy="p"}', values: 0x19 1x19 2x20 }
    alert_rule_test:
      - { alertname: ArcfleetShiftsStalled, eval_time: 45m }
      - alertname: ArcfleetShiftsStalled
        eval_time: 55m
        exp_alerts:
          - exp_labels: { severity: warning, network: town }
            exp_annotations: { summary: "town has 30 tasks left, and no vehicle reports." }

  - name: cost is high in the town, a little high in the city, and high on too few events in the village
    interval: 1m
    input_series:
      - { series: 'arcfleet_actual_cost_total{job="arcfleet", boot="a", network="town"}', values: 0+150x30 }
      - { series: 'arcfleet_expected_cost_total{job="arcfleet", boot="a", network="town"}', values: 0+100x30 }
      - { series: 'arcfleet_events_total{job="arcfleet", boot="a", network="town"}', values: 0+10x30 }
      - { series: 'arcfleet_actual_cost_total{job="arcfleet", boot="a", network="city"}', values: 0+120x30 }
      - { series: 'arcfleet_expected_cost_total{job="arcfleet", boot="a", network="city"}', values: 0+100x30 }
      - { series: 'arcfleet_events_total{job="arcfleet", boot="a", network="city"}', values: 0+10x30 }
      - { series: 'arcfleet_actual_cost_total{job="arcfleet", boot="a", network="village"}', values: 0+150x30 }
      - { series: 'arcfleet_expected_cost_total{job="arcfleet", boot="a", network="village"}', values: 0+100x30 }
      - { series: 'arcfleet_events_total{job="arcfleet", boot="a", network="village"}', values: 0+1x30 }
    alert_rule_test:
      - { alertname: ArcfleetCostAboveExpected, eval_time: 15m }
      - alertname: ArcfleetCostAboveExpected
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, network: town }
            exp_annotations: { summary: Work on town costs 150% of what is expected. }

  - name: one policy fails on most loads, one on half, and one has had too few
    interval: 1m
    input_series:
      - { series: 'arcfleet_route_failures_total{job="arcfleet", boot="a", network="town", policy="bold"}', values: 0+9x30 }
      - { series: 'arcfleet_refills_total{job="arcfleet", boot="a", network="town", policy="bold"}', values: 0+10x30 }
      - { series: 'arcfleet_route_failures_total{job="arcfleet", boot="a", network="town", policy="fair"}', values: 0+5x30 }
      - { series: 'arcfleet_refills_total{job="arcfleet", boot="a", network="town", policy="fair"}', values: 0+10x30 }
      - { series: 'arcfleet_route_failures_total{job="arcfleet", boot="a", network="town", policy="new"}', values: 0 3x29 }
      - { series: 'arcfleet_refills_total{job="arcfleet", boot="a", network="town", policy="new"}', values: 0 3x29 }
    alert_rule_test:
      - { alertname: ArcfleetRouteFailures, eval_time: 10m }
      - alertname: ArcfleetRouteFailures
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, network: town, policy: bold }
            exp_annotations: { summary: 90% of loads on town end in a route failure under bold. }
