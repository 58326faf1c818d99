package request_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/app/cli"
	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/internal/app/web"
	"github.com/flowcast/flowcast/internal/lab/experiment"
	"github.com/flowcast/flowcast/shop"
)

// example is one request in the words of each door.
type example struct {
	file string
	// settings are NAME=VALUE, for flags and for a design's keys.
	settings []string
	// fields is the body for the API, without the file's content. It is empty if the API lacks one of the settings.
	fields string
}

var examples = map[string]example{
	"a table read by hand": {"odd.csv", []string{
		"column=due=Zusage", "stages=Paint", "stages=Cut", "ignore=Bin", "per-unit=Menge", "decimal=comma", "encoding=utf-8", "format=csv",
		"header=true", "transpose=false", "dates=day-first", "start=01/04/2027 08:00", "unit=hours", "zone=Europe/Berlin",
		"shifts=Mon-Fri 8-16", "set-holidays=2027-04-05", "deadline=2027-04-30T16:00", "confidence=80%", "time=10s",
	}, `{
		"file": {"roles": {"Zusage": "due"}, "stages": ["Paint", "Cut"], "ignore": ["Bin"], "per_unit": "Menge", "decimal": "comma",
			"encoding": "utf-8", "format": "csv", "header": true, "transpose": false, "dates": "day-first"},
		"shop": {"start": "2027-04-01T08:00", "unit": "hours", "zone": "Europe/Berlin",
			"shifts": "Mon-Fri 8-16", "holidays": ["2027-04-05"]},
		"options": {"deadline_date": "2027-04-30T16:00", "confidence": 0.8, "seconds": 10}}`},

	"factories and their calendars": {"plant.json", []string{
		"shifts=North=Mon-Fri 6-14", "shifts=South=Tue-Fri 7-15", "add-shifts=Sat 8-12",
		"holidays=2027-03-04", "holidays=South=2027-03-05",
		"clear=North=holidays", "clear=breakdowns", "holding-cost=North=2", "holding-cost=South=1", "times=fixed",
		"override=true", "deadline=300", "allocation=equal", "runs=200", "effort=0.01",
	}, `{
		"shop": {"shifts": ["North=Mon-Fri 6-14", "South=Tue-Fri 7-15"], "add_shifts": "Sat 8-12",
			"clear": ["North=holidays", "breakdowns"],
			"add_holidays": ["2027-03-04", "South=2027-03-05"], "holding_cost": "North=2,South=1",
			"times": "fixed", "override": true},
		"options": {"deadline": 300, "allocation": "equal", "runs": 200, "effort": 0.01}}`},

	"one factory's machines": {"plant.json", []string{
		"factory=North", "machines=2,3", "setups=exponential", "releases=normal:sd=0.5", "breakdowns=Cut=100/5", "correlation=0.6",
		"busy=Weld:2=4", "busy=Cut=1", "clear=running", "running=Gate", "freeze=Door", "runs=200", "effort=0.01", "seed=7",
	}, `{
		"shop": {"factory": "North", "machines": [2, 3], "setups": "exponential", "releases": "normal:sd=0.5", "breakdowns": "Cut=100/5",
			"correlation": 0.6, "busy": ["Weld:2=4", "Cut=1"], "clear": "running", "running": ["Gate"]},
		"options": {"freeze": ["Door"], "runs": 200, "effort": 0.01, "seed": 7}}`},

	"a front by weights": {"book.xlsx", []string{"sheet=1", "objective=makespan", "objective=tardiness", "weights=1,3", "front-size=2"},
		`{"file": {"sheet": "1"}, "options": {"objectives": ["makespan", "tardiness"], "weights": [1, 3], "front_size": 2}}`},

	"a front by comparisons": {"jobs.csv", []string{"objective=makespan,tardiness", "ahp=ahp.txt"},
		`{"options": {"objectives": ["makespan", "tardiness"], "comparisons": [[1, 3], [0.3333333333333333, 1]]}}`},

	"lists": {"jobs.csv", []string{"dispatch=best", "objective=tardiness", "effort=0.01"},
		`{"options": {"dispatch": "best", "objectives": ["tardiness"], "effort": 0.01}}`},

	"an earlier plan": {"jobs.csv", []string{"from=earlier.json"}, `{"options": {"from": ["D", "C", "B", "A"]}}`},

	"earlier lists": {"jobs.csv", []string{"from=earlier.json", "dispatch=priority", "effort=0.01"},
		`{"options": {"from": ["D", "C", "B", "A"], "dispatch": "priority", "effort": 0.01, "from_lists": [
			{"stage": "Cut", "machines": [1], "rule": "strict", "entries": [{"job": "D"}, {"job": "C"}, {"job": "B"}, {"job": "A"}]},
			{"stage": "Weld", "machines": [1], "rule": "arrival", "entries": [{"job": "D"}, {"job": "C"}, {"job": "B"}, {"job": "A"}]}]}}`},

	"a benchmark file": {"benchmark.txt", []string{"format=hybrid-jobs", "instance=1"},
		`{"file": {"format": "hybrid-jobs", "instance": "1"}}`},

	"the unit of plain numbers": {"times.csv", []string{"unit=minutes"}, `{"file": {"unit": "hours"}, "shop": {"unit": "minutes"}}`},

	"side tables": {"times.csv", []string{
		"unit=hours", "jobs-table=details.csv", "setup-table=Weld=setups.csv", "stages-table=stages.csv", "levels-table=levels.csv",
	}, ""},

	"tables of machines and hours": {"jobs.csv", []string{"machines-table=machines.csv", "hours-table=hours.csv", "effort=0.01"}, ""},

	"real machines": {"mills.json", []string{
		"start=2027-03-01 06:00", "unit=hours", "shifts=Mon-Fri 6-14", "clear=closed", "closed=Old=2027-03-01 08:00..12:00",
		"closed=Pack=2027-03-02", "open=2027-03-01 14:00..16:00", "waits=exponential", "override=true", "busy=New=2", "running=A=New",
		"runs=200", "effort=0.01",
	}, `{
		"shop": {"start": "2027-03-01T06:00", "unit": "hours", "shifts": "Mon-Fri 6-14", "clear": "closed",
			"closed": ["Old=2027-03-01 08:00..12:00", "Pack=2027-03-02"], "open": "2027-03-01 14:00..16:00",
			"waits": "exponential", "override": true, "busy": "New=2", "running": "A=New"},
		"options": {"runs": 200, "effort": 0.01}}`},

	"past times and a method": {"jobs.csv", []string{
		"history=history.csv", "history-law=empirical", "keep-means=true", "history-column=stage=Cell",
		"history-encoding=utf-8", "history-decimal=comma", "history-unit=hours",
		"method=nsga2", "param=population=8", "objective=makespan,tardiness", "runs=200", "effort=0.01", "threads=1",
	}, ""},

	"past times in a workbook": {"jobs.csv", []string{"history=past.xlsx", "history-sheet=Jobs", "runs=200", "effort=0.01"}, ""},
}

