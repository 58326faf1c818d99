package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/flowcast/flowcast"
)

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestFailedPrintStillSaves(t *testing.T) {
	out := filepath.Join(t.TempDir(), "plan.json")
	var stderr strings.Builder
	status := Run(t.Context(), []string{"evaluate", "taillard:1", "--out", out}, nil, fullDisk{}, &stderr)
	if status != exitFailed || !strings.Contains(stderr.String(), "no space left") {
		t.Errorf("got status %d and %q", status, &stderr)
	}
	if _, err := os.Stat(out); err != nil {
		t.Error(err)
	}
}

// A readerFunc lets a test act at the moment when the input is read.
type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func TestFailedSaveStillPrints(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	dir := filepath.Join(t.TempDir(), "gone")
	if err := os.Mkdir(dir, 0o755); err != nil {
		t.Fatal(err)
	}
	table := strings.NewReader("job,Cut\nA,1\n")
	stdin := readerFunc(func(p []byte) (int, error) {
		if err := os.RemoveAll(dir); err != nil {
			return 0, err
		}
		return table.Read(p)
	})
	var stdout, stderr strings.Builder
	status := Run(t.Context(), []string{"evaluate", "-", "--out", filepath.Join(dir, "plan.json")}, stdin, &stdout, &stderr)
	if status != exitFailed || !strings.Contains(stdout.String(), "Makespan") || !strings.Contains(stderr.String(), "plan.json") {
		t.Errorf("got status %d, %q and %q", status, &stdout, &stderr)
	}
}

func TestInterruptWhileWaitingForInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stdin := readerFunc(func([]byte) (int, error) {
		cancel()
		<-t.Context().Done()
		return 0, io.EOF
	})
	var stderr strings.Builder
	status := Run(ctx, []string{"solve", "-"}, stdin, io.Discard, &stderr)
	if status != exitFailed || !strings.Contains(stderr.String(), "interrupted") {
		t.Errorf("got status %d and %q", status, &stderr)
	}
}

func TestOutputIsNotTheRedirectedInput(t *testing.T) {
	path := filepath.Join(t.TempDir(), "shop.json")
	if status := Run(t.Context(), []string{"convert", "taillard:1", path}, nil, io.Discard, io.Discard); status != exitDone {
		t.Fatalf("convert gave status %d", status)
	}
	stdin, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer stdin.Close()
	var stderr strings.Builder
	status := Run(t.Context(), []string{"evaluate", "-", "--out", path}, stdin, io.Discard, &stderr)
	if status != exitBadInput || !strings.Contains(stderr.String(), "is the input") {
		t.Errorf("got status %d and %q", status, &stderr)
	}
}

func TestErrorsSendNoControlCodes(t *testing.T) {
	const hostile = "\x1b[2J\r\u009b"
	for _, args := range [][]string{
		{"solve", hostile},
		{"solve", "-"},
		{"solve", "--" + hostile},
		{"evaluate", "taillard:1", "--out", hostile + "/plan.json"},
		{"evaluate", "taillard:1", "--sequence", "x" + hostile},
	} {
		var stderr strings.Builder
		table := strings.NewReader("job,\"Cut" + hostile + "\"\nA,1\nB,-1\n")
		Run(t.Context(), args, table, io.Discard, &stderr)
		if got := stderr.String(); strings.ContainsAny(got, "\x1b\r\u009b") || !strings.Contains(got, `\x1b[2J`) {
			t.Errorf("%q printed %q", args, got)
		}
	}
}

func TestProgressStopsAtAnyPoint(t *testing.T) {
	for _, done := range []float64{0, 0.5, 1, 1.2} {
		update, stop := showProgress(t.Context(), io.Discard)
		update(flowcast.Progress{Done: done})
		stopped := make(chan struct{})
		go func() { stop(); close(stopped) }()
		select {
		case <-stopped:
		case <-time.After(time.Minute):
			t.Fatalf("the bar hangs at %v", done)
		}
	}
}

func TestSeedChangesTheRuns(t *testing.T) {
	forecast := func(seed string) string {
		var stdout strings.Builder
		args := []string{"evaluate", "taillard:1", "--times", "exponential", "--runs", "100", "--seed", seed}
		Run(t.Context(), args, nil, &stdout, io.Discard)
		figures, _, _ := strings.Cut(stdout.String(), "Basis") // which names the seed
		return figures
	}
	if first := forecast("1"); first == forecast("2") {
		t.Errorf("seeds 1 and 2 both give\n%s", first)
	}
}

// evaluate refuses an order that is no permutation, so this checks the search too.
func TestPrintedOrderCanBeEvaluated(t *testing.T) {
	const example = "../../../examples/workshop.csv"
	var solved, stderr strings.Builder
	Run(t.Context(), []string{"solve", example, "--effort", "0.2", "--runs", "100"}, nil, &solved, &stderr)
	_, order, _ := strings.Cut(solved.String(), "(mean:makespan)\n")
	order, _, _ = strings.Cut(order, "\n\n")
	status := Run(t.Context(), []string{"evaluate", example, "--runs", "100", "--sequence", order}, nil, io.Discard, &stderr)
	if status != exitDone {
		t.Errorf("got status %d for the order\n%s\n%s", status, order, &stderr)
	}
}
