package live

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/simulator"
)

// MaxShifts bounds Load.Shifts. Each shift takes two consumers on the NATS server.
const MaxShifts = 10_000

// Load is many shifts at once. Each has one event in flight at a time.
type Load struct {
	// Shifts is how many run at once.
	Shifts int
	// Duration, if not 0, ends the run. Until then a new shift follows each that finishes.
	Duration time.Duration
	// Rate, if not 0, is the most events a second that all shifts together send.
	Rate float64
	// Seed picks the days: the shift numbered n from 1 has the seed's sample n-1.
	Seed uint64
}

// Check names the field that is out of range.
func (l Load) Check() error {
	switch {
	case l.Shifts < 1 || l.Shifts > MaxShifts:
		return contracts.Invalid("shifts", fmt.Sprintf("%d is not from 1 to %d", l.Shifts, MaxShifts))
	case l.Duration < 0:
		return contracts.Invalid("duration", fmt.Sprintf("%v is negative", l.Duration))
	case l.Rate != 0 && !(l.Rate >= 0.001) || math.IsInf(l.Rate, 0):
		return contracts.Invalid("rate", fmt.Sprintf("%v is neither 0 nor a number from 0.001 up", l.Rate))
	}
	return nil
}

// Throughput is what a Load measured. The clock starts once its first shifts are open.
type Throughput struct {
	Finished   int     `json:"shifts_finished"`
	Unfinished int     `json:"shifts_unfinished"`
	Events     int     `json:"events"`
	Seconds    float64 `json:"seconds"`
	PerSecond  float64 `json:"events_per_second"`
	// P50 and P99 are the seconds from sending an event to having all its instructions, within 1%.
	P50 float64 `json:"p50_seconds"`
	P99 float64 `json:"p99_seconds"`
}

// Drive plays the shifts c.Shift-1, c.Shift-2 and so on, as Play would. It stops at the first that fails.
func Drive(ctx context.Context, c Config, s simulator.Setup, policy string, l Load) (Throughput, error) {
	if err := l.Check(); err != nil {
		return Throughput{}, err
	}
	if err := upload(ctx, c, s); err != nil {
		return Throughput{}, err
	}
	network := networkID(s.Graph.Network())
	return drive(ctx, c, s, l, func(ctx context.Context, c Config, n int) (day, error) {
		if err := CheckUnused(ctx, c); err != nil {
			return day{}, err
		}
		shift, err := open(ctx, c, s, network, policy)
		return day{simulator.Draw(s.Graph, l.Seed, uint64(n-1)), seesDemand(shift)}, err
	})
}

func (c Config) numbered(n int) Config {
	c.Shift = fmt.Sprint(c.Shift, "-", n)
	return c
}

// day is what a fleet needs to know of a shift that has been opened for it.
type day struct {
	sample     *simulator.Sample
	seesDemand bool
}

type opener func(ctx context.Context, c Config, n int) (day, error)

type driver struct {
	config Config
	setup  simulator.Setup
	open   opener

	pace             pacer
	latencies        histogram
	opened, finished atomic.Int64
}

var errTimeUp = errors.New("the time is up")

func drive(ctx context.Context, c Config, s simulator.Setup, l Load, open opener) (Throughput, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	d := &driver{config: c, setup: s, open: open}
	if l.Rate > 0 {
		d.pace.interval = time.Duration(float64(time.Second) / l.Rate)
	}
	// One at a time, so as not to flood the API.
	var first []*timedShift
	for n := 1; n <= l.Shifts; n++ {
		shift, err := d.begin(ctx, n)
		if err != nil {
			for _, shift := range first {
				shift.Close()
			}
			return Throughput{}, err
		}
		first = append(first, shift)
	}
	began := time.Now()
	if l.Duration > 0 {
		defer time.AfterFunc(l.Duration, func() { stop(errTimeUp) }).Stop()
	}
	var fleets sync.WaitGroup
	var numbered atomic.Int64
	numbered.Store(int64(l.Shifts))
	for _, shift := range first {
		fleets.Go(func() {
			err := shift.play()
			for err == nil && l.Duration > 0 {
				if shift, err = d.begin(ctx, int(numbered.Add(1))); err == nil {
					err = shift.play()
				}
			}
			if err != nil {
				stop(err)
			}
		})
	}
	fleets.Wait()
	t := Throughput{
		Finished: int(d.finished.Load()), Unfinished: int(d.opened.Load() - d.finished.Load()), Events: d.latencies.count(),
		Seconds: time.Since(began).Seconds(), P50: d.latencies.quantile(0.5), P99: d.latencies.quantile(0.99),
	}
	t.PerSecond = float64(t.Events) / t.Seconds
	if err := context.Cause(ctx); !errors.Is(err, errTimeUp) {
		return t, err
	}
	if t.Events == 0 {
		return t, fmt.Errorf("no event was answered in %v", l.Duration)
	}
	return t, nil
}

// timedShift paces and times a shift's events.
type timedShift struct {
	*Dispatcher
	day
	driver *driver
}

func (d *driver) begin(ctx context.Context, n int) (*timedShift, error) {
	c := d.config.numbered(n)
	today, err := d.open(ctx, c, n)
	if err != nil {
		return nil, err
	}
	d.opened.Add(1)
	joined, err := Join(ctx, c, d.setup.Graph, d.setup.Vehicles)
	return &timedShift{joined, today, d}, err
}

func (t *timedShift) play() error {
	defer t.Close()
	t.started = time.Now()
	_, err := t.newFleet(t.driver.setup, t.seesDemand, false).Play(t, t.sample)
	if err == nil {
		t.driver.finished.Add(1)
	}
	return err
}

func (t *timedShift) Apply(e *dispatch.Event) ([]dispatch.Instruction, error) {
	if err := t.driver.pace.wait(t.ctx); err != nil {
		return nil, err
	}
	sent := time.Now()
	out, err := t.Dispatcher.Apply(e)
	if err == nil {
		t.driver.latencies.add(time.Since(sent))
	}
	return out, err
}
