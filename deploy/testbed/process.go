package testbed

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// Patience bounds every wait. It is long enough for a machine that is badly overloaded.
const Patience = 90 * time.Second

// Program says how to start a server.
type Program struct {
	Path string
	Args []string
	// Env is added to the test's environment, from which arcfleet's own variables are removed.
	Env []string
	// Ready is what it prints once it serves.
	Ready string
}

// Process is a server that outlives neither its test nor the test binary.
type Process struct {
	tb      testing.TB
	program Program
	cmd     *exec.Cmd
	log     *watchedLog
	exited  chan struct{}
}

// Start runs a program, and returns once it is ready.
func Start(tb testing.TB, program Program) *Process {
	tb.Helper()
	p, err := TryStart(tb, program)
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

// TryStart is Start for a caller that can try again. The error holds what the program printed.
func TryStart(tb testing.TB, program Program) (*Process, error) {
	p := &Process{tb: tb, program: program}
	if err := p.start(); err != nil {
		return nil, err
	}
	tb.Cleanup(p.Stop)
	return p, nil
}

// startOnFreePort tries again if another test takes the port before the program binds it.
func startOnFreePort(tb testing.TB, program func(addr string) Program) (*Process, string) {
	tb.Helper()
	for attempt := 1; ; attempt++ {
		addr := FreeAddr(tb)
		p, err := TryStart(tb, program(addr))
		if err == nil {
			return p, addr
		}
		if attempt == 5 || !strings.Contains(err.Error(), "already in use") {
			tb.Fatal(err)
		}
	}
}

// PID is the id of the running process.
func (p *Process) PID() int { return p.cmd.Process.Pid }

func (p *Process) start() error {
	path := p.program.Path
	cmd, exited := exec.Command(path, p.program.Args...), make(chan struct{})
	log := &watchedLog{want: p.program.Ready, seen: make(chan struct{})}
	inherited := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "ARCFLEET_") })
	cmd.Env = slices.Concat(inherited, p.program.Env)
	cmd.Stdout, cmd.Stderr = log, log
	cmd.SysProcAttr = dieWithParent()
	cmd.WaitDelay = time.Second // a forked child may hold the output open

	started := make(chan error)
	go func() {
		// The kernel takes the starting thread for the parent, so keep it alive.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		defer close(exited)
		err := cmd.Start()
		started <- err
		if err == nil {
			_ = cmd.Wait() // being killed is its normal end
		}
	}()
	if err := <-started; err != nil {
		return err
	}
	p.cmd, p.log, p.exited = cmd, log, exited
	select {
	case <-log.seen:
		return nil
	case <-exited:
		return fmt.Errorf("%s ended before it was ready:\n%s", path, p.Output())
	case <-time.After(Patience):
		p.Stop()
		return fmt.Errorf("%s was not ready after %v:\n%s", path, Patience, p.Output())
	}
}

// Stop kills the server, as a crash would.
func (p *Process) Stop() {
	_ = p.cmd.Process.Kill() // it may have ended already
	<-p.exited
}

// Restart kills the server if it runs, and starts it with the same arguments.
func (p *Process) Restart() {
	p.tb.Helper()
	p.Stop()
	if err := p.start(); err != nil {
		p.tb.Fatal(err)
	}
}

// Output is what the server has printed since it last started.
func (p *Process) Output() string {
	p.log.mu.Lock()
	defer p.log.mu.Unlock()
	return p.log.text.String()
}

// watchedLog keeps output, and closes seen when it contains want.
type watchedLog struct {
	want string
	seen chan struct{}

	mu    sync.Mutex
	text  strings.Builder
	found bool
}

func (l *watchedLog) Write(b []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.text.Write(b)
	if !l.found && strings.Contains(l.text.String(), l.want) {
		l.found = true
		close(l.seen)
	}
	return len(b), nil
}

// Await repeats a check until it returns nil, for a state that another process does not announce.
func Await(tb testing.TB, what string, check func() error) {
	tb.Helper()
	for giveUp := time.Now().Add(Patience); ; time.Sleep(50 * time.Millisecond) {
		err := check()
		if err == nil {
			return
		}
		if time.Now().After(giveUp) {
			tb.Fatalf("waited %v for %s: %v", Patience, what, err)
		}
	}
}
