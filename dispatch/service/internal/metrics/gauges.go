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
	storeUp        = prometheus.NewDesc("arcfleet_store_up", "1 if this dispatcher could read the store for this scrape, else 0.", nil, nil)
	tasksRemaining = prometheus.NewDesc("arcfleet_tasks_remaining", "Unfinished tasks of running shifts. Every dispatcher reports all shifts.", labels, nil)
	shiftsRunning  = prometheus.NewDesc("arcfleet_shifts_running", "Shifts that have not finished. Every dispatcher reports all shifts.", labels, nil)

	natsUp        = prometheus.NewDesc("arcfleet_nats_up", "1 if this dispatcher could read the event stream's state for this scrape, else 0.", nil, nil)
	eventsWaiting = prometheus.NewDesc("arcfleet_events_waiting", "Events on NATS that are not yet dealt with. Every dispatcher reports them all.", nil, nil)
	eventLag      = prometheus.NewDesc("arcfleet_event_lag_seconds", "Age of the oldest waiting event, or 0. Every dispatcher reports the same.", nil, nil)
)

func gauge(d *prometheus.Desc, value float64, labelValues ...string) prometheus.Metric {
	return prometheus.MustNewConstMetric(d, prometheus.GaugeValue, value, labelValues...)
}

// progress reads the store, not a cache, so that all dispatchers agree.
type progress struct{ store *store.Store }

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
	out <- gauge(storeUp, 1)
	shifts, tasks := map[[2]string]float64{}, map[[2]string]float64{}
	for _, shift := range running {
		key := [2]string{shift.Network, shift.Policy}
		shifts[key]++
		tasks[key] += float64(shift.TasksRemaining)
	}
	for key := range shifts {
		out <- gauge(shiftsRunning, shifts[key], key[:]...)
		out <- gauge(tasksRemaining, tasks[key], key[:]...)
	}
}

// Lag reads how many events wait, and for how long the oldest has.
type Lag func(context.Context) (waiting uint64, oldest time.Duration, err error)

// ReportLag makes each scrape read the lag, so that measuring it adds no work per event. Call it once.
func (m *Metrics) ReportLag(read Lag) { m.registry.MustRegister(lag{read}) }

type lag struct{ read Lag }

func (lag) Describe(out chan<- *prometheus.Desc) {
	out <- natsUp
	out <- eventsWaiting
	out <- eventLag
}

func (l lag) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), readTimeout)
	defer cancel()
	waiting, oldest, err := l.read(ctx)
	if err != nil {
		out <- gauge(natsUp, 0)
		return
	}
	out <- gauge(natsUp, 1)
	out <- gauge(eventsWaiting, float64(waiting))
	out <- gauge(eventLag, oldest.Seconds())
}
