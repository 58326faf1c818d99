//go:build unix

package main

import (
	"bufio"
	"fmt"
	"net/http"
	"strings"
	"syscall"
	"testing"
)

func TestSignalEndsTheServerAndItsSearch(t *testing.T) {
	table := "job,Cut,Weld,Paint,Pack\\n"
	for j := range 60 {
		table += fmt.Sprintf("J%d,%d,%d,%d,%d\\n", j, 1+j*7%50, 1+j*11%50, 1+j*13%50, 1+j*17%50)
	}
	request := `{"file": {"text": "` + table + `"}, "shop": {"times": "exponential"}, "options": {"seconds": 300, "runs": 100}}`
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGHUP} {
		cmd := program(t, t.TempDir(), "serve --listen 127.0.0.1:0")
		cmd.Stderr = closedPipe(t)
		stdout, err := cmd.StdoutPipe()
		must(t, err)
		must(t, cmd.Start())
		url, err := bufio.NewReader(stdout).ReadString('\n')
		must(t, err)
		response, err := http.Post(strings.TrimSpace(url)+"api/v1/solve", "application/json", strings.NewReader(request))
		must(t, err)
		response.Body.Close()
		must(t, cmd.Process.Signal(signal))
		if err := cmd.Wait(); err != nil || response.StatusCode != http.StatusAccepted {
			t.Errorf("after %v: the search began with %s, and the server ended with %v", signal, response.Status, err)
		}
	}
}