func TestDoorsGiveTheSameResult(t *testing.T) {
	enterTestFolder(t)
	for name, e := range examples {
		t.Run(name, func(t *testing.T) {
			want, failure := byCommandLine(t, e)
			if want == nil {
				t.Fatal(failure)
			}
			others := map[string]func(*testing.T, example) (*flowcast.Result, string){"a design": byDesign}
			if e.fields != "" {
				others["the API"] = byAPI
			}
			for door, solve := range others {
				if got, failure := solve(t, e); !bytes.Equal(encode(t, got), encode(t, want)) {
					t.Errorf("%s gives %s\n%s\nand the command line\n%s", door, failure, encode(t, got), encode(t, want))
				}
			}
		})
	}
}

func TestPlanningRealMachinesAgainKeepsTheLists(t *testing.T) {
	enterTestFolder(t)
	e := example{file: "jobs.csv", settings: []string{"machines-table=machines.csv", "effort=0.01"}}
	first, messages := byCommandLine(t, e)
	check(t, os.WriteFile("first.json", encode(t, first), 0o600))
	e.settings = append(e.settings, "from=first.json")
	again, more := byCommandLine(t, e)
	if again == nil || len(again.Options.FromLists) == 0 || strings.Contains(more, "warning") {
		t.Errorf("got %s\n%s%s", encode(t, again), messages, more)
	}
}

func TestExamplesUseEverySetting(t *testing.T) {
	used := map[string]bool{}
	for _, e := range examples {
		for _, setting := range e.settings {
			name, _, _ := strings.Cut(setting, "=")
			used[name] = true
		}
		for part, fields := range e.body(t) {
			for name := range fields {
				used[part+"."+name] = true
			}
		}
	}
	for _, s := range request.New(request.Door{}, request.Solve).Settings {
		if s.Parse != nil && !used[s.Name] {
			t.Errorf("no example gives the setting %s; add it to one", s.Name)
		}
		if s.Field != "" && !used[s.Field] {
			t.Errorf("no example gives the API's field %s; add it to one", s.Field)
		}
		if s.Path && s.Field != "" && s.JSON == nil {
			t.Errorf("by %s a client could make the server open a file", s.Field)
		}
	}
}

func TestEachDoorWordsTheMend(t *testing.T) {
	enterTestFolder(t)
	for _, c := range []struct {
		example
		flags, design, api string
	}{
		{example{"jobs.csv", []string{"override=true"}, `{"shop": {"override": true}}`},
			"flowcast: --override has no law to apply; add --times, --setups, --releases or --waits",
			`design.yaml, line 5: "override" has no law to apply; add "times", "setups", "releases" or "waits"`,
			`shop.override has no law to apply; add shop.times, shop.setups, shop.releases or shop.waits",` +
				`"kind":"missing","field":"shop.override"`},
		{example{"odd.csv", []string{"column=due=Zusage"}, `{"file": {"roles": {"Zusage": "due"}}}`},
			"with --dates day-first or", `with "dates: day-first" or`, `with file.dates = day-first or`},
		{example{"plant.json", []string{"objective=makespan,flowtime"}, `{"options": {"objectives": ["makespan", "flowtime"]}}`},
			"(--factory ", `("factory: `, `(shop.factory = `},
		{example{"jobs.csv", []string{"setups=exponential"}, `{"shop": {"setups": "exponential"}}`},
			"warning: --setups has no effect", `jobs.csv: "setups" has no effect`, "the file: shop.setups has no effect"},
	} {
		_, flags := byCommandLine(t, c.example)
		_, design := byDesign(t, c.example)
		_, api := byAPI(t, c.example)
		for got, want := range map[string]string{flags: c.flags, design: c.design, api: c.api} {
			if !strings.Contains(got, want) || got != flags && strings.Contains(got, "--") {
				t.Errorf("got %.400s\nwant %s", got, want)
			}
		}
	}
}

