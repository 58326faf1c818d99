package web

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const (
	patience = time.Minute
	// The widths of the window.
	desktop, phone = 1280, 375
)

// launch starts the browser that a test's tabs share.
func launch(t *testing.T) context.Context {
	if testing.Short() {
		t.Skip("the tests in a browser are left out of -short")
	}
	names := []string{os.Getenv("FLOWCAST_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"}
	i := slices.IndexFunc(names, func(name string) bool { _, err := exec.LookPath(name); return err == nil })
	if i < 0 {
		t.Skip("there is no Chromium on PATH or in FLOWCAST_CHROMIUM, so the page is not tested")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(names[i]), chromedp.DisableGPU,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		// In the page's own process, the report's frame writes to the same console.
		chromedp.Flag("disable-features", "Translate,IsolateSandboxedIframes"))
	ctx, cancel := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	if err := chromedp.Do(ctx, chromedp.Navigate("about:blank")); err != nil {
		t.Fatal(err)
	}
	return ctx
}

// tab is the page, open on a server of its own. Any error in its console fails the test.
type tab struct {
	client
	ctx       context.Context
	downloads string
	width     int64
}

func open(ctx context.Context, t *testing.T, c Config, width int64) tab {
	p := tab{client: serve(t, c), downloads: t.TempDir(), width: width}
	ctx, closeTab := chromedp.NewContext(ctx)
	messages, heard := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(heard)
		for m, err := range messages {
			if err != nil {
				return
			}
			// Chromium logs the refusal that makes the page ask for the token.
			signIn := c.Token != "" && m.Source == "network" && m.URL == p.url+"/api/v1"
			if !signIn && (m.Type == chromedp.ConsoleError || m.IsException()) {
				t.Errorf("in the console: %s (%s:%d)", m, m.URL, m.Line+1)
			}
		}
	}()
	t.Cleanup(func() {
		closeTab()
		<-heard
	})
	p.ctx = ctx
	p.do(chromedp.EmulateViewport(width, 900), chromedp.Navigate(p.url))
	allow := browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: p.downloads}
	if _, err := chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, allow); err != nil {
		t.Fatal(err)
	}
	p.until(`!$("#jobs").hidden || !$("#sign-in").hidden`)
	return p
}

func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		p.Fatal(err)
	}
}

// eval gives a script $ and $$ to find elements, and any further values as args.
func eval[T any](p tab, script string, args ...any) T {
	p.Helper()
	values, _ := json.Marshal(args)
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](fmt.Sprintf(
		`(($, $$, args) => (%s))(s => document.querySelector(s), s => [...document.querySelectorAll(s)], %s)`, script, values)))
	if err != nil {
		p.Fatalf("%s: %v", script, err)
	}
	return value
}

func (p tab) until(condition string, args ...any) {
	p.Helper()
	for began := time.Now(); !eval[bool](p, "Boolean("+condition+")", args...); time.Sleep(30 * time.Millisecond) {
		if time.Since(began) > patience {
			p.Fatalf("never %s %v; the page says:\n%s", condition, args,
				eval[string](p, `$$("[role=alert], [role=status]").map(e => e.textContent).filter(Boolean).join("\n")`))
		}
	}
}

func (p tab) sees(selector, text string) {
	p.Helper()
	p.until(`$(args[0])?.checkVisibility() && $(args[0]).innerText.includes(args[1])`, selector, text)
}

func (p tab) click(selector string) {
	p.Helper()
	p.until(`$(args[0])?.checkVisibility()`, selector)
	p.do(chromedp.Click(chromedp.CSS(selector)))
}

// set does what a list or a date picker does, as those open outside the page.
func (p tab) set(selector, value string) {
	p.Helper()
	const script = `(e => (e.value = args[1], ["input", "change"].forEach(k => e.dispatchEvent(new Event(k, {bubbles: true}))),
		e.value === args[1]))($(args[0]))`
	if !eval[bool](p, script, selector, value) {
		p.Fatalf("%s does not take %q", selector, value)
	}
}

// press goes to an element with the Tab key alone, and types there.
func (p tab) press(selector, keys string) {
	p.Helper()
	for n := 0; !eval[bool](p, `document.activeElement.matches(args[0])`, selector); n++ {
		if n > 100 {
			p.Fatalf("Tab does not reach %s", selector)
		}
		var back []chromedp.KeyOption
		const isBehind = `Boolean(document.activeElement.compareDocumentPosition($(args[0])) & Node.DOCUMENT_POSITION_PRECEDING)`
		if eval[bool](p, isBehind, selector) {
			back = append(back, chromedp.KeyModifiers(kb.ModifierShift))
		}
		p.do(chromedp.KeyEvent(kb.Tab, back...))
	}
	p.do(chromedp.KeyEvent(keys))
}

func (p tab) upload(name string, content []byte) {
	p.Helper()
	path := filepath.Join(p.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		p.Fatal(err)
	}
	p.do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{path}))
	p.sees("#summary", name)
}

// settled waits for the plan and its report.
func (p tab) settled() {
	p.Helper()
	p.until(`$("#search").hidden && !$("#plan").hidden && $("#plan").ariaBusy === "false" &&
		$$("#report iframe").length === 1 && parseInt($("#report iframe").style.height) > 500`)
}

func (p tab) order() []string { return eval[[]string](p, `$$("#order .job").map(e => e.textContent)`) }

// saved waits for a download, and takes it out of the folder.
func (p tab) saved(name string) []byte {
	p.Helper()
	path := filepath.Join(p.downloads, name)
	for began := time.Now(); time.Since(began) < patience; time.Sleep(30 * time.Millisecond) {
		if data, _ := os.ReadFile(path); len(data) > 0 && os.Remove(path) == nil {
			return data
		}
	}
	p.Fatalf("%s was not downloaded", name)
	return nil
}

// look checks that every control has a name, and that the page fits both widths.
func (p tab) look(name string) {
	p.Helper()
	nameless := eval[[]string](p, `$$("input, select, textarea, button")
		.filter(e => e.checkVisibility() && !e.ariaLabel && !e.labels.length && !e.innerText).map(e => e.outerHTML)`)
	if len(nameless) > 0 {
		p.Errorf("%s: controls have no name: %v", name, nameless)
	}
	for _, width := range []int64{desktop + phone - p.width, p.width} {
		p.do(chromedp.EmulateViewport(width, 900))
		if over := eval[int](p, `document.documentElement.scrollWidth - document.documentElement.clientWidth`); over > 0 {
			p.Errorf("%s: the page is %d pixels wider than %d", name, over, width)
		}
		if folder := os.Getenv("FLOWCAST_SCREENSHOTS"); folder != "" {
			p.photograph(filepath.Join(folder, fmt.Sprintf("%s-%d.png", name, width)), width)
		}
	}
}

// photograph makes the window tall, since Chromium does not draw a frame that is out of sight.
func (p tab) photograph(path string, width int64) {
	p.Helper()
	height := min(eval[int64](p, `document.documentElement.scrollHeight`), 7000)
	p.do(chromedp.EmulateViewport(width, height), chromedp.Evaluate[chromedp.Void](`scrollTo(0, 0)`), chromedp.Sleep(time.Second))
	picture, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
	if err == nil {
		err = os.WriteFile(path, picture, 0o644)
	}
	if err != nil {
		p.Error(err)
	}
	p.do(chromedp.EmulateViewport(width, 900))
}
