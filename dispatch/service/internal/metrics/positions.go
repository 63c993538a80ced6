package metrics

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
)

// FixSeries are the metrics of the fixes of one network and policy.
type FixSeries struct {
	Used, Ignored, OffMap, OffRoute prometheus.Counter
	Age, Offset                     prometheus.Observer
}

type fixMetrics struct {
	used, ignored, offMap, offRoute *prometheus.CounterVec
	age, offset                     *prometheus.HistogramVec
}

func newFixMetrics(factory promauto.Factory) fixMetrics {
	counter := func(name, help string) *prometheus.CounterVec {
		return factory.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	histogram := func(name, help string, buckets ...float64) *prometheus.HistogramVec {
		return factory.NewHistogramVec(prometheus.HistogramOpts{Name: name, Help: help, Buckets: buckets}, labels)
	}
	return fixMetrics{
		used:     counter("arcfleet_fixes_total", "GPS fixes that the matcher used."),
		ignored:  counter("arcfleet_ignored_fixes_total", "Fixes of no use: unreadable, late, repeated or too inaccurate. The labels are empty where the shift is unknown."),
		offMap:   counter("arcfleet_off_map_fixes_total", "Used fixes that lay on no street, as in a yard."),
		offRoute: counter("arcfleet_off_route_total", "Times that a vehicle left its route ahead."),
		age:      histogram("arcfleet_fix_age_seconds", "Age of a used fix when it was matched, by the sender's clock.", 0.25, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 900, 3600),
		offset:   histogram("arcfleet_fix_offset_meters", "Distance from a fix to the street that it was matched to.", 1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 100),
	}
}

func (m *fixMetrics) series(network, policy string) *FixSeries {
	return &FixSeries{
		Used: m.used.WithLabelValues(network, policy), Ignored: m.ignored.WithLabelValues(network, policy),
		OffMap: m.offMap.WithLabelValues(network, policy), OffRoute: m.offRoute.WithLabelValues(network, policy),
		Age: m.age.WithLabelValues(network, policy), Offset: m.offset.WithLabelValues(network, policy),
	}
}

// IgnoredFixes counts fixes that reached no shift.
func (m *Metrics) IgnoredFixes(n int) { m.fixes.ignored.WithLabelValues("", "").Add(float64(n)) }
