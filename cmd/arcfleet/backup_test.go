package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/deploy/testbed"
)

const serveOnFreePorts = "serve --listen 127.0.0.1:0 --nats-listen 127.0.0.1:0"

// openTown opens the shift "mon" with the vehicle v1, and returns that vehicle's first event.
func (w *workspace) openTown(url string) (*client.Client, contracts.Event) {
	w.t.Helper()
	c, err := client.New(url)
	w.check(err)
	_, err = c.PutNetwork(w.t.Context(), "town", &contracts.Network{
		Depot: "a", Capacity: 5, Nodes: []contracts.Node{{ID: "a"}, {ID: "b"}},
		Edges: []contracts.Edge{{ID: "ab", From: "a", To: "b", Cost: 1, Required: true, Demand: 1}},
	})
	w.check(err)
	_, err = c.OpenShift(w.t.Context(), "mon", contracts.ShiftRequest{Network: "town", Policy: "ps1", Vehicles: []contracts.Vehicle{{ID: "v1"}}})
	w.check(err)
	return c, contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 1, Node: "a"}
}

func TestABackupMadeWhileServingRestoresADamagedDispatcher(t *testing.T) {
	w, ctx := newWorkspace(t), t.Context()
	url, stop := w.listen(serveOnFreePorts)
	c, signOn := w.openTown(url)
	_, err := c.PostEvent(ctx, "mon", signOn)
	w.check(err)
	want, err := c.Shift(ctx, "mon")
	w.check(err)
	w.run("backup monday.db --server " + url)
	w.refuses("backup arcfleet-data/state.db --server "+url, "exists")
	stop()
	w.refuses("backup tuesday.db --server "+url, "no backup was made")
	if left, _ := filepath.Glob(filepath.Join(w.dir, "*tuesday*")); len(left) > 0 {
		t.Errorf("a failed backup left %v", left)
	}

	data := filepath.Join(w.dir, "arcfleet-data")
	w.check(os.Truncate(filepath.Join(data, "lock"), 9000))
	for _, size := range []int64{9000, 0} {
		w.check(os.Truncate(filepath.Join(data, "state.db"), size))
		w.refuses(serveOnFreePorts, "state.db is damaged")
	}

	// These are the steps in docs/operator/reliability.md.
	w.check(os.Rename(data, data+".old"))
	w.check(os.Mkdir(data, 0o700))
	w.check(os.Rename(filepath.Join(w.dir, "monday.db"), filepath.Join(data, "state.db")))
	url, stop = w.listen(serveOnFreePorts)
	defer stop()
	c, err = client.New(url)
	w.check(err)
	got, err := c.Shift(ctx, "mon")
	w.check(err)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("the restored shift differs (-want +got):\n%s", diff)
	}
	_, err = c.PostEvent(ctx, "mon", contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 2, Node: "b", Task: "ab", Served: 1})
	w.check(err)
	got, err = c.Shift(ctx, "mon")
	if w.check(err); got.TasksRemaining != 0 {
		t.Errorf("%d tasks remain", got.TasksRemaining)
	}
}

func TestBackupOfADispatcherOnRedisSaysWhatToDo(t *testing.T) {
	w := newWorkspace(t)
	url, stop := w.listen(serveOnFreePorts + " --redis " + testbed.Redis(t).URL)
	defer stop()
	w.refuses("backup monday.db --server "+url, "redis-cli --rdb")
}
