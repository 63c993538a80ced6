package service_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/deploy/testbed/natsbed"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/simulator/town"
)

var (
	fixRate    = flag.Int("fix-rate", 5000, "lorries in BenchmarkFixes, each of which sends a fix a second")
	fixNetwork = flag.String("fix-network", "", "a network document for BenchmarkFixes (default: a town of 1,000 streets)")
)

// timedLorry is a lorry on NATS that notes how long each fix waits for its answer.
type timedLorry struct {
	*gpsLorry
	subject string

	mu      sync.Mutex
	answer  []byte
	waiting []time.Time
	waits   []time.Duration
}

func (l *timedLorry) receive(msg *nats.Msg) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.answer, l.waits, l.waiting = msg.Data, append(l.waits, time.Since(l.waiting[0])), l.waiting[1:]
}

// BenchmarkFixes sends fixes at a steady rate, one to a message, whether or not the answers keep up. An
// iteration is one second of that. A wait runs from when the fix was due until its route ahead is back. The
// processor time is that of the dispatcher, NATS, Redis and the lorries together.
func BenchmarkFixes(b *testing.B) {
	const fleet, speed, warmUp = 10, 5, 10
	ctx, redis, broker := b.Context(), testbed.Redis(b), natsbed.NATS(b)
	server := must(service.Start(ctx, service.Config{RedisURL: redis.URL, NATSURL: broker.URL}))
	defer server.Close()
	c, conn := must(client.New(server.URL())), must(nats.Connect(broker.URL))
	defer conn.Close()
	network := town.Generate(1, 1000)
	if *fixNetwork != "" {
		network = new(parse[contracts.Network](must(os.ReadFile(*fixNetwork))))
	}
	must(c.PutNetwork(ctx, "town", network))

	lorries, byRoute := make([]*timedLorry, max(*fixRate/fleet, 1)*fleet), map[string]*timedLorry{}
	request := contracts.ShiftRequest{Network: "town", Policy: "ps5", StartsAt: new(time.Now())}
	for i := range fleet {
		request.Vehicles = append(request.Vehicles, contracts.Vehicle{ID: fmt.Sprint("v", i)})
	}
	for i := range lorries {
		shift, vehicle := fmt.Sprint("s", i/fleet), request.Vehicles[i%fleet].ID
		if i%fleet == 0 {
			must(c.OpenShift(ctx, shift, request))
		}
		l := &timedLorry{subject: contracts.Positions.Subject(shift, vehicle)}
		l.gpsLorry = newGPSLorry(network, *request.StartsAt, func() *contracts.RouteAhead { return new(parse[contracts.RouteAhead](l.answer)) })
		l.answer = []byte(text(must(c.PostFixes(ctx, shift, vehicle, contracts.Fix{At: l.at, Lon: l.where[0], Lat: l.where[1]}))))
		// They all leave one depot, and would otherwise reach its next junction in the same second.
		l.drive(float64(i%20), speed)
		lorries[i], byRoute[contracts.Routes.Subject(shift, vehicle)] = l, l
	}
	var answered sync.WaitGroup
	must(conn.Subscribe(contracts.Routes.Subject("*", "*"), func(msg *nats.Msg) {
		byRoute[msg.Subject].receive(msg)
		answered.Done()
	}))

	var due time.Time
	second := func() {
		for i := range lorries {
			due = due.Add(time.Second / time.Duration(len(lorries)))
			time.Sleep(time.Until(due))
			l := lorries[i%(len(lorries)/fleet)*fleet+i/(len(lorries)/fleet)] // a shift's lorries are spread over the second
			l.mu.Lock()
			fix := l.drive(1, speed)
			l.waiting = append(l.waiting, due)
			l.mu.Unlock()
			answered.Add(1)
			must(0, conn.Publish(l.subject, must(json.Marshal([]contracts.Fix{fix}))))
		}
	}
	// settle waits for every answer, and returns the waits and the totals so far.
	settle := func() (waits []time.Duration, cpu, events, used float64) {
		all := make(chan struct{})
		go func() {
			answered.Wait()
			close(all)
		}()
		select {
		case <-all:
		case <-time.After(2 * time.Minute):
			b.Fatal("some fixes were never answered")
		}
		for _, l := range lorries {
			waits, l.waits = append(waits, l.waits...), nil
		}
		slices.Sort(waits)
		metrics := must(c.Metrics(ctx))
		cpu = sumOf(`process_cpu_seconds_total `, metrics) + sumOf(`used_cpu_(?:sys|user):`, redis.Do("INFO", "cpu"))
		return waits, cpu, sumOf(`arcfleet_events_total\S+ `, metrics), sumOf(`arcfleet_fixes_total\S+ `, metrics)
	}

	due = time.Now()
	for range warmUp {
		second()
	}
	_, cpuBefore, eventsBefore, usedBefore := settle()
	for due = time.Now(); b.Loop(); {
		second()
	}
	waits, cpu, events, used := settle()
	fixes := float64(len(waits))
	if used-usedBefore != fixes {
		b.Fatalf("the matcher used %v of %v fixes", used-usedBefore, fixes)
	}
	b.ReportMetric(fixes/b.Elapsed().Seconds(), "fixes/s")
	b.ReportMetric(waits[len(waits)/2].Seconds()*1e3, "p50-ms")
	b.ReportMetric(waits[len(waits)*99/100].Seconds()*1e3, "p99-ms")
	b.ReportMetric((cpu-cpuBefore)/fixes*1e6, "cpu-µs/fix")
	b.ReportMetric((events-eventsBefore)/fixes, "entries/fix")
}

// sumOf adds up the numbers on the lines that begin with a pattern.
func sumOf(pattern, text string) (sum float64) {
	for _, match := range regexp.MustCompile(`(?m)^`+pattern+`(\S+)`).FindAllStringSubmatch(text, -1) {
		sum += must(strconv.ParseFloat(match[1], 64))
	}
	return sum
}
