package cli

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/internal/shoptest/long"
)

func runReportCommand(args ...string) (stderr string, err error) {
	var b strings.Builder
	cmd := experimentReportCommand(&console{stdout: io.Discard, stderr: &b})
	cmd.SilenceErrors, cmd.SilenceUsage = true, true
	cmd.SetArgs(args)
	err = cmd.Execute()
	return b.String(), err
}

func TestExperimentReportRepeatsTheRunsReport(t *testing.T) {
	dir := t.TempDir()
	design, study := filepath.Join(dir, "design.yaml"), filepath.Join(dir, "study")
	text := "format: flowcast-design/1\ninstances: [taillard:1-8]\nfactors: {method: [erd, neh]}\nresponses: [nominal:makespan]\n"
	if err := os.WriteFile(design, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	var stderr strings.Builder
	if status := Run(t.Context(), []string{"experiment", "run", design, "--dir", study}, nil, io.Discard, &stderr); status != exitDone {
		t.Fatalf("got status %d and %q", status, &stderr)
	}
	path := filepath.Join(study, "report.html")
	first, _ := os.ReadFile(path)
	if err := os.Remove(path); err != nil {
		t.Fatal(err)
	}
	if note, err := runReportCommand(study, "--figures", "svg,pdf"); err != nil || !strings.Contains(note, "16 of 16 runs") {
		t.Fatalf("got %v and %q", err, note)
	}
	if again, _ := os.ReadFile(path); string(again) != string(first) || !strings.Contains(string(again), "lowest (best) at “neh”") {
		t.Errorf("got a report of %d bytes after one of %d, want the same, with neh best", len(again), len(first))
	}
	for _, format := range []string{"svg", "pdf"} {
		if _, err := os.Stat(filepath.Join(study, "figures", "01-nominal-makespan-main-1-method."+format)); err != nil {
			t.Error(err)
		}
	}
}

func TestExperimentReportRefusesBadInput(t *testing.T) {
	dir := t.TempDir()
	for want, args := range map[string][]string{dir: {dir}, "use svg or pdf": {dir, "--figures", "gif"}} {
		if _, err := runReportCommand(args...); !errors.Is(err, problem.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want bad input and %q", args, err, want)
		}
	}
	if files, _ := os.ReadDir(dir); len(files) > 0 {
		t.Errorf("got the files %v", files)
	}
}

func TestPapersDesignsAreValid(t *testing.T) {
	long.Test(t)
	if testing.Short() {
		t.Skip("a dry run builds every shop of a design")
	}
	for _, name := range []string{"sim-gneh", "sim-ils", "grasp-paes", "mc-sim-grasp", "nsga2"} {
		var stderr strings.Builder
		design := filepath.Join("..", "..", "..", "examples", "experiments", name+".yaml")
		status := Run(t.Context(), []string{"experiment", "run", design, "--dry-run"}, nil, io.Discard, &stderr)
		if status != exitDone || stderr.Len() > 0 {
			t.Errorf("%s: got status %d and %q", name, status, &stderr)
		}
	}
}
