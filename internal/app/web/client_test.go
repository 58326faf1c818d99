package web

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/flowcast/flowcast"
)

type object = map[string]any

// client talks to a server of its own, on loopback.
type client struct {
	*testing.T
	server *Server
	url    string
}

func serve(t *testing.T, c Config) client {
	s := New(c)
	listening := httptest.NewServer(s)
	t.Cleanup(func() {
		listening.Close()
		s.Close()
	})
	return client{t, s, listening.URL}
}

type answer struct {
	Code   int         `json:"-"`
	Header http.Header `json:"-"`
	Body   []byte      `json:"-"`

	ID, State string
	Progress  *progress
	Result    *flowcast.Result
	Error     *failure
}

// call sends a string as it is, and any other body as JSON. Headers come as name and value.
func (c client) call(method, path string, body any, headers ...string) (a answer) {
	c.Helper()
	text, isText := body.(string)
	if !isText && body != nil {
		encoded, _ := json.Marshal(body)
		text = string(encoded)
	}
	request, _ := http.NewRequest(method, c.url+path, strings.NewReader(text))
	request.Header.Set("Content-Type", "application/json")
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		c.Error(err)
		return a
	}
	defer response.Body.Close()
	a.Code, a.Header = response.StatusCode, response.Header
	a.Body, err = io.ReadAll(response.Body)
	if err == nil && a.Header.Get("Content-Type") == "application/json" {
		err = json.Unmarshal(a.Body, &a)
	}
	if err != nil {
		c.Errorf("%s %s: %v", method, path, err)
	}
	return a
}

func (c client) want(code int, method, path string, body any, headers ...string) answer {
	c.Helper()
	a := c.call(method, path, body, headers...)
	if a.Code != code {
		c.Fatalf("%s %s: got %d, want %d: %.300s", method, path, a.Code, code, a.Body)
	}
	return a
}

func at(id string, rest ...string) string {
	return strings.Join(append([]string{"/api/v1/results", id}, rest...), "/")
}

func (c client) begin(request object) (id string) {
	c.Helper()
	return c.want(http.StatusAccepted, "POST", "/api/v1/solve", request).ID
}

func (c client) await(id string) answer {
	c.Helper()
	for {
		if a := c.call("GET", at(id), nil); a.State != stateRunning {
			return a
		}
		time.Sleep(5 * time.Millisecond)
	}
}

func (c client) solve(request object) answer {
	c.Helper()
	a := c.await(c.begin(request))
	if a.Result == nil {
		c.Fatalf("no result: %s", a.Body)
	}
	return a
}

func (c client) read(f object) (r reading) {
	c.Helper()
	if err := json.Unmarshal(c.want(http.StatusOK, "POST", "/api/v1/read", object{"file": f}).Body, &r); err != nil {
		c.Fatal(err)
	}
	return r
}

// jobs makes a table with due dates, whose jobs' names tell its seed.
func jobs(seed, n, stages int) string {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	b := bytes.NewBufferString("job")
	for k := range stages {
		fmt.Fprintf(b, ",Stage %c", 'A'+k)
	}
	b.WriteString(",due\n")
	for j := range n {
		fmt.Fprintf(b, "Order %d-%d", seed, j+1)
		for range stages {
			fmt.Fprintf(b, ",%d", 1+random.IntN(99))
		}
		fmt.Fprintf(b, ",%d\n", 50*stages+random.IntN(50*n))
	}
	return b.String()
}

const varied = "lognormal:cv=0.25"

func quick(table string, objectives ...string) object {
	return object{
		"file": object{"text": table}, "shop": object{"times": varied},
		"options": object{"objectives": objectives, "effort": 0.005, "runs": 500},
	}
}

// endless asks for a search that only a stop or the server's limit ends in time.
func endless() object {
	return object{"file": object{"text": jobs(1, 40, 8)}, "shop": object{"times": varied}, "options": object{"effort": 100, "runs": 200}}
}
