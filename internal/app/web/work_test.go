package web

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/maths/parallel"
)

// stallUpload returns once the server is reading a body that will never be whole.
func (c client) stallUpload(path string) {
	c.Helper()
	conn, err := net.Dial("tcp", strings.TrimPrefix(c.url, "http://"))
	if err != nil {
		c.Fatal(err)
	}
	c.Cleanup(func() { conn.Close() })
	fmt.Fprintf(conn, "POST %s HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n", path)
	fmt.Fprintf(conn, "Content-Length: %d\r\nExpect: 100-continue\r\n\r\n", mostRequestBytes)
	if line, err := bufio.NewReader(conn).ReadString('\n'); !strings.Contains(line, "100 Continue") {
		c.Fatalf("got %q, %v", line, err)
	}
	fmt.Fprint(conn, `{"file": `)
}

func TestStalledUploadsBlockNobody(t *testing.T) {
	c := serve(t, Config{})
	for _, path := range []string{"/api/v1/solve", "/api/v1/read", at("X", "choose"), at("X", "evaluate")} {
		for range mostTurns {
			c.stallUpload(path)
		}
	}
	c.solve(quick(jobs(1, 3, 2)))
}

// stalledWriter is a client that does not read its answer.
type stalledWriter struct {
	*httptest.ResponseRecorder
	stall func()
}

func (w stalledWriter) Write(p []byte) (int, error) {
	w.stall()
	return len(p), nil
}

func TestStalledDownloadsBlockNobody(t *testing.T) {
	c := serve(t, Config{})
	id := c.solve(quick(jobs(1, 3, 2))).ID
	var stalled sync.WaitGroup
	stalled.Add(mostTurns)
	for range mostTurns {
		w := stalledWriter{httptest.NewRecorder(), func() { stalled.Done(); <-t.Context().Done() }}
		go c.server.ServeHTTP(w, httptest.NewRequest("GET", c.url+at(id, "plan.csv"), nil))
	}
	stalled.Wait()
	c.solve(quick(jobs(1, 3, 2)))
}

func TestLargeTransfersShareALimit(t *testing.T) {
	c := serve(t, Config{})
	large := object{"file": object{"text": "job,Cut,remark\nA,1," + strings.Repeat("n", 2*smallBytes)}}
	id := c.solve(large).ID
	c.server.transferBytes.Add(mostTransferBytes)
	c.want(http.StatusServiceUnavailable, "POST", "/api/v1/solve", large)
	c.want(http.StatusServiceUnavailable, "GET", at(id, "plan.json"), nil)
	c.solve(quick(jobs(1, 3, 2)))
	if n := c.server.transferBytes.Add(-mostTransferBytes); n != 0 {
		t.Errorf("%d bytes are still counted", n)
	}
}

func faultyWorker(worker, _ int) {
	if worker > 0 {
		panic("a fault")
	}
}

// failInAWorker holds the first worker back, so that the second gets a task.
func failInAWorker() (*flowcast.Result, error) {
	var begun sync.WaitGroup
	begun.Add(2)
	parallel.Each(2, 2, func(worker, task int) {
		begun.Done()
		begun.Wait()
		faultyWorker(worker, task)
	})
	return nil, nil
}

func TestPanicFailsItsOwnWorkAlone(t *testing.T) {
	logged := make(chan error, 1)
	c := serve(t, Config{Solves: 1, Log: func(err error) { logged <- err }})
	check := func(a answer) {
		t.Helper()
		if a.Error == nil || a.Error.Code != "failed" || !strings.HasPrefix(a.Error.Message, "flowcast failed (a fault); please") {
			t.Fatalf("got %s", a.Body)
		}
		if err := <-logged; !strings.Contains(err.Error(), "faultyWorker") {
			t.Errorf("the log lacks the worker's stack: %v", err)
		}
	}
	c.server.handle("POST /fault", c.server.queued(func(http.ResponseWriter, *http.Request) error {
		_, err := failInAWorker()
		return err
	}))
	id, err := c.server.search(func(context.Context, func(flowcast.Progress)) (*flowcast.Result, error) { return failInAWorker() })
	if err != nil {
		t.Fatal(err)
	}
	check(c.await(id))
	for range mostTurns {
		check(c.want(http.StatusInternalServerError, "POST", "/fault", nil))
	}
	c.solve(quick(jobs(1, 3, 2)))
}