// enterTestFolder changes to a copy of testdata, with workbooks and a saved result beside the other files.
func enterTestFolder(t *testing.T) {
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS("testdata")))
	t.Chdir(dir)
	for _, command := range []string{
		"convert jobs.csv book.xlsx", "convert past.csv past.xlsx", "evaluate jobs.csv --sequence D,C,B,A --out earlier.json",
	} {
		var stderr strings.Builder
		if cli.Run(t.Context(), strings.Fields(command), nil, io.Discard, &stderr) != 0 {
			t.Fatal(&stderr)
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func encode(t *testing.T, value any) []byte {
	text, err := json.Marshal(value)
	check(t, err)
	return text
}

// byCommandLine, byDesign and byAPI return the result, or nil, and what else their door says.
func byCommandLine(t *testing.T, e example) (result *flowcast.Result, messages string) {
	args := []string{"solve", e.file, "--json"}
	for _, setting := range e.settings {
		args = append(args, "--"+setting)
	}
	var stdout, stderr bytes.Buffer
	if cli.Run(t.Context(), args, nil, &stdout, &stderr) == 0 {
		check(t, json.Unmarshal(stdout.Bytes(), &result))
	}
	return result, stderr.String()
}

// design lists the values of a setting that is given more than once.
func (e example) design(t *testing.T) string {
	options, seed := map[string][]string{}, "1"
	for _, setting := range e.settings {
		name, value, _ := strings.Cut(setting, "=")
		switch {
		case name == "seed":
			seed = value
		case name != "threads": // a design gives each run one core
			options[name] = append(options[name], value)
		}
	}
	text := fmt.Sprintf("format: flowcast-design/1\ninstances: [%s]\nseeds: %s\noptions:\n", e.file, seed)
	for _, name := range slices.Sorted(maps.Keys(options)) {
		text += fmt.Sprintf("  %s: %s\n", name, encode(t, options[name]))
	}
	return text
}

// byDesign solves the shop and the options that the design hands to its one run.
func byDesign(t *testing.T, e example) (result *flowcast.Result, messages string) {
	check(t, os.WriteFile("design.yaml", []byte(e.design(t)), 0o600))
	plan, err := experiment.NewPlan(t.Context(), "design.yaml", request.FromDesign)
	if err != nil {
		return nil, err.Error()
	}
	record, err := experiment.Open(filepath.Join(t.TempDir(), "record"), plan)
	check(t, err)
	defer record.Close()
	solve := func(ctx context.Context, b experiment.Batch) (err error) {
		var s shop.Shop
		check(t, json.Unmarshal(b.Shops[b.Jobs[0].Shop], &s))
		result, err = flowcast.Solve(ctx, &s, b.Jobs[0].Options)
		return err
	}
	check(t, record.Run(t.Context(), experiment.RunOptions{Runner: solve, Progress: func(experiment.Progress) {}}))
	return result, strings.Join(plan.Warnings, "\n")
}

func (e example) body(t *testing.T) map[string]map[string]any {
	body := map[string]map[string]any{"file": {}}
	if e.fields != "" {
		check(t, json.Unmarshal([]byte(e.fields), &body))
	}
	return body
}

func byAPI(t *testing.T, e example) (result *flowcast.Result, messages string) {
	data, err := os.ReadFile(e.file)
	check(t, err)
	body := e.body(t)
	body["file"]["data"] = data
	server := web.New(web.Config{})
	defer server.Close()
	call := httptest.NewRequest(http.MethodPost, "http://localhost/api/v1/solve", bytes.NewReader(encode(t, body)))
	call.Header.Set("Content-Type", "application/json")
	for ; ; time.Sleep(5 * time.Millisecond) {
		reply := httptest.NewRecorder()
		server.ServeHTTP(reply, call)
		var status struct {
			ID, State string
			Result    *flowcast.Result
			Error     json.RawMessage
		}
		check(t, json.Unmarshal(reply.Body.Bytes(), &status))
		switch {
		case status.Result != nil:
			return status.Result, strings.Join(status.Result.Warnings, "\n")
		case status.State != "running":
			return nil, string(status.Error)
		}
		call = httptest.NewRequest(http.MethodGet, "http://localhost/api/v1/results/"+status.ID, nil)
	}
}
