package metrics

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

// readTimeout lets a scrape that meets an outage end in time to report it.
const readTimeout = 2 * time.Second

var (
	storeUp        = prometheus.NewDesc("arcfleet_store_up", "1 if this dispatcher could read and write the store for this scrape, else 0.", nil, nil)
	tasksRemaining = prometheus.NewDesc("arcfleet_tasks_remaining", "Unfinished tasks of running shifts. Every dispatcher reports all shifts.", labels, nil)
	shiftsRunning  = prometheus.NewDesc("arcfleet_shifts_running", "Shifts that have not finished. Every dispatcher reports all shifts.", labels, nil)

	natsUp        = prometheus.NewDesc("arcfleet_nats_up", "1 if this dispatcher could read the event stream's state and write to NATS for this scrape, else 0.", nil, nil)
	eventsWaiting = prometheus.NewDesc("arcfleet_events_waiting", "Events on NATS that are not yet dealt with. Every dispatcher reports them all.", nil, nil)
	eventLag      = prometheus.NewDesc("arcfleet_event_lag_seconds", "Age of the oldest waiting event, or 0. Every dispatcher reports the same.", nil, nil)
)

func gauge(d *prometheus.Desc, value float64, labelValues ...string) prometheus.Metric {
	return prometheus.MustNewConstMetric(d, prometheus.GaugeValue, value, labelValues...)
}

// progress reads the store, not a cache, so that all dispatchers agree.
type progress struct {
	store    *store.Store
	writable func(context.Context) error
}

func (progress) Describe(out chan<- *prometheus.Desc) {
	out <- storeUp
	out <- tasksRemaining
	out <- shiftsRunning
}

func (p progress) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), readTimeout)
	defer cancel()
	running, err := p.store.Running(ctx)
	if err != nil {
		out <- gauge(storeUp, 0)
		return
	}
	out <- up(storeUp, p.writable(ctx))
	shifts, tasks := map[[2]string]float64{}, map[[2]string]float64{}
	for _, shift := range running {
		if shift.StartsAt != nil && shift.StartsAt.After(time.Now()) {
			continue // a shift that is opened early must not look stalled
		}
		key := [2]string{shift.Network, shift.Policy}
		shifts[key]++
		tasks[key] += float64(shift.TasksRemaining)
	}
	for key := range shifts {
		out <- gauge(shiftsRunning, shifts[key], key[:]...)
		out <- gauge(tasksRemaining, tasks[key], key[:]...)
	}
}

// Sources are what the gauges are read from, besides the store.
type Sources struct {
	// Lag reads how many events wait, and for how long the oldest has.
	Lag func(context.Context) (waiting uint64, oldest time.Duration, err error)
	// StoreWritable and NATSWritable return an error while writes fail.
	StoreWritable func(context.Context) error
	NATSWritable  func() error
}

// ReportGauges makes each scrape read the gauges, so that they add no work per event. Call it once.
func (m *Metrics) ReportGauges(s Sources) {
	m.registry.MustRegister(progress{m.store, s.StoreWritable}, lag(s))
}

func up(d *prometheus.Desc, err error) prometheus.Metric {
	if err != nil {
		return gauge(d, 0)
	}
	return gauge(d, 1)
}

type lag Sources

func (lag) Describe(out chan<- *prometheus.Desc) {
	out <- natsUp
	out <- eventsWaiting
	out <- eventLag
}

func (l lag) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), readTimeout)
	defer cancel()
	waiting, oldest, err := l.Lag(ctx)
	if err != nil {
		out <- gauge(natsUp, 0)
		return
	}
	out <- up(natsUp, l.NATSWritable())
	out <- gauge(eventsWaiting, float64(waiting))
	out <- gauge(eventLag, oldest.Seconds())
}
