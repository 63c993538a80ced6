package console_test

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/arcfleet/arcfleet/deploy/testbed"
)

var shots = flag.String("shots", "", "a folder to write screenshots to")

// patience is long because it is spent only when a test fails.
const patience = 30 * time.Second

// plainHost is a name for loopback that the browser does not count as secure.
const plainHost = "depot.test"

// browser is the one Chromium of all the tests, started by the first that needs it.
var browser struct {
	once sync.Once
	ctx  context.Context
	err  error
	stop func()
}

func TestMain(m *testing.M) {
	m.Run()
	if browser.stop != nil {
		browser.stop()
	}
}

func startBrowser(program string) {
	options := slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(program), chromedp.DisableGPU, chromedp.WSURLReadTimeout(2 * patience),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-domain-reliability", true),
		chromedp.Flag("no-pings", true),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP "+plainHost+" 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	})
	allocator, free := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, stop := chromedp.NewContext(allocator)
	browser.ctx, browser.stop = ctx, func() { stop(); free() }
	browser.err = chromedp.Do(ctx)
}

// tab is one page. An uncaught exception or a breach of the page's security policy fails the test.
type tab struct {
	t   testing.TB
	ctx context.Context
}

func openTab(t testing.TB, url string) *tab {
	t.Helper()
	if testing.Short() {
		t.Skip("starts a browser")
	}
	program := testbed.Need(t, "chromium")
	browser.once.Do(func() { startBrowser(program) })
	if browser.err != nil {
		t.Fatalf("starting Chromium: %v", browser.err)
	}
	var mu sync.Mutex
	var faults []string
	ctx, closeTab := chromedp.NewContext(browser.ctx)
	p := &tab{t, ctx}
	t.Cleanup(func() {
		closeTab()
		mu.Lock()
		defer mu.Unlock()
		for _, fault := range faults {
			t.Errorf("the page reported: %s", fault)
		}
	})
	// The first action's context becomes the tab's, so it has no deadline.
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(1440, 900)); err != nil {
		t.Fatal(err)
	}
	thrown, logged := chromedp.Events(ctx, runtime.ExceptionThrown), chromedp.Events(ctx, log.EntryAdded)
	report := func(fault string) {
		mu.Lock()
		defer mu.Unlock()
		faults = append(faults, fault)
	}
	go func() {
		for event, err := range thrown {
			if err != nil {
				return
			}
			report(event.ExceptionDetails.Text + " " + event.ExceptionDetails.Exception.Description)
		}
	}()
	go func() {
		for event, err := range logged {
			if err != nil {
				return
			}
			if event.Entry.Source == "security" {
				report(event.Entry.Text)
			}
		}
	}()
	p.do("opening "+url, chromedp.Navigate(url))
	return p
}

func (p *tab) do(what string, steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		p.shot("failure")
		p.t.Fatalf("%s: %v\nThe page says:\n%.2500s", what, err, eval[string](p, "document.body.innerText"))
	}
}

func eval[T any](p *tab, script string) T {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, 4*patience)
	defer cancel()
	value, err := chromedp.Run(ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	if err != nil {
		p.t.Fatalf("%s: %v", script, err)
	}
	return value
}

// until waits for a JavaScript condition.
func (p *tab) until(condition string) {
	p.t.Helper()
	script := fmt.Sprintf("new Promise((done) => { const poll = () => (%s) ? done(true) : setTimeout(poll, 15); poll() })", condition)
	p.do("waiting for "+condition, chromedp.Func(func(ctx context.Context, target *chromedp.Target) error {
		_, err := chromedp.Evaluate[bool](script, chromedp.EvalAwaitPromise)(ctx, target)
		return err
	}))
}

// sees waits until a visible element has each of the texts.
func (p *tab) sees(selector string, texts ...string) {
	p.t.Helper()
	conditions := []string{"e.checkVisibility()"}
	for _, text := range texts {
		conditions = append(conditions, fmt.Sprintf("e.innerText.replaceAll('\\xa0', ' ').includes(%q)", text))
	}
	p.until(fmt.Sprintf("[...document.querySelectorAll(%q)].some((e) => %s)", selector, strings.Join(conditions, " && ")))
}

func (p *tab) lacks(selector string) {
	p.t.Helper()
	p.until(fmt.Sprintf("![...document.querySelectorAll(%q)].some((e) => e.checkVisibility())", selector))
}

func (p *tab) keys(keys string) {
	p.t.Helper()
	p.do(fmt.Sprintf("typing %.40q", keys), chromedp.KeyEvent(keys))
}

func (p *tab) focus(selector string) {
	p.t.Helper()
	p.sees(selector + ":not(:disabled)")
	eval[bool](p, fmt.Sprintf("document.querySelector(%q).focus(), true", selector))
}

// press works a button by keyboard.
func (p *tab) press(selector string) {
	p.t.Helper()
	p.focus(selector)
	p.keys("\r")
}

// fill sets a field of the dialog.
func (p *tab) fill(name, value string) {
	p.t.Helper()
	p.focus("dialog [name=" + name + "]")
	eval[string](p, fmt.Sprintf("document.activeElement.value = %q", value))
}

// upload chooses a file in a file picker.
func (p *tab) upload(picker, name string, content []byte) {
	p.t.Helper()
	file := filepath.Join(p.t.TempDir(), name)
	if err := os.WriteFile(file, content, 0o600); err != nil {
		p.t.Fatal(err)
	}
	p.do("choosing a file", chromedp.SetUploadFiles(chromedp.CSS("[name="+picker+"]"), []string{file}))
}

// submit sends the dialog, and waits for it to be accepted.
func (p *tab) submit() {
	p.t.Helper()
	p.press("#submit")
	p.lacks("dialog")
}

// find picks a street by keyboard alone.
func (p *tab) find(query string) {
	p.t.Helper()
	p.sees("#find")
	// Unlike a keyboard, chromedp types the slash even though the page has taken it as a shortcut.
	p.keys("/" + kb.Backspace + query + kb.Enter)
	p.until(`document.activeElement.id == "details"`)
	p.sees("#facts")
}

// settle waits until the street layer has been painted for where the camera is.
func (p *tab) settle() {
	p.t.Helper()
	eval[bool](p, "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => done(true))))")
	p.until(`document.querySelector("#street-layer").style.transform == "translate(-256px, -256px) scale(1)"`)
}

func (p *tab) shot(name string) {
	if *shots == "" {
		return
	}
	png, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
	if err == nil {
		err = os.WriteFile(filepath.Join(*shots, name+".png"), png, 0o600)
	}
	if err != nil {
		p.t.Errorf("screenshot %s: %v", name, err)
	}
}
