package report

import (
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// checks runs in the page, and lists what is wrong with it.
const checks = `(names => {
	const $ = s => document.querySelector(s), $$ = s => [...document.querySelectorAll(s)], wrong = [];
	const want = (ok, what) => ok || wrong.push(what);
	const fire = (element, type) => element.dispatchEvent(new PointerEvent(type, {bubbles: true, cancelable: true}));
	const shown = () => $$(".panel").filter(p => p.offsetHeight).map(p => "#" + p.id).join();

	for (const name of names) want($$("#order li").some(li => li.textContent === name), "not as typed: " + name);
	want(!$("b"), "a name became an element");
	for (const svg of $$("figure > div > svg")) {
		const frame = svg.getBoundingClientRect();
		const texts = [...svg.querySelectorAll("text")].map(t => [t.textContent, t.getBoundingClientRect()]);
		texts.forEach(([text, a], i) => {
			want(a.left >= frame.left && a.right <= frame.right && a.top >= frame.top && a.bottom <= frame.bottom, "cut off: " + text);
			for (const [other, b] of texts.slice(i + 1)) {
				want(a.right <= b.left || b.right <= a.left || a.bottom - 2 <= b.top || b.bottom - 2 <= a.top, text + " covers " + other);
			}
		});
	}

	const bar = $(".job > rect"), name = bar.parentNode.querySelector("title").textContent, width = bar.getBBox().width;
	fire(bar, "pointermove");
	want(!$("#tip").hidden && $("#tip").textContent === name + "\n" + bar.dataset.tip, "the tip is " + $("#tip").textContent);
	const scale = () => Math.round(bar.getCTM().a / $("figure svg").getCTM().a);
	$(".tools button").click();
	want(scale() === 2 && bar.getBBox().width === width, "zoom in gives " + scale());
	$(".tools button:last-child").click();
	want(scale() === 1, "the whole plan is at " + scale());

	want($$(".panel").length > 1, "there is no front");
	for (const pick of $$(".pick")) {
		fire(pick, "click");
		want(shown() === pick.getAttribute("href"), pick.getAttribute("href") + " shows " + shown());
	}
	return wrong;
})`

func TestPageInABrowser(t *testing.T) {
	if testing.Short() {
		t.Skip("the test in a browser is left out of -short")
	}
	browsers := []string{os.Getenv("FLOWCAST_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"}
	i := slices.IndexFunc(browsers, func(name string) bool { _, err := exec.LookPath(name); return err == nil })
	if i < 0 {
		t.Skip("there is no Chromium on PATH or in FLOWCAST_CHROMIUM, so the report's script is not tested")
	}
	path := filepath.Join(t.TempDir(), "plan.html")
	if err := os.WriteFile(path, []byte(written(t, WriteHTML, awkwardResult(t))), 0o600); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(browsers[i]), chromedp.DisableGPU, chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))...)
	defer cancel()
	ctx, cancel = chromedp.NewContext(ctx)
	defer cancel()
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(1020, 900), chromedp.Navigate("file://"+filepath.ToSlash(path))); err != nil {
		t.Fatal(err)
	}
	names, _ := json.Marshal(awkwardNames)
	wrong, err := chromedp.Run(ctx, chromedp.Evaluate[[]string](checks+"("+string(names)+")"))
	if err != nil {
		t.Fatal(err)
	}
	for _, fault := range wrong {
		t.Error(fault)
	}
}
