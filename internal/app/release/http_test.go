package release

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

const (
	token = "a-token-for-the-tests"
	// timeout only ends a test that would otherwise hang.
	timeout = 2 * time.Minute
)

// client talks to the server that a script started.
type client struct {
	address string
	// id names the result that the server made last.
	id string
}

// serve [FLAG...] starts the server on a free port of this machine, until the script ends.
func (c *client) serve(ts *testscript.TestScript, args []string) {
	cmd := exec.Command("flowcast", append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)
	cmd.Env = append(os.Environ(), "FLOWCAST_TOKEN="+token)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	stdout, err := cmd.StdoutPipe()
	ts.Check(err)
	ts.Check(cmd.Start())
	stop := func() {
		_ = cmd.Process.Kill() // it may have ended by itself
		_ = cmd.Wait()
	}
	ts.Defer(stop)
	line, _ := bufio.NewReader(stdout).ReadString('\n')
	if !strings.HasPrefix(line, "http://127.0.0.1:") {
		stop()
		ts.Fatalf("the server printed %q in place of its address: %s", line, &stderr)
	}
	c.address = strings.TrimSuffix(line, "/\n")
}

// send puts the id of the latest result in place of ID in the path.
func (c *client) send(ts *testscript.TestScript, method, path, body string, headers ...string) (*http.Response, []byte) {
	request, err := http.NewRequest(method, c.address+strings.Replace(path, "/ID", "/"+c.id, 1), strings.NewReader(body))
	ts.Check(err)
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Authorization", "Bearer "+token)
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ":")
		request.Header.Set(name, value)
	}
	reply, err := (&http.Client{Timeout: timeout}).Do(request)
	ts.Check(err)
	defer reply.Body.Close()
	content, err := io.ReadAll(reply.Body)
	ts.Check(err)
	return reply, content
}

// request STATUS METHOD PATH [BODY] [HEADER:VALUE...] sends a request, with the body in a file whose variables
// are expanded. It notes the status, the reply's headers and, if the request succeeds, the fields of the body.
// The reply becomes stdout.
func (s *script) request(ts *testscript.TestScript, args []string) {
	status, method, path, headers := args[0], args[1], args[2], args[3:]
	route, body := method+" "+path, ""
	if len(headers) > 0 && !strings.Contains(headers[0], ":") {
		body, headers = os.Expand(ts.ReadFile(headers[0]), ts.Getenv), headers[1:]
	}
	reply, content := s.send(ts, method, path, body, headers...)
	if strconv.Itoa(reply.StatusCode) != status {
		ts.Fatalf("%s answers %d, and must answer %s: %.300s", route, reply.StatusCode, status, content)
	}
	s.facts.add(route, "status", status)
	if kind, _, _ := strings.Cut(reply.Header.Get("Content-Type"), ";"); kind != "" {
		s.facts.add(route, "reply "+status, kind)
	}
	for _, name := range []string{"Location", "Retry-After", "WWW-Authenticate", "Content-Disposition"} {
		if reply.Header.Get(name) != "" {
			s.facts.add(route, "reply "+status, "header "+name)
		}
	}
	if body != "" && reply.StatusCode < http.StatusBadRequest {
		document, err := decode("body", body)
		ts.Check(err)
		s.facts.addFields(route+" request", document)
	}
	if id, ok := strings.CutPrefix(reply.Header.Get("Location"), "/api/v1/results/"); ok {
		var made map[string]any
		if err := json.Unmarshal(content, &made); err != nil || made["id"] != id {
			ts.Fatalf("%s gives the id %v, and the location of %s", route, made["id"], id)
		}
		s.id = id
	}
	_, err := ts.Stdout().Write(content)
	ts.Check(err)
}

// await FIELD asks for the latest result's status until it has that field. The status becomes stdout.
func (c *client) await(ts *testscript.TestScript, args []string) {
	for end := time.Now().Add(timeout); ; time.Sleep(5 * time.Millisecond) {
		_, content := c.send(ts, http.MethodGet, "/api/v1/results/ID", "")
		var status map[string]any
		ts.Check(json.Unmarshal(content, &status))
		if status[args[0]] != nil {
			fmt.Fprintf(ts.Stdout(), "%s", content)
			return
		}
		if status["state"] != "running" || time.Now().After(end) {
			ts.Fatalf("GET /api/v1/results/ID never gave the field %s; it gave %.300s", args[0], content)
		}
	}
}
