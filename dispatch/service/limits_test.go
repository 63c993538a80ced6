package service_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"net/http"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func says(t *testing.T, answer []byte, want string) {
	t.Helper()
	if !bytes.Contains(answer, []byte(want)) {
		t.Fatalf("%.300s does not say %q", answer, want)
	}
}

// planning reports whether some planner of this process is at work.
func planning() bool {
	stacks := make([]byte, 4<<20)
	return bytes.Contains(stacks[:runtime.Stack(stacks, true)], []byte("/dispatch/lookahead."))
}

func awaitPlanner(t *testing.T) {
	t.Helper()
	for giveUp := time.After(patience); !planning(); {
		select {
		case <-giveUp:
			t.Fatal("no planner began")
		case <-time.After(10 * time.Millisecond):
		}
	}
}

func TestTheGreatestEffortBlocksNeitherStatusNorASwitchNorShutdown(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for a planner to be overtaken")
	}
	config := embedded(t)
	d := start(t, config)
	d.do("PUT /v1/policies/slow", text(contracts.Policy{Rule: "CFH", Lookahead: &contracts.Lookahead{Effort: contracts.MaxEffort}}), 201)
	d.open(ring(240, 60), "slow", 2)
	d.radio().send(signOn("v1"))
	awaitPlanner(t)
	equal(t, d.status().Entries, 0)
	equal(t, d.Close(), nil)
	equal(t, planning(), false)

	// The event is delivered again, and the restarted dispatcher is as busy. A second event waits behind it.
	d = start(t, config)
	radio := d.radio()
	answered := make(chan string, 1)
	go func() {
		response, err := http.Post(d.URL()+"/v1/shifts/mon/events", "application/json", strings.NewReader(text(signOn("v1"))))
		if err != nil {
			answered <- err.Error()
			return
		}
		defer response.Body.Close()
		answered <- response.Status
	}()
	awaitPlanner(t)
	equal(t, parse[contracts.Shift](d.do("PUT /v1/shifts/mon/policy", `{"policy": "ps1"}`, 200)).Entries, 1)
	equal(t, <-answered, "200 OK")
	in := radio.next()
	equal(t, []uint64{in.Entry, in.InReplyTo}, []uint64{2, 1})
	if bytes.Contains(d.do("GET /v1/shifts/mon/journal", "", 200), []byte(`"plan"`)) {
		t.Error("the interrupted plan is in the journal")
	}
}

func TestWorkPastTheMemoryBudgetIsRefusedAndOpenShiftsGoOn(t *testing.T) {
	if testing.Short() {
		t.Skip("uploads several networks")
	}
	config := embedded(t)
	config.MemoryBudget = 32 << 20
	d := start(t, config)
	d.open(ring(10, 4), "ps1", 1)

	// The planner's distances for 1,700 junctions take 11 MiB, in each version of the network.
	d.do("PUT /v1/networks/large", ring(1700, 100), 201)
	d.do("PUT /v1/networks/larger", ring(1701, 100), 201)
	d.do("PUT /v1/networks/huge", ring(2800, 100), 201)
	d.do("PUT /v1/shifts/a", `{"network": "large", "policy": "lookahead"}`, 201)
	d.do("PUT /v1/shifts/b", `{"network": "large", "policy": "lookahead"}`, 201)
	says(t, d.do("PUT /v1/shifts/c", `{"network": "larger", "policy": "lookahead"}`, 503), "look-ahead on 1701 junctions")
	d.do("GET /v1/shifts/c", "", 404)
	d.do("PUT /v1/shifts/c", `{"network": "larger", "policy": "ps1"}`, 201)
	says(t, d.do("PUT /v1/shifts/c/policy", `{"policy": "lookahead"}`, 503), "--memory-budget")
	says(t, d.do("PUT /v1/shifts/d", `{"network": "huge", "policy": "lookahead"}`, 413), "--memory-budget")

	empties := `{"edges": [` + strings.Repeat("{},", 200_000) + "{}]}"
	says(t, d.do("PUT /v1/networks/empties", empties, 413), "reading the network")
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	must(w.Write([]byte(empties)))
	equal(t, w.Close(), nil)
	says(t, d.do("PUT /v1/networks/empties", packed.String(), 413), "reading the network")
	says(t, d.do("PUT /v1/shifts/e", `{"vehicles": [`+strings.Repeat("{},", 200_000)+"{}]}", 413), "the request")

	equal(t, d.post(signOn("v1"))[0].Action, contracts.Serve)
	d.do("PUT /v1/networks/small", text(town.Generate(1, 50)), 201)
}

func TestAnInstructionTooLargeForNATSDoesNotBlockItsShift(t *testing.T) {
	for limit, idLength := range map[string]int{"max_payload": 30_000, "max_msg_size": 100} {
		t.Run(limit, func(t *testing.T) {
			d := start(t, embedded(t))
			radio := d.radio()
			if limit == "max_msg_size" {
				js := must(jetstream.New(radio.conn))
				stream := must(js.Stream(t.Context(), contracts.InstructionStream)).CachedInfo().Config
				stream.MaxMsgSize = 2000
				must(js.UpdateStream(t.Context(), stream))
			}
			// Both tasks lie at the far end of a long road from v1, and beside v2.
			n := parse[contracts.Network]([]byte(ring(90, 10)))
			for i := range n.Edges {
				if e := &n.Edges[i]; i != 44 && i != 45 {
					e.ID, e.Required, e.Demand = fmt.Sprint(i, strings.Repeat("x", idLength)), false, 0
				}
			}
			d.open(text(n), "ps1", 2)
			radio.send(signOn("v1"))
			notice := parse[contracts.Rejection](must(radio.rejected.NextMsg(patience)).Data)
			says(t, []byte(notice.Reason), "GET /v1/shifts/mon/vehicles/v1/instruction")
			equal(t, len(parse[contracts.Instruction](d.do("GET /v1/shifts/mon/vehicles/v1/instruction", "", 200)).Path), 45)

			beside := signOn("v2")
			beside.Node = "45"
			radio.send(beside)
			if limit == "max_msg_size" {
				equal(t, radio.next().Vehicle, "v1") // a plain subscriber hears even what the stream refuses
			}
			equal(t, radio.next().Vehicle, "v2")
		})
	}
}

func TestATinyCapacityOpensNoShiftOfTheLargestFleet(t *testing.T) {
	d := start(t, embedded(t))
	d.do("PUT /v1/networks/ring", ring(10, 0.001), 201)
	says(t, d.do("PUT /v1/shifts/mon", `{"network": "ring", "policy": "ps1"}`, 400), "same unit")
	d.do("PUT /v1/shifts/mon", `{"network": "ring", "policy": "ps1", "vehicles": [{"id": "v1", "capacity": 5}]}`, 201)
}
