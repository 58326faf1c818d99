//go:build unix

package main

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/flowcast/flowcast"
)

const asProgram = "FLOWCAST_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

// timeout only keeps a broken program from hanging a test.
const timeout = time.Minute

// program runs in dir, which also takes its temporary files.
func program(t *testing.T, dir, args string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), timeout)
	t.Cleanup(cancel)
	self, err := os.Executable()
	must(t, err)
	cmd := exec.CommandContext(ctx, self, strings.Fields(args)...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), asProgram+"=1", "TMPDIR="+dir)
	return cmd
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// longSearch takes an hour, and warns that --setups has no effect.
const longSearch = "solve --time 1h --runs 100 --times exponential --setups fixed "

// startWarned returns at that warning, by when the command has read its shop and catches signals.
func startWarned(t *testing.T, cmd *exec.Cmd, messages io.Reader) {
	t.Helper()
	must(t, cmd.Start())
	if line, err := bufio.NewReader(messages).ReadString('\n'); !strings.Contains(line, "no effect") {
		t.Fatalf("got %q, %v", line, err)
	}
}

// search starts a long search in dir, and returns once it catches signals.
func search(t *testing.T, dir string, stdout io.Writer, args string) *exec.Cmd {
	t.Helper()
	cmd := program(t, dir, longSearch+args)
	cmd.Stdout = stdout
	stderr, err := cmd.StderrPipe()
	must(t, err)
	startWarned(t, cmd, stderr)
	return cmd
}

func TestSignalKeepsTheBestPlan(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		dir := t.TempDir()
		var stdout strings.Builder
		cmd := search(t, dir, &stdout, "taillard:11 --out plan.json")
		must(t, cmd.Process.Signal(signal))
		if err := cmd.Wait(); err != nil {
			t.Fatalf("after %v: %v", signal, err)
		}
		if got := stdout.String(); !strings.Contains(got, "Expected makespan") || !strings.Contains(got, "was interrupted") {
			t.Errorf("after %v it printed:\n%s", signal, got)
		}
		saved, err := os.ReadFile(filepath.Join(dir, "plan.json"))
		must(t, err)
		var result flowcast.Result
		must(t, json.Unmarshal(saved, &result))
		if result.Stopped != flowcast.StopInterrupted || len(result.Best().Sequence) != 20 {
			t.Errorf("after %v it saved the stop %q and the order %v", signal, result.Stopped, result.Best().Sequence)
		}
	}
}

func TestSecondSignalEndsTheProgram(t *testing.T) {
	// The result is larger than a pipe holds, so unread it keeps the program alive.
	_, stdout := pipe(t)
	cmd := search(t, t.TempDir(), stdout, "taillard:81 --json")
	go func() {
		for cmd.Process.Signal(syscall.SIGTERM) == nil {
			time.Sleep(100 * time.Millisecond)
		}
	}()
	err := cmd.Wait()
	if status := cmd.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != syscall.SIGTERM {
		t.Errorf("it ended with %v, want SIGTERM", err)
	}
}
