package cli

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/problem"
)

// The check is called by itself, so that no fault in it can open a port.
func TestServeChecksItsAddress(t *testing.T) {
	const token = "sixteen-or-more-letters"
	for _, test := range []struct{ listen, token, host, says string }{
		{serveAddress, "", "", ""},
		{"localhost:0", "", "", ""},
		{"[::1]:0", "", "", ""},
		{":8421", token, "planning.example", ""},
		{":8421", "", "", "needs a token"},
		{"0.0.0.0:8421", "", "", "needs a token"},
		{"[::]:8421", "", "", "needs a token"},
		{"planning.example:8421", "", "", "needs a token"},
		{serveAddress, "", "planning.example", "needs a token"},
		{":8421", "short", "", "16 characters"},
		{":8421", token + " é", "", "no spaces"},
		{":8421", token, "http://planning.example", "no name"},
		{"8421", "", "", "no address"},
		{"localhost:99999", "", "", "no address"},
	} {
		s := serve{listen: test.listen}
		s.config.Token, s.config.Hosts = test.token, strings.Fields(test.host)
		_, err := s.check()
		saysWhy := errors.Is(err, problem.ErrInput) && strings.Contains(err.Error(), test.says)
		if (err == nil) != (test.says == "") || err != nil && !saysWhy {
			t.Errorf("%+v: got %v", test, err)
		}
	}
	if listen := serveCommand(&console{}).Flag("listen").DefValue; !strings.HasPrefix(listen, "127.0.0.1:") {
		t.Errorf("it listens at %s by default", listen)
	}
}

func TestServeAnswersUntilInterrupted(t *testing.T) {
	const token = "sixteen-or-more-letters"
	t.Setenv(serveTokenVariable, token)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	printed, stdout := io.Pipe()
	status := make(chan int)
	go func() {
		code := Run(ctx, []string{"serve", "--listen", "127.0.0.1:0", "--max-time", "7s"}, nil, stdout, io.Discard)
		stdout.Close()
		status <- code
	}()
	url, err := bufio.NewReader(printed).ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	for given, want := range map[string]string{token: `"seconds":7`, "wrong": "unauthorized"} {
		request, _ := http.NewRequest("GET", strings.TrimSpace(url)+"api/v1", nil)
		request.Header.Set("Authorization", "Bearer "+given)
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(response.Body)
		response.Body.Close()
		if !strings.Contains(string(body), want) {
			t.Errorf("got %s, want %s in it", body, want)
		}
	}
	var stderr strings.Builder
	taken := strings.Trim(strings.TrimPrefix(url, "http://"), "/\n")
	code := Run(ctx, []string{"serve", "--listen", taken}, nil, io.Discard, &stderr)
	if code != exitFailed || !strings.Contains(stderr.String(), "--listen") {
		t.Errorf("on a port in use: got status %d and %q", code, &stderr)
	}
	interrupt()
	if code := <-status; code != exitDone {
		t.Errorf("got status %d", code)
	}
}
