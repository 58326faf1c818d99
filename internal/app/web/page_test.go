package web

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/shoptest/long"
)

func TestPage(t *testing.T) {
	long.Test(t)
	ctx := launch(t)
	t.Run("from upload to download", func(t *testing.T) { uploadToDownload(ctx, t) })
	t.Run("by keyboard, with a token", func(t *testing.T) { byKeyboard(ctx, t) })
	t.Run("faults and odd names", func(t *testing.T) { faultsAndOddNames(ctx, t) })
	t.Run("a deadline as a date, on a phone", func(t *testing.T) { deadlineAsDate(ctx, t) })
	t.Run("an open question, and emptied fields", func(t *testing.T) { emptiedFields(ctx, t) })
	t.Run("calendars by factory", func(t *testing.T) { calendarsByFactory(ctx, t) })
	t.Run("messages name controls", func(t *testing.T) { messagesNameControls(ctx, t) })
	t.Run("a deadline's figures, and warnings", func(t *testing.T) { deadlineFigures(ctx, t) })
}

func (p tab) savedResult() *flowcast.Result {
	p.Helper()
	result := new(flowcast.Result)
	if err := result.UnmarshalJSON(p.saved("plan.json")); err != nil {
		p.Fatal(err)
	}
	return result
}

// boundByWork gives later searches an effort in place of their seconds, so that they find the same plans on a busy
// computer. It keeps what the page asked for in window.secondsAsked.
func (p tab) boundByWork(effort float64) {
	p.Helper()
	eval[bool](p, `(send => (window.fetch = (url, request) => {
		if (!url.endsWith("/solve")) return send(url, request);
		const body = JSON.parse(request.body);
		window.secondsAsked = body.options.seconds;
		Object.assign(body.options, { seconds: 0, effort: args[0] });
		return send(url, { ...request, body: JSON.stringify(body) });
	}, true))(window.fetch)`, effort)
}

func uploadToDownload(ctx context.Context, t *testing.T) {
	p := open(ctx, t, Config{}, desktop)
	p.upload("orders.csv", []byte(strings.Replace(jobs(1, 200, 5), ",due", ",wanted", 1)))
	p.sees("#summary", "200 jobs through 6 stages")
	p.set("#role-6", "due")
	p.sees("#summary", "200 jobs through 5 stages")

	p.click(`#goals [value="mean:tardiness"]`)
	p.set("#seconds", "300")
	p.click("#solve")
	p.sees("#best", "best so far")
	p.look("200-search")
	p.click("#stop")
	p.sees("#plan-state", "stopped early")
	p.settled()

	// A search that is stopped at once may have found only one plan to choose from.
	p.boundByWork(0.2)
	p.set("#seconds", "2")
	p.click("#solve")
	p.sees("#plan-state", "The search is done")
	p.until(`window.secondsAsked === 2`)
	p.settled()
	p.set("#weight-1", "0")
	p.sees("#pick-note", "expected finish 100 %")
	p.settled()
	early := p.order()
	p.click("#by-pairs")
	p.set("#pair-0-1", fmt.Sprint(1./9))
	p.sees("#pick-note", "total lateness 90 %")
	p.settled()
	p.click(`#downloads [value="plan.json"]`)
	chosen := p.savedResult()
	if chosen.Chosen == 0 || !slices.Equal(early, chosen.Plans[0].Sequence) || !slices.Equal(p.order(), chosen.Best().Sequence) {
		t.Errorf("the page and its download differ, with plan %d of %d chosen", chosen.Chosen+1, len(chosen.Plans))
	}

	p.click("#order-part summary")
	p.set("#place-0", "200")
	p.sees("#cost", "worse")
	p.settled()
	p.look("200-plan")
	for file, mark := range map[string]string{"plan.html": "<svg", "plan.svg": "<svg", "plan.xlsx": "PK", "plan.csv": "Order 1-200"} {
		p.click(fmt.Sprintf("#downloads [value=%q]", file))
		if !bytes.Contains(p.saved(file), []byte(mark)) {
			t.Errorf("%s does not hold %q", file, mark)
		}
	}
	p.click(`#downloads [value="plan.json"]`)
	if got := p.savedResult().Best().Sequence; got[199] != chosen.Best().Sequence[0] || !slices.Equal(got, p.order()) {
		t.Errorf("the download is not the order that was set: %v", got)
	}
	p.click("#undo")
	p.sees("#cost-state", "This is the order found")
	p.settled()
}

