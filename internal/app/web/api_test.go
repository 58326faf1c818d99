package web

import (
	"bytes"
	"encoding/json"
	"net/http"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/report"
	"github.com/flowcast/flowcast/shopfile"
)

// direct is what the library gives for the request that quick makes.
func direct(t *testing.T, table string, objectives ...objective.Objective) *flowcast.Result {
	t.Helper()
	source, err := shopfile.Decode(strings.NewReader(table), "the file", shopfile.Options{})
	if err == nil {
		err = source.Shop.Laws.Times.UnmarshalText([]byte(varied))
	}
	if err != nil {
		t.Fatal(err)
	}
	result, err := flowcast.Solve(t.Context(), source.Shop, flowcast.Options{Objectives: objectives, Effort: 0.005, Runs: 500})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func samePlans(a, b *flowcast.Result) bool {
	x, _ := json.Marshal(a.Plans)
	y, _ := json.Marshal(b.Plans)
	return a.Chosen == b.Chosen && bytes.Equal(x, y)
}

func TestFrontIsSolvedChosenFromAndDownloaded(t *testing.T) {
	c, table := serve(t, Config{}), jobs(3, 12, 4)
	want := direct(t, table, objective.Mean(objective.Makespan), objective.Mean(objective.Tardiness))
	found := c.solve(quick(table, "makespan", "tardiness"))
	if len(want.Plans) < 2 || !samePlans(found.Result, want) {
		t.Fatalf("got %d plans, unlike the library's %d", len(found.Result.Plans), len(want.Plans))
	}
	early := c.want(http.StatusCreated, "POST", at(found.ID, "choose"), object{"weights": []int{1, 0}})
	punctual := c.want(http.StatusCreated, "POST", at(found.ID, "choose"), object{"comparisons": [][]float64{{1, 1. / 9}, {9, 1}}})
	if early.Result.Chosen != 0 || punctual.Result.Chosen == 0 {
		t.Errorf("chose plans %d and %d", early.Result.Chosen, punctual.Result.Chosen)
	}
	for _, name := range reportNames() {
		var file bytes.Buffer
		format, _ := report.FormatOf(name)
		if err := report.Write(&file, want, format, reportOptions); err != nil {
			t.Fatal(err)
		}
		got := c.want(http.StatusOK, "GET", at(found.ID, name), nil)
		if name != "plan.xlsx" && !bytes.Equal(got.Body, file.Bytes()) || !bytes.HasPrefix(got.Body, file.Bytes()[:4]) {
			t.Errorf("%s is not the report of the result", name)
		}
		if !strings.HasPrefix(got.Header.Get("Content-Security-Policy"), "sandbox") {
			t.Errorf("%s would run in the page's origin", name)
		}
	}
}

func TestEvaluateGivesTheCostOfAnOrder(t *testing.T) {
	c := serve(t, Config{})
	found := c.solve(object{"file": object{"text": "job,Cut,Paint\nA,9,1\nB,1,9\n"}})
	sequences := [][]string{{"A", "B"}, found.Result.Best().Sequence}
	got := c.want(http.StatusCreated, "POST", at(found.ID, "evaluate"), object{"sequences": sequences})
	if cost := got.Result.Plans[1].Gains[objective.Mean(objective.Makespan)].Value; cost != 19-11 {
		t.Errorf("the order costs %v", cost)
	}
	c.want(http.StatusUnprocessableEntity, "POST", at(found.ID, "evaluate"), object{"sequences": [][]string{{"A", "A"}}})
	c.want(http.StatusRequestEntityTooLarge, "POST", at(found.ID, "evaluate"), object{"sequences": make([][]string, mostSequences+1)})
	c.want(http.StatusUnprocessableEntity, "POST", at(found.ID, "choose"), object{})
}

func TestShopIsChangedAsAsked(t *testing.T) {
	c := serve(t, Config{})
	factories := string(c.want(http.StatusOK, "GET", "/api/v1/examples/three-factories.json", nil).Body)
	second := c.read(object{"text": factories}).Shop.Factories[1]
	machines := slices.Repeat([]int{3}, len(second.Stages))
	got := c.solve(object{
		"file":    object{"text": factories},
		"shop":    object{"factory": second.Name, "times": "fixed", "override": true, "machines": machines},
		"options": object{"effort": 0.005},
	}).Result
	if got.Runs != 1 || len(got.Shop.Jobs) != second.Jobs || got.Shop.Stages[0].Machines != 3 {
		t.Errorf("got %d runs of %d jobs on %d machines", got.Runs, len(got.Shop.Jobs), got.Shop.Stages[0].Machines)
	}

	got = c.solve(quick("job,Cut,Cut sd,Paint\nA,2,1,3\n")).Result
	if own := got.Shop.Jobs[0].Operations[0].Law; own.Equal(dist.Law{}) || got.Shop.Laws.Times.String() != varied {
		t.Errorf("without override the operation has %v and the shop %v", own, got.Shop.Laws.Times)
	}

	got = c.solve(object{
		"file": object{"text": "job,Cut\nA,3\n"},
		"shop": object{
			"start": "2027-03-01T08:00", "unit": "hours", "shifts": "Mon-Fri 08:00-16:00", "holidays": []string{"2027-03-02"},
		},
		"options": object{"deadline_date": "2027-03-03T12:00"},
	}).Result
	if start := *got.Best().Factories[0].Start; start != 8+4-3 {
		t.Errorf("the latest start is after %v working hours", start)
	}
}

func TestEveryExampleIsReadAndOffersOnlyGoalsThatWork(t *testing.T) {
	c := serve(t, Config{})
	for _, e := range exampleShops {
		data := c.want(http.StatusOK, "GET", "/api/v1/examples/"+e.Name, nil).Body
		source, err := shopfile.Decode(bytes.NewReader(data), e.Name, shopfile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		offered := c.read(object{"data": data}).Shop.Factories[0].Measures
		for _, m := range objective.Measures() {
			options := flowcast.Options{Objectives: []objective.Objective{objective.Mean(m)}, Runs: 2}
			_, err := flowcast.Evaluate(t.Context(), source.Shop.Split()[0], nil, options)
			if slices.Contains(offered, m) != (err == nil) {
				t.Errorf("%s offers %v, and %s gives %v", e.Name, offered, m, err)
			}
		}
	}
}

func TestSearchShowsProgressAndStops(t *testing.T) {
	c := serve(t, Config{Solves: 1})
	id := c.begin(endless())
	for c.want(http.StatusOK, "GET", at(id), nil).Progress == nil {
		time.Sleep(5 * time.Millisecond)
	}
	c.want(http.StatusConflict, "GET", at(id, "plan.csv"), nil)
	a := c.want(http.StatusServiceUnavailable, "POST", "/api/v1/solve", endless())
	if a.Error.Code != "busy" || a.Header.Get("Retry-After") == "" {
		t.Errorf("got %s", a.Body)
	}
	c.want(http.StatusOK, "POST", at(id, "stop"), nil)
	if got := c.await(id).Result; got.Stopped != flowcast.StopInterrupted || len(got.Best().Sequence) != 40 {
		t.Errorf("stopped by %s, with %v", got.Stopped, got.Best().Sequence)
	}

	id = c.begin(endless())
	c.want(http.StatusNoContent, "DELETE", at(id), nil)
	c.want(http.StatusNotFound, "GET", at(id), nil)
	c.server.searches.Wait()
	if n := c.server.results.bytes; len(c.server.results.entries) != 1 || n == 0 {
		t.Errorf("%d results of %d bytes are left", len(c.server.results.entries), n)
	}
}

func TestServerEndsALongSearch(t *testing.T) {
	if got := serve(t, Config{SolveTime: 50 * time.Millisecond}).solve(endless()).Result; got.Stopped != flowcast.StopInterrupted {
		t.Errorf("stopped by %s", got.Stopped)
	}
}

func TestFailedSearchSaysWhy(t *testing.T) {
	c := serve(t, Config{})
	got := c.await(c.begin(quick("job,Cut\nA,1\n", "tardiness")))
	if got.State != stateFailed || got.Error.Code != "bad_input" || !strings.Contains(got.Error.Message, "due dates") {
		t.Errorf("got %s", got.Body)
	}
}

func TestStoreDropsOnlyWhatWasFetchedOrForgotten(t *testing.T) {
	for name, s := range map[string]*store{"count": newStore(2, 100), "bytes": newStore(100, 8)} {
		add := func() (string, error) {
			id, err := s.begin()
			s.finish(id, []byte("four"), nil)
			return id, err
		}
		first, _ := add()
		second, _ := add()
		if _, err := add(); err == nil {
			t.Errorf("%s: a result that is awaited was dropped", name)
		}
		_, _ = s.get(second)
		third, _ := add()
		if s.entries[first] == nil || s.entries[second] != nil {
			t.Errorf("%s: the fetched result was not the one to go", name)
		}
		s.entries[first].used = time.Now().Add(-2 * graceTime)
		_, _ = s.get(third)
		if _, err := add(); err != nil || s.entries[first] != nil || s.bytes != 8 {
			t.Errorf("%s: got %v and %d bytes, with the oldest result %v", name, err, s.bytes, s.entries[first])
		}
	}
}

func liveBytes() int {
	var m runtime.MemStats
	runtime.GC()
	runtime.GC() // pools are emptied in two rounds
	runtime.ReadMemStats(&m)
	return int(m.HeapAlloc)
}

// Each shop carries a long note, so that results which were not freed would show.
func TestTwentyClientsAtOnce(t *testing.T) {
	const clients, kept, noteBytes = 20, 22, 40 << 10
	rounds := long.Or(3, 2)
	if testing.Short() {
		rounds = 2
	}
	c := serve(t, Config{Results: kept})
	tables, wants := make([]string, clients), make([]*flowcast.Result, clients)
	for i := range clients {
		header, rows, _ := strings.Cut(jobs(i, 6, 3), "\n")
		tables[i] = header + ",remark\n" + strings.ReplaceAll(rows, "\n", ","+strings.Repeat("n", noteBytes/6)+"\n")
		wants[i] = direct(t, tables[i])
	}
	var refusals atomic.Int64
	round := func() {
		var all sync.WaitGroup
		for i := range clients {
			all.Go(func() {
				a := c.call("POST", "/api/v1/solve", quick(tables[i]))
				for a.Code == http.StatusServiceUnavailable && a.Error.Code == "busy" {
					refusals.Add(1)
					time.Sleep(50 * time.Millisecond)
					a = c.call("POST", "/api/v1/solve", quick(tables[i]))
				}
				a = c.await(a.ID)
				if a.Result == nil || !samePlans(a.Result, wants[i]) ||
					!reflect.DeepEqual(a.Result.Shop.Jobs[0].Notes, wants[i].Shop.Jobs[0].Notes) {
					t.Errorf("client %d got %.200s", i, a.Body)
				}
			})
		}
		all.Wait()
		http.DefaultClient.CloseIdleConnections()
	}
	round()
	before := liveBytes()
	for range rounds {
		round()
	}
	grown, leak := liveBytes()-before, rounds*clients*noteBytes
	if n := len(c.server.results.entries); n > kept || grown > leak/2 {
		t.Errorf("%d results are kept, and the heap grew by %d bytes", n, grown)
	}
	t.Logf("%d refusals as busy; the heap grew by %d bytes, where keeping every result takes %d", refusals.Load(), grown, leak)
	runtime.KeepAlive([]any{tables, wants})
}