func TestWorkOnAResultEnds(t *testing.T) {
	for name, test := range map[string]struct {
		end  func(c client, id string, leave func())
		want int
	}{
		"stop":    {func(c client, id string, _ func()) { c.want(200, "POST", at(id, "stop"), nil) }, http.StatusConflict},
		"DELETE":  {func(c client, id string, _ func()) { c.want(204, "DELETE", at(id), nil) }, http.StatusNotFound},
		"closing": {func(c client, _ string, _ func()) { c.server.Close() }, http.StatusServiceUnavailable},
		"leaving": {func(_ client, _ string, leave func()) { leave() }, 0},
	} {
		t.Run(name, func(t *testing.T) {
			c := serve(t, Config{})
			id := c.solve(quick(jobs(1, 3, 2))).ID
			begun, ended := make(chan struct{}), make(chan error, 1)
			wait := func(ctx context.Context, _ *flowcast.Result) (*flowcast.Result, error) {
				close(begun)
				select {
				case <-ctx.Done():
				case <-time.After(turnTime / 2):
				}
				ended <- ctx.Err()
				return nil, ctx.Err()
			}
			c.server.handle("POST /wait/{id}", c.server.queued(func(w http.ResponseWriter, r *http.Request) error {
				return c.server.derive(w, r, wait)
			}))
			ctx, leave := context.WithCancel(t.Context())
			defer leave()
			status := make(chan int)
			go func() {
				request, _ := http.NewRequestWithContext(ctx, "POST", c.url+"/wait/"+id, strings.NewReader("{}"))
				response, err := http.DefaultClient.Do(request)
				if err != nil {
					status <- 0
					return
				}
				response.Body.Close()
				status <- response.StatusCode
			}()
			<-begun
			test.end(c, id, leave)
			if err, got := <-ended, <-status; err == nil || got != test.want {
				t.Errorf("the work ended with %v and the status %d, want %d", err, got, test.want)
			}
			for range mostTurns { // every turn comes free
				c.server.turns <- struct{}{}
			}
		})
	}
}

func TestTheTimeLimitIsForSearchesAlone(t *testing.T) {
	c := serve(t, Config{})
	id := c.solve(quick(jobs(3, 12, 4), "makespan", "tardiness")).ID
	c.server.searches.Wait()
	c.server.config.SolveTime = -1
	c.want(http.StatusCreated, "POST", at(id, "evaluate"), object{})
	c.want(http.StatusCreated, "POST", at(id, "choose"), object{})
}

func TestDeleteFreesTheSlotBeforeItAnswers(t *testing.T) {
	c := serve(t, Config{Solves: 1})
	for range 3 {
		c.want(http.StatusNoContent, "DELETE", at(c.begin(endless())), nil)
	}
}

func TestSavedResultAsAFileSaysWhatIsLeftOut(t *testing.T) {
	c := serve(t, Config{})
	found := c.solve(object{
		"file":    object{"text": "job,Cut,Weld,due\nA,10,100,1000\nB,50,10,70\n"},
		"shop":    object{"start": "2027-07-01T08:00", "unit": "minutes", "zone": "Europe/Berlin"},
		"options": object{"objectives": []string{"tardiness"}},
	})
	text, _ := json.Marshal(found.Result)
	saved := object{"text": strings.ReplaceAll(string(text), "Europe/Berlin", "Africa/Algiers")}
	given := map[string][]string{"read": c.read(saved).Warnings, "solve": c.solve(object{"file": saved}).Result.Warnings}
	for route, warnings := range given {
		for _, want := range []string{
			"give options.from", "give sequences", "options.objectives = mean:tardiness", "time zone Africa/Algiers",
		} {
			if !strings.Contains(strings.Join(warnings, "\n"), want) {
				t.Errorf("%s: got %q, want %q in it", route, warnings, want)
			}
		}
	}
	options := object{"objectives": []string{"tardiness"}, "from": []string{"B", "A"}}
	if got := c.solve(object{"file": object{"text": string(text)}, "options": options}).Result.Warnings; len(got) > 0 {
		t.Errorf("with the plan and the settings given, got %q", got)
	}
	got := c.want(http.StatusCreated, "POST", at(found.ID, "evaluate"), object{}).Result
	if got.Best().Sequence[0] != "A" || !strings.Contains(strings.Join(got.Warnings, "\n"), "not the saved plan") {
		t.Errorf("without sequences, got %v and %q", got.Best().Sequence, got.Warnings)
	}
}