func byKeyboard(ctx context.Context, t *testing.T) {
	const token = "a-token-for-the-test"
	p := open(ctx, t, Config{Token: token}, desktop)
	p.press("#token", "wrong"+kb.Enter)
	p.sees("#page-problem", "not the token")
	p.press("#token", strings.Repeat(kb.Backspace, 5)+token+kb.Enter)
	p.sees("#jobs", "Joinery")
	p.look("start")
	p.press(`#examples [value="workshop.csv"]`, kb.Enter)
	p.sees("#summary", "12 jobs through 5 stages")
	p.press("#role-13", kb.End)
	p.until(`$("#reading").ariaBusy === "false" && document.activeElement.id === "role-13" && document.activeElement.value === "unused"`)
	p.press(`#goals [value="mean:tardiness"]`, " ")
	p.press("#seconds", kb.End)
	p.press("#solve", kb.Enter)
	p.sees("#best", "best so far")
	p.press("#stop", kb.Enter)
	p.sees("#plan-state", "stopped early")
	p.press("#seconds", kb.Home)
	p.press("#solve", kb.Enter)
	p.sees("#plan-state", "The search is done")
	p.settled()
	p.press("#weight-0", kb.Home)
	p.sees("#pick-note", "total lateness 100 %")
	p.settled()
	want := p.order()
	want[1], want[2], want[3] = want[2], want[3], want[1]
	p.press("#order-part summary", kb.Enter)
	p.press("#later-0", kb.ArrowDown+kb.Enter+kb.Enter)
	p.sees("#cost", "Total lateness")
	p.settled()
	p.press(`#downloads [value="plan.json"]`, kb.Enter)
	if got := p.savedResult().Best().Sequence; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func faultsAndOddNames(ctx context.Context, t *testing.T) {
	const odd = "</script><b>x"
	p := open(ctx, t, Config{}, desktop)
	table := "job\t<i>Cut\tWeld\tdue\n" + odd + "\t12\t30\t60\n=1+1\t20\t1o\t45\nGate\t7\t9\t30\n__proto__\t9\t22\t90\nRail\t15\t4\t80\n"
	p.set("#cells", table)
	p.click("#read-cells")
	p.sees("#read-problem", "row 3")
	got := eval[[]string](p, `$$("#preview .fault.cell").map(e => e.textContent)`)
	if !slices.Equal(got, []string{"1o"}) || !eval[bool](p, `$("#aims").hidden`) {
		t.Errorf("the cells marked are %q", got)
	}
	p.look("5-fault")

	eval[bool](p, `(data => (data.items.add(new File([args[0]], "mended.tsv")),
		$("#drop").dispatchEvent(new DragEvent("drop", {dataTransfer: data, bubbles: true}))))(new DataTransfer())`,
		strings.Replace(table, "1o", "10", 1))
	p.sees("#summary", "mended.tsv: 5 jobs")
	p.click(`#goals [value="mean:tardiness"]`)
	p.click("#solve")
	p.settled()
	p.click("#order-part summary")
	before := p.order()
	eval[bool](p, `[["first", "dragstart"], ["last", "drop"]].every(([li, type]) =>
		($("#order li:" + li + "-child").dispatchEvent(new DragEvent(type)), true))`)
	p.sees("#cost", "Expected finish")
	p.settled()
	got = p.order()
	if got[4] != before[0] || !slices.Contains(got, odd) || !slices.Contains(got, "=1+1") || eval[bool](p, `$$("b, i").length > 0`) {
		t.Errorf("the jobs went from %q to %q", before, got)
	}
	p.look("5-plan")
}

func deadlineAsDate(ctx context.Context, t *testing.T) {
	p := open(ctx, t, Config{}, phone)
	p.click(`#examples [value="three-factories.json"]`)
	p.sees("#summary", "3 factories")
	p.click("#ask-start")
	p.set("#deadline-date", "2027-04-30T16:00")
	p.click("#solve")
	p.sees("#solve-problem", "when work starts")
	p.set("#start", "2027-03-01T08:00")
	p.set("#clock-unit", "hours")
	p.set("#shifts", "Mon-Fri 08:00-16:00")
	p.click("#machines-part summary")
	p.click("#solve")
	p.settled()
	p.click("#order-part summary")
	p.click("#later-0")
	p.sees("#cost", "before the deadline")
	p.settled()
	p.look("deadline")
	p.click(`#downloads [value="plan.json"]`)
	got := p.savedResult()
	if !strings.HasPrefix(string(got.Options.DeadlineDate), "2027-04-30T16:00") ||
		got.Shop.Calendar.Shifts == "" || !got.Best().Deadline.Met {
		t.Errorf("got the deadline %q under the shifts %q", got.Options.DeadlineDate, got.Shop.Calendar.Shifts)
	}
}

func emptiedFields(ctx context.Context, t *testing.T) {
	p := open(ctx, t, Config{}, desktop)
	p.upload("orders.csv", []byte("job,Cut,due\nA,1,03/04/2027\n"))
	p.sees("#read-problem", "“03/04 means: 3 April”")
	p.until(`!$("#dates-field").hidden`)

	p.upload("shop.json", []byte(datedShop))
	p.sees("#summary", "shop.json: 1 job")
	p.set("#shifts", "")
	p.set("#holidays", "")
	p.click("#solve")
	p.settled()
	p.click(`#downloads [value="plan.json"]`)
	if got := p.savedResult().Shop; got.Calendar.Shifts != "" || len(got.Calendar.Holidays) > 0 || got.Clock.Start == "" {
		t.Errorf("got the calendar %+v and the clock %+v", got.Calendar, got.Clock)
	}
}

const datedShop = `{"format": "flowcast-shop/1", "clock": {"start": "2027-03-01T08:00", "unit": "hours"},
	"calendar": {"shifts": "Mon-Fri 08:00-16:00", "holidays": ["2027-03-02"]}, "stages": [{"name": "Cut"}], "jobs": [{"times": [3]}]}`

func calendarsByFactory(ctx context.Context, t *testing.T) {
	p := open(ctx, t, Config{}, desktop)
	p.upload("shop.json", []byte(twoCalendars))
	p.sees("#own-calendars", "North keeps its own shifts (Mon-Sat 6-22) and holidays.")
	const north = "{Mon-Sat 6-22 [2027-03-03] [] []}"
	for _, c := range []struct{ factory, shifts, holidays, want string }{
		{"", "Mon-Fri 8-16", "2027-03-02", north + "{Mon-Fri 8-16 [2027-03-02] [] []}"},
		{"North", "Mon-Fri 8-16", "2027-03-02", north},
		{"North", "", "", north},
		{"", "", "", north + "{ [] [] []}"},
		{"", "Mon 8-12", "", north + "{Mon 8-12 [] [] []}"},
	} {
		p.set("#factory", c.factory)
		p.set("#shifts", c.shifts)
		p.set("#holidays", c.holidays)
		eval[bool](p, `($("#plan-state").textContent = "", true)`)
		p.click("#solve")
		p.sees("#plan-state", "The search is done")
		p.settled()
		p.click(`#downloads [value="plan.json"]`)
		got := ""
		for _, factory := range p.savedResult().Shop.Split() {
			got += fmt.Sprint(factory.Calendar)
		}
		if got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func messagesNameControls(ctx context.Context, t *testing.T) {
	p := open(ctx, t, Config{}, desktop)
	p.upload("shop.json", []byte(twoCalendars))
	p.click(`#spreads [value="fixed"]`)
	p.click("#override")
	// The frame is closed to the page, so the report is taken on its way there.
	eval[bool](p, `(Object.defineProperty(HTMLIFrameElement.prototype, "contentWindow", (real => ({ get() {
		const inner = real.call(this);
		if (this.loaded) return inner;
		this.loaded = true;
		return { postMessage: (html, to) => inner.postMessage(window.reportShown = html, to) };
	} }))(Object.getOwnPropertyDescriptor(HTMLIFrameElement.prototype, "contentWindow").get)), true)`)
	p.click("#solve")
	p.sees("#plan-warnings", "shop.json: “How much do the times vary?” does not apply to 1 stage")
	p.sees("#plan-warnings", "add “Use this even where the file gives a spread of its own”")
	p.settled()
	if html := eval[string](p, `window.reportShown`); !strings.Contains(html, "add the command line's setting zone") {
		t.Error("the report on the page does not say where a zone is set")
	}
	for _, id := range []string{"#start", "#shifts", "#holidays"} {
		p.set(id, "")
	}
	p.click("#solve")
	p.sees("#solve-problem", "“Work starts: 2027-03-01 08:00”")

	eval[bool](p, `(import(new URL("dom.js", $("script").src)).then(dom => { window.dom = dom; }), true)`)
	p.until(`window.dom`)
	for _, s := range solveFields {
		got := eval[string](p, `dom.namingControls(args[0])`, "use "+s.Field+" = 1")
		if s.Field != "" && (strings.Contains(got, s.Field) || strings.Contains(got, "undefined")) {
			t.Errorf("%s is worded as %q", s.Field, got)
		}
	}
}

func deadlineFigures(ctx context.Context, t *testing.T) {
	p := open(ctx, t, Config{}, desktop)
	// Rail first takes 1150, and Gate first 2150. From time 0 neither job would be late.
	p.upload("orders.csv", []byte("job,Cut,Weld,due\nGate,1050,50,5000\nRail,50,1050,5000\n"))
	p.sees("#summary", "2 jobs")
	p.click(`#spreads [value="fixed"]`)
	p.click("#ask-start")
	p.set("#deadline", "9000")
	// The page has no field that is sure to raise a warning, so the answers are given one.
	eval[bool](p, `(parse => (Response.prototype.json = async function () {
		const answer = await parse.call(this);
		if (answer.result) answer.result.warnings = ["the forecast was cut short"];
		return answer;
	}, true))(Response.prototype.json)`)
	p.click("#solve")
	p.sees("#plan-warnings", "Warning: the forecast was cut short")
	p.settled()
	p.click("#order-part summary")
	p.click("#later-0")
	p.sees("#cost-state", "each from its own latest start")
	p.settled()
	p.look("deadline-figures")
	got := eval[[]string](p, `$$("#cost tbody tr").map(row => [...row.cells].map(cell => cell.textContent).join("|"))`)
	for _, want := range []string{
		"Time needed before the deadline|1,150|2,150|1,000 more", "Expected finish|9,000|9,000|none",
		"Total lateness|7,950|6,950|1,000 less", "Late jobs|2.000|2.000|none",
	} {
		if !slices.Contains(got, want) {
			t.Errorf("the costs lack %q: %q", want, got)
		}
	}
}
