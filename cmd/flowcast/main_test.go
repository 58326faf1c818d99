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

// search starts an hour's search, and returns once signals are being caught. The
// sign of that is the warning that --setups has no effect.
func search(t *testing.T, stdout io.Writer, args ...string) *exec.Cmd {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	args = append([]string{"solve", "--time", "1h", "--runs", "100", "--times", "exponential", "--setups", "fixed"}, args...)
	cmd := exec.CommandContext(ctx, os.Args[0], args...)
	cmd.Env, cmd.Stdout = append(os.Environ(), asProgram+"=1"), stdout
	stderr, err := cmd.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	if line, err := bufio.NewReader(stderr).ReadString('\n'); !strings.Contains(line, "no effect") {
		t.Fatalf("got %q, %v", line, err)
	}
	return cmd
}

func TestSignalKeepsTheBestPlan(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		out := filepath.Join(t.TempDir(), "plan.json")
		var stdout strings.Builder
		cmd := search(t, &stdout, "taillard:11", "--out", out)
		if err := cmd.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		if err := cmd.Wait(); err != nil {
			t.Fatalf("after %v: %v", signal, err)
		}
		if got := stdout.String(); !strings.Contains(got, "Expected makespan") || !strings.Contains(got, "was interrupted") {
			t.Errorf("after %v it printed:\n%s", signal, got)
		}
		saved, err := os.ReadFile(out)
		if err != nil {
			t.Fatal(err)
		}
		var result flowcast.Result
		if err := json.Unmarshal(saved, &result); err != nil {
			t.Fatal(err)
		}
		if result.Stopped != flowcast.StopInterrupted || len(result.Best().Sequence) != 20 {
			t.Errorf("after %v it saved the stop %q and the order %v", signal, result.Stopped, result.Best().Sequence)
		}
	}
}

func TestSecondSignalEndsTheProgram(t *testing.T) {
	// The result is larger than a pipe holds, so unread it keeps the program alive.
	unread, stdout, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer unread.Close()
	defer stdout.Close()
	cmd := search(t, stdout, "taillard:81", "--json")
	go func() {
		for cmd.Process.Signal(syscall.SIGTERM) == nil {
			time.Sleep(100 * time.Millisecond)
		}
	}()
	err = cmd.Wait()
	if status := cmd.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != syscall.SIGTERM {
		t.Errorf("it ended with %v, want SIGTERM", err)
	}
}
