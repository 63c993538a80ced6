# docs/operator/monitoring.md says how to query the recorded series, and what to do about each alert.
groups:
  # One group, as each rule reads what those above it have just written.
  - name: arcfleet
    rules:
      # Every counter as this evaluation finds it. The range keeps the last sample of a dispatcher
      # that has just died, and max counts once a dispatcher that is scraped under two names.
      - record: arcfleet:counter:seen
        expr: |
          max by (counter, boot, network, policy, le) (label_replace(
            last_over_time({__name__=~"arcfleet_.+_(total|bucket|sum|count)", job="arcfleet"}[2m]),
            "counter", "$1", "__name__", "arcfleet_(.+)"
          ))

      # What all dispatchers have counted since the evaluation before, however late this one is.
      # sum_over_time of it is exact, where increase() extrapolates and drops a series' first sample.
      # A series not seen in the last hour counts in full if it must be new: its dispatcher was
      # seen, or started, in that hour. Otherwise it may have been counted before.
      # So counts made during a gap in the scrapes are dated at its end, and dropped if it lasted over an hour.
      - record: arcfleet:counter:increase
        expr: |
          sum without (boot) (
            arcfleet:counter:seen - last_over_time(arcfleet:counter:seen[1h] offset 1ms)
            or
            arcfleet:counter:seen and on (boot) (
              last_over_time(arcfleet:counter:seen[1h] offset 1ms)
              or
              last_over_time(arcfleet_start_time_seconds{job="arcfleet"}[2m]) > time() - 3600
            )
          )

      # Every dispatcher reports these gauges for the whole system. Only the latest scrape that could
      # read them counts: max would keep a dead dispatcher's view, or a shift under two policies.
      - record: arcfleet:tasks_remaining:latest
        expr: |
          max by (network, policy) (arcfleet_tasks_remaining{job="arcfleet"} and timestamp(arcfleet_tasks_remaining)
            == scalar(max(timestamp(arcfleet_store_up) and arcfleet_store_up{job="arcfleet"} == 1)))
      - record: arcfleet:shifts_running:latest
        expr: |
          max by (network, policy) (arcfleet_shifts_running{job="arcfleet"} and timestamp(arcfleet_shifts_running)
            == scalar(max(timestamp(arcfleet_store_up) and arcfleet_store_up{job="arcfleet"} == 1)))
      - record: arcfleet:events_waiting:latest
        expr: max(arcfleet_events_waiting and topk(1, timestamp(arcfleet_events_waiting{job="arcfleet"})))
      - record: arcfleet:event_lag_seconds:latest
        expr: max(arcfleet_event_lag_seconds and topk(1, timestamp(arcfleet_event_lag_seconds{job="arcfleet"})))

      - record: arcfleet:counter:increase15m
        expr: sum_over_time(arcfleet:counter:increase{counter=~".+_total"}[15m])
      - record: arcfleet:counter:increase1h
        expr: sum_over_time(arcfleet:counter:increase{counter=~".+_total"}[1h])

      - alert: ArcfleetNoDispatcher
        expr: absent(up{job="arcfleet"} == 1)
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: No dispatcher can be scraped.

      - alert: ArcfleetDispatcherDown
        expr: up{job="arcfleet"} == 0
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} cannot be scraped."

      - alert: ArcfleetStoreUnreachable
        expr: arcfleet_store_up{job="arcfleet"} == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} cannot read or write the store."

      - alert: ArcfleetNATSUnreachable
        expr: arcfleet_nats_up{job="arcfleet"} == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} cannot read from or write to NATS."

      # The wait allows for a look-ahead policy's first plan.
      - alert: ArcfleetEventsLagging
        expr: arcfleet:event_lag_seconds:latest > 30
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "An event has waited {{ $value | humanizeDuration }} for its answer."

      - alert: ArcfleetSlowInstructions
        expr: |
          histogram_quantile(0.99, sum by (le) (
            sum_over_time(arcfleet:counter:increase{counter="event_to_instruction_seconds_bucket"}[5m])
          )) > 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Over 1% of events wait more than a second for their instructions.

      # Events of unknown shifts have no network, and no accepted events to compare with.
      - alert: ArcfleetEventsRejected
        expr: |
          sum by (network) (arcfleet:counter:increase15m{counter="rejected_events_total"}) >= 5
          unless
          sum by (network) (arcfleet:counter:increase15m{counter="rejected_events_total"})
            <= 0.01 * sum by (network) (arcfleet:counter:increase15m{counter="events_total"})
        labels:
          severity: warning
        annotations:
          summary: '{{ $value }} events of {{ or $labels.network "unknown shifts" }} were refused in 15 minutes.'

      - alert: ArcfleetCommitConflicts
        expr: |
          (sum(arcfleet:counter:increase15m{counter="commit_conflicts_total"}) >= 20)
            / sum(arcfleet:counter:increase15m{counter="events_total"}) > 0.1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "Dispatchers lose a race on {{ $value | humanizePercentage }} of events."

      - alert: ArcfleetStoreLostWrites
        expr: sum(arcfleet:counter:increase1h{counter="restored_entries_total"}) > 0
        labels:
          severity: warning
        annotations:
          summary: "Redis lost {{ $value }} entries in the last hour, which were restored from NATS."

      - alert: ArcfleetShiftsStalled
        expr: |
          sum by (network) (arcfleet:tasks_remaining:latest) > 0
          unless
          sum by (network) (arcfleet:counter:increase15m{counter="events_total"}) > 0
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.network }} has {{ $value }} tasks left, and no vehicle reports."

      - alert: ArcfleetCostAboveExpected
        expr: |
          sum by (network) (arcfleet:counter:increase1h{counter="actual_cost_total"})
            / sum by (network) (arcfleet:counter:increase1h{counter="expected_cost_total"}) > 1.25
          and
          sum by (network) (arcfleet:counter:increase1h{counter="events_total"}) >= 50
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "Work on {{ $labels.network }} costs {{ $value | humanizePercentage }} of what is expected."

      - alert: ArcfleetRouteFailures
        expr: |
          arcfleet:counter:increase1h{counter="route_failures_total"}
            / ignoring (counter) (arcfleet:counter:increase1h{counter="refills_total"} >= 10) > 0.75
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value | humanizePercentage }} of loads on {{ $labels.network }} end in a route failure under {{ $labels.policy }}."
