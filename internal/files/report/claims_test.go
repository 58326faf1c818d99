package report

import (
	"fmt"
	"html"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

func evaluated(t *testing.T, s *shop.Shop, o flowcast.Options, sequences ...[]string) *flowcast.Result {
	t.Helper()
	r, err := flowcast.Evaluate(t.Context(), s, sequences, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// oneJob is a shop whose finish is the time of its one operation.
func oneJob(mean float64, law string) *shop.Shop {
	return &shop.Shop{
		Stages: []shop.Stage{{Name: "Saw"}}, Laws: shop.Laws{Times: dist.MustParse(law)},
		Jobs: []shop.Job{{Name: "Gate", Operations: []shop.Operation{{Mean: mean}}}},
	}
}

var markup = regexp.MustCompile(`(?s)<style>.*?</style>|<script.*?</script>|<[^>]*>`)

// readable gives the words of a result in each format for people, with single spaces between them.
func readable(t *testing.T, r *flowcast.Result) map[string]string {
	t.Helper()
	all := map[string]string{"text": render(t, r, Options{})}
	for name, write := range map[string]writer{"html": WriteHTML, "svg": WriteSVG} {
		all[name] = html.UnescapeString(markup.ReplaceAllString(written(t, write, r), " "))
	}
	book := workbook(t, r)
	for _, sheet := range book.GetSheetList() {
		rows, err := book.GetRows(sheet)
		if err != nil {
			t.Fatal(err)
		}
		all["xlsx"] += " " + strings.Join(slices.Concat(rows...), " ")
	}
	for name, text := range all {
		all[name] = strings.Join(strings.Fields(text), " ")
	}
	return all
}

// says checks the formats named for words that they must have, and for those after a ! that they must not.
func says(t *testing.T, r *flowcast.Result, formats string, phrases ...string) {
	t.Helper()
	all := readable(t, r)
	for format := range strings.FieldsSeq(formats) {
		for _, phrase := range phrases {
			if words, banned := strings.CutPrefix(phrase, "!"); strings.Contains(all[format], words) == banned {
				t.Errorf("the %s fails on %q:\n%s", format, phrase, all[format])
			}
		}
	}
}

func TestSafeFinishHoldsAtTheConfidence(t *testing.T) {
	for _, c := range []struct {
		confidence float64
		// saved leaves the result only the percentiles that every version gives.
		saved bool
		often string
	}{
		{0.9, false, "nine times in ten"}, {0.8, false, "in 80 % of runs"}, {0.07, false, "in 7 % of runs"},
		{0.975, false, "97.5 % of runs"}, {0.8, true, "in 80 % of runs"}, {0.975, true, "in at least 97.5 % of runs"},
		{0.995, true, "in at least 99.5 % of runs"}, {0.9995, true, "in at least 99.95 % of runs"},
	} {
		r := evaluated(t, oneJob(1000, "exponential"), flowcast.Options{Confidence: c.confidence, Runs: 10007})
		for o := range r.Best().Values {
			if c.saved && o.Statistic == objective.StatPercentile && !slices.Contains([]float64{50, 90, 95}, o.Level) {
				delete(r.Best().Values, o)
			}
		}
		all, promise := readable(t, r), r.Best().Jobs[0].Promise.Value
		pattern := `Safe finish (\d+) holds (?:in (?:at least )?)??` + regexp.QuoteMeta(c.often)
		tile := regexp.MustCompile(pattern).FindStringSubmatch(all["html"])
		if tile == nil {
			t.Errorf("%+v: no such safe finish in %.400s", c, all["html"])
			continue
		}
		latest := promise + 1
		if c.saved && c.confidence > 0.999 { // beyond the histogram only the latest run is known
			latest = r.Best().Distribution.Percentiles[100] + 1
		} else if strings.Contains(tile[0], "at least") {
			latest = 1.3 * promise
		}
		if shown, _ := strconv.ParseFloat(tile[1], 64); shown < promise || shown > latest {
			t.Errorf("%+v: the safe finish is %v, and the one job's promise %v", c, shown, promise)
		}
		says(t, r, "html xlsx", c.often[1:]+", all is done by time "+tile[1]+".")
	}
}

func TestSafeFinishWithoutADistributionSaysWhatItIs(t *testing.T) {
	r := sample(fourJobs, 1)
	r.Options.Confidence = 0.99
	says(t, r, "html xlsx", "In 95 % of runs, all is done by time 1896.")
	r.Options.Confidence = 0.8
	says(t, r, "html xlsx", "In at least 80 % of runs, all is done by time 1854.")
}

func TestAChanceAgreesWithItsVerdict(t *testing.T) {
	for _, c := range []struct {
		p, confidence float64
		page, cell    string
	}{
		{0.9494, 0.95, "94.9 %", "94.9%"}, {0.94996, 0.95, "94.9 %", "94.996%"}, {0.95, 0.95, "95 %", "95.0%"},
		{0.9731, 0.973, "97.3 %", "97.3%"}, {0.9746, 0.975, "97 %", "97.46%"}, {0.995, 0.999, "99.5 %", "99.5%"},
		{0.9996, 0.9999, "99.96 %", "99.96%"}, {0.9997, 0.9, ">99 %", "99.97%"}, {0.0002, 0.9, "<1 %", "0.02%"},
	} {
		s := oneJob(10, "exponential")
		s.Jobs[0].Due = new(30.0)
		r := evaluated(t, s, flowcast.Options{Runs: 50})
		r.Options.Confidence, r.Best().Jobs[0].OnTime = c.confidence, new(about(c.p, 0.0001))
		says(t, r, "text html", " 30 "+c.page)
		if svg := html.UnescapeString(written(t, WriteSVG, r)); !strings.Contains(svg, "On time: "+c.page) {
			t.Errorf("%+v: the chart's tip differs in %s", c, svg)
		}
		says(t, r, "xlsx", "Gate "+c.cell)
	}
}

func TestAMeasuredChanceIsNoCertaintyInTheWorkbook(t *testing.T) {
	for due, want := range map[float64]string{1e6: `[=1]">99%";0.0%`, 0: `[=0]"<1%";0.0%`} {
		s := oneJob(10, "exponential")
		s.Jobs[0].Due = &due
		if _, format := cellUnder(t, workbook(t, evaluated(t, s, flowcast.Options{Runs: 50})), "Risks", "Chance on time"); format != want {
			t.Errorf("the format is %q, want %q", format, want)
		}
	}
}

func TestAMissedDeadlineAgreesWithItsChance(t *testing.T) {
	r := evaluated(t, oneJob(10, "exponential"), flowcast.Options{Deadline: new(20.0), Runs: 50})
	r.Best().Deadline.ProbabilityNow = about(0.8998, 0.05)
	says(t, r, "text html xlsx", "cannot be met at 90 % confidence", "the chance of meeting it is 89.9 %")
	says(t, r, "html", "Chance of meeting it 89.9 % if the shop starts now")
	says(t, r, "text html", "already past")
	says(t, r, "xlsx", "Already past", "!Safety time Chance")
	r.Best().Deadline.ProbabilityNow = about(0.901, 0.05)
	says(t, r, "text html xlsx", "is too close to call at 90 % confidence", "!cannot be met")
}

func TestWarningsReachEveryReader(t *testing.T) {
	r := evaluated(t, oneJob(10, "exponential"), flowcast.Options{Runs: 5})
	r.Warnings = append(r.Warnings, "the forecast of <b>\x1b 100%d was cut short")
	says(t, r, "html svg xlsx", "Warning: 5 runs are too few", `Warning: the forecast of <b>\x1b 100%d was cut short`)
	says(t, r, "text", "!too few", "!cut short") // the command gives them on standard error
	r.Stopped = flowcast.StopInterrupted
	says(t, r, "text html svg xlsx", "The search was interrupted")
}

func TestAStopClaimsOnlyWhatIsProven(t *testing.T) {
	for i, c := range []struct {
		stop   flowcast.Stop
		law    string
		o      flowcast.Options
		change func(*flowcast.Result)
		want   string
	}{
		{stop: flowcast.StopEnumerated, law: "fixed", want: "but in rounded times, so this order is not proven to be the best."},
		{stop: flowcast.StopEnumerated, law: "exponential", want: "every order, on a sample of scenarios."},
		{
			stop: flowcast.StopEnumerated, law: "exponential", want: "not proven",
			o: flowcast.Options{Objectives: []objective.Objective{objective.Nominal(makespan)}},
		},
		{stop: flowcast.StopFinished, law: "fixed", want: "does not prove this order to be the best."},
		{stop: flowcast.StopOptimal, law: "fixed", want: "because no order can be better."},
		{stop: flowcast.StopOptimal, law: "fixed", o: flowcast.Options{Deadline: new(99.0)}, want: "because no order can start later."},
		{
			stop: flowcast.StopOptimal, law: "fixed", o: flowcast.Options{Deadline: new(99.0)}, change: dropStartedFigures,
			want: "no order can finish sooner from time 0; another may still allow a later start.",
		},
		{
			stop: flowcast.StopOptimal, law: "fixed", change: func(r *flowcast.Result) { r.Options.Freeze = []string{"Gate"} },
			want: "no order that keeps the frozen jobs first can be better.",
		},
	} {
		t.Run(fmt.Sprint(i, c.stop), func(t *testing.T) {
			c.o.Runs = 50
			r := evaluated(t, oneJob(10, c.law), c.o)
			r.Stopped = c.stop
			if c.change != nil {
				c.change(r)
			}
			says(t, r, "text html xlsx", c.want)
		})
	}
}
