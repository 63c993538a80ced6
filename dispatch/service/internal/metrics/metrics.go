// Package metrics counts cost and quality for Prometheus, by network and policy.
package metrics

import (
	"crypto/rand"
	"net/http"
	"sync"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

var labels = []string{"network", "policy"}

// accounts lists the counters that are taken from a shift's totals (contracts.Books).
var accounts = []struct {
	name, help string
	of         func(*contracts.Books) float64
}{
	{"serve_cost", "Cost of serving streets.", func(b *contracts.Books) float64 { return b.ServeCost }},
	{"deadhead_cost", "Cost of driving without serving.", func(b *contracts.Books) float64 { return b.DeadheadCost }},
	{"actual_cost", "Cost that vehicles reported: serve plus deadhead.", func(b *contracts.Books) float64 { return b.ServeCost + b.DeadheadCost }},
	{"expected_cost", "What the same driving and serving costs on average.", func(b *contracts.Books) float64 { return b.ExpectedCost }},
	{"route_failures", "Times that a vehicle ran out on its own task.", func(b *contracts.Books) float64 { return float64(b.RouteFailures) }},
	{"edge_failures", "Times that a vehicle met a closed street.", func(b *contracts.Books) float64 { return float64(b.EdgeFailures) }},
	{"partial_serves", "Streets served on the way to refill.", func(b *contracts.Books) float64 { return float64(b.PartialServes) }},
	{"reassignments", "Times that a vehicle finished another's task.", func(b *contracts.Books) float64 { return float64(b.Reassignments) }},
	{"refills", "Loads emptied or refilled.", func(b *contracts.Books) float64 { return float64(b.Refills) }},
	{"skips", "Times that a driver skipped a task.", func(b *contracts.Books) float64 { return float64(b.Skips) }},
}

// Metrics are those of one dispatcher.
type Metrics struct {
	// Restored counts entries that the store lost and got back.
	Restored prometheus.Counter
	// UnknownDevices counts the reports of trackers that no running shift has.
	UnknownDevices prometheus.Counter

	fixes fixMetrics

	store                                *store.Store
	registry                             *prometheus.Registry
	accounts                             []*prometheus.CounterVec
	events, repeats, rejected, conflicts *prometheus.CounterVec
	estimates, breaks                    *prometheus.CounterVec
	shiftCost, decision, latency         *prometheus.HistogramVec
}

// New makes the metrics. Those that ReportGauges adds are read from the store at each scrape.
func New(s *store.Store) *Metrics {
	m := &Metrics{store: s, registry: prometheus.NewRegistry()}
	m.registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	// The boot label is new at each start, so a series begins at zero and never resets. Its first sample can
	// then be counted in full, and a restart is not mistaken for an increase.
	factory := promauto.With(prometheus.WrapRegistererWith(prometheus.Labels{"boot": rand.Text()[:10]}, m.registry))
	factory.NewGauge(prometheus.GaugeOpts{Name: "arcfleet_start_time_seconds", Help: "When this dispatcher began to count, in Unix time."}).SetToCurrentTime()
	counter := func(name, help string) *prometheus.CounterVec {
		return factory.NewCounterVec(prometheus.CounterOpts{Name: "arcfleet_" + name + "_total", Help: help}, labels)
	}
	histogram := func(name, help string, buckets []float64) *prometheus.HistogramVec {
		return factory.NewHistogramVec(prometheus.HistogramOpts{Name: "arcfleet_" + name, Help: help, Buckets: buckets}, labels)
	}
	for _, a := range accounts {
		m.accounts = append(m.accounts, counter(a.name, a.help))
	}
	m.Restored = factory.NewCounter(prometheus.CounterOpts{Name: "arcfleet_restored_entries_total", Help: "Journal entries that Redis lost, and that were restored from NATS."})
	m.UnknownDevices = factory.NewCounter(prometheus.CounterOpts{Name: "arcfleet_unknown_device_reports_total", Help: "Reports of trackers that no running shift has."})
	m.fixes = newFixMetrics(factory)
	m.events = counter("events", "Events accepted, repeats aside.")
	m.repeats = counter("repeats", "Events and commands that had been accepted before.")
	m.rejected = counter("rejected_events", "Events refused. The labels are empty where the shift is unknown.")
	m.conflicts = counter("commit_conflicts", "Commits that lost a race with another dispatcher, and were made again.")
	m.estimates = counter("estimates", "Passes booked at an estimate, as the vehicle gave no amount.")
	m.breaks = counter("breaks", "Breaks that vehicles began, planned or not.")
	m.shiftCost = histogram("finished_shift_cost", "Total cost of each finished shift.", prometheus.ExponentialBuckets(100, 2, 18))
	m.decision = histogram("decision_seconds", "Time to work out an event's instructions.", prometheus.ExponentialBuckets(1e-6, 3, 14))
	m.latency = histogram("event_to_instruction_seconds", "Time from an event's arrival until its instructions are in their stream.",
		prometheus.ExponentialBuckets(125e-6, 2, 18))
	return m
}

// Handler serves the metrics. While the store or NATS is away it leaves out the gauges read from it.
func (m *Metrics) Handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError})
}

// Series are the metrics of one network and policy.
type Series struct {
	Events, Repeats, Rejected, Conflicts prometheus.Counter
	Estimates, Breaks                    prometheus.Counter
	ShiftCost, Decision, Latency         prometheus.Observer
	accounts                             []prometheus.Counter
	// Fixes starts its series at the first call, so that a fleet without GPS has none.
	Fixes func() *FixSeries
}

// Series starts a network's and policy's series at zero if they are new.
func (m *Metrics) Series(network, policy string) *Series {
	s := &Series{
		Events: m.events.WithLabelValues(network, policy), Repeats: m.repeats.WithLabelValues(network, policy),
		Rejected: m.rejected.WithLabelValues(network, policy), Conflicts: m.conflicts.WithLabelValues(network, policy),
		ShiftCost: m.shiftCost.WithLabelValues(network, policy), Decision: m.decision.WithLabelValues(network, policy),
		Estimates: m.estimates.WithLabelValues(network, policy), Breaks: m.breaks.WithLabelValues(network, policy),
		Latency: m.latency.WithLabelValues(network, policy),
		Fixes:   sync.OnceValue(func() *FixSeries { return m.fixes.series(network, policy) }),
	}
	for _, vec := range m.accounts {
		s.accounts = append(s.accounts, vec.WithLabelValues(network, policy))
	}
	return s
}

// RejectedUnknown counts a refused event that belongs to no shift.
func (m *Metrics) RejectedUnknown() { m.rejected.WithLabelValues("", "").Inc() }

// Book counts what one entry added to the books. A counter cannot fall, so a vehicle that
// corrects its cost downwards adds nothing.
func (s *Series) Book(before, after *contracts.Books) {
	for i, a := range accounts {
		s.accounts[i].Add(max(a.of(after)-a.of(before), 0))
	}
}
