//go:build unix

package examples

import (
	"bufio"
	"context"
	"crypto/x509"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

// programs is the folder of the built examples.
var programs string

func TestMain(m *testing.M) {
	if flag.Parse(); testing.Short() {
		fmt.Println("skipped under -short: these tests build and run the examples")
		return
	}
	programs = must(os.MkdirTemp("", "arcfleet-examples"))
	defer os.RemoveAll(programs)
	if err := testbed.Build("../..", programs, "./contracts/examples/nats", "./contracts/examples/mqtt"); err != nil {
		panic(err)
	}
	m.Run()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// depot is a dispatcher with the village's shift "mon" open.
type depot struct {
	t        *testing.T
	config   service.Config
	server   *service.Server
	operator *client.Client
}

// newDepot asks for tokens and TLS if it is guarded.
func newDepot(t *testing.T, guarded bool, fleet ...string) *depot {
	d := &depot{t: t, config: service.Config{DataDir: t.TempDir(), Scratch: true, MQTTListen: "127.0.0.1:0"}}
	var roots *x509.CertPool
	if a := &d.config.Access; guarded {
		a.TLSCert, a.TLSKey, roots = testbed.Certificate(t)
		a.KeysFile = filepath.Join(t.TempDir(), "keys")
		must(0, service.AddKey(a.KeysFile))
	}
	d.start()
	d.operator = must(client.New(d.server.URL(), client.WithRootCAs(roots), client.WithToken(d.token(contracts.Session{Role: contracts.RoleOperator}))))
	must(d.operator.PutNetworkFile(t.Context(), "village", strings.NewReader(string(must(os.ReadFile("village.json"))))))
	request := contracts.ShiftRequest{Network: "village", Policy: "ps2"}
	for _, id := range fleet {
		request.Vehicles = append(request.Vehicles, contracts.Vehicle{ID: id})
	}
	must(d.operator.OpenShift(t.Context(), "mon", request))
	return d
}

func (d *depot) start() {
	server := must(service.Start(d.t.Context(), d.config))
	d.t.Cleanup(func() { must(0, server.Close()) })
	d.server = server
}

func (d *depot) token(who contracts.Session) string {
	if d.config.Access.KeysFile == "" {
		return ""
	}
	who.Expires = new(time.Now().Add(time.Hour))
	return must(service.NewToken(d.config.Access.KeysFile, who))
}

// vehicle is a running example.
type vehicle struct {
	t     *testing.T
	cmd   *exec.Cmd
	lines *bufio.Scanner
	said  strings.Builder
	wait  func() error
}

func (d *depot) signOn(way, id string) *vehicle {
	return d.run(way, id, "yard", d.token(contracts.Session{Role: contracts.RoleVehicle, Name: id, Shift: "mon"}))
}

func (d *depot) run(way, id, at, token string) *vehicle {
	ctx, cancel := context.WithTimeout(d.t.Context(), 2*testbed.Patience)
	d.t.Cleanup(cancel)
	ca := d.config.Access.TLSCert
	v := &vehicle{t: d.t}
	switch flags := []string{"-vehicle", id, "-at", at, "-ca", ca}; way {
	case "curl":
		testbed.Need(d.t, "curl")
		testbed.Need(d.t, "jq")
		v.cmd = exec.CommandContext(ctx, "curl/vehicle.sh", "mon", id, at)
	case "nats":
		v.cmd = exec.CommandContext(ctx, filepath.Join(programs, way), append(flags, "-server", d.server.URL())...)
	default:
		v.cmd = exec.CommandContext(ctx, filepath.Join(programs, way), append(flags, "-broker", d.server.MQTTURL())...)
	}
	v.cmd.Env = append(os.Environ(), "ARCFLEET_SERVER="+d.server.URL(), "ARCFLEET_TOKEN="+token, "ARCFLEET_CA="+ca)
	v.lines = bufio.NewScanner(io.TeeReader(must(v.cmd.StdoutPipe()), &v.said))
	v.cmd.Stderr, v.wait = v.cmd.Stdout, sync.OnceValue(v.cmd.Wait)
	must(0, v.cmd.Start())
	d.t.Cleanup(func() { _ = v.wait() }) // the test's context has killed it, if it had not ended
	return v
}

// says reads on to a line that has the text.
func (v *vehicle) says(text string) {
	v.t.Helper()
	for v.lines.Scan() {
		if strings.Contains(v.lines.Text(), text) {
			return
		}
	}
	v.t.Fatalf("it ended (%v) without saying %q:\n%s", v.wait(), text, &v.said)
}

func (v *vehicle) finishes() {
	v.t.Helper()
	v.says("is told: finish")
	if err := v.wait(); err != nil {
		v.t.Fatalf("%v:\n%s", err, &v.said)
	}
}

func (d *depot) finished() contracts.Shift {
	d.t.Helper()
	shift := must(d.operator.Shift(d.t.Context(), "mon"))
	if shift.Status != contracts.ShiftFinished || shift.TasksRemaining != 0 {
		d.t.Errorf("the shift is %s with %d tasks left", shift.Status, shift.TasksRemaining)
	}
	return shift
}
