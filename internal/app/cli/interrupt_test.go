package cli

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/report"
	"github.com/flowcast/flowcast/shopfile"
)

// Ctrl-C ends the program that feeds the pipe too, which looks like the end of the table.
func TestShopThatAnInterruptCutShortIsNotPlanned(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stdin := io.MultiReader(strings.NewReader("job,Cut\nA,1\n"), readerFunc(func([]byte) (int, error) {
		cancel()
		return 0, io.EOF
	}))
	out := filepath.Join(t.TempDir(), "plan.json")
	status := Run(ctx, []string{"solve", "-", "--out", out}, stdin, io.Discard, io.Discard)
	if _, err := os.Stat(out); status != exitFailed || err == nil {
		t.Errorf("got status %d, and the file gives %v", status, err)
	}
}

func TestPanicInOneFormatLeavesTheOthers(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	s, err := shopfile.Read("taillard:1")
	if err != nil {
		t.Fatal(err)
	}
	result, err := flowcast.Evaluate(t.Context(), s, nil, flowcast.Options{})
	if err != nil {
		t.Fatal(err)
	}
	faulty := func(io.Writer, *flowcast.Result) error { panic("a fault") }
	sound := func(w io.Writer, r *flowcast.Result) error { return report.Write(w, r, report.CSV, report.Options{}) }
	output := outputFlags{files: []outputFile{{filepath.Join(dir, "plan.svg"), faulty}, {filepath.Join(dir, "plan.csv"), sound}}}
	var stdout strings.Builder
	err = output.deliver(t.Context(), &console{stdout: &stdout, stderr: io.Discard, interrupts: new(interrupts)}, result, report.Options{})
	if err == nil || !strings.Contains(err.Error(), "plan.svg: a fault") || !strings.Contains(stdout.String(), "Makespan") {
		t.Errorf("got %v and %q", err, &stdout)
	}
	if _, err := os.Stat(filepath.Join(dir, "plan.csv")); err != nil {
		t.Error(err)
	}
}
