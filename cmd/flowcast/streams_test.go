//go:build unix

package main

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/flowcast/flowcast"
)

func pipe(t *testing.T) (r, w *os.File) {
	r, w, err := os.Pipe()
	must(t, err)
	t.Cleanup(func() { r.Close(); w.Close() })
	return r, w
}

func closedPipe(t *testing.T) *os.File {
	r, w := pipe(t)
	must(t, r.Close())
	return w
}

func fullPipe(t *testing.T) *os.File {
	_, w := pipe(t)
	must(t, w.SetWriteDeadline(time.Now().Add(100*time.Millisecond)))
	for {
		if _, err := w.Write(make([]byte, 1<<20)); err != nil {
			return w
		}
	}
}

// awaitFile returns the file in dir that matches, once there is one.
func awaitFile(t *testing.T, dir, pattern string) string {
	t.Helper()
	for began := time.Now(); time.Since(began) < timeout/4; time.Sleep(5 * time.Millisecond) {
		if found, _ := filepath.Glob(filepath.Join(dir, pattern)); len(found) > 0 {
			return found[0]
		}
	}
	t.Fatalf("%s was not saved", pattern)
	return ""
}

func wantPlan(t *testing.T, dir, pattern string) {
	t.Helper()
	text, err := os.ReadFile(awaitFile(t, dir, pattern))
	must(t, err)
	var result flowcast.Result
	must(t, json.Unmarshal(text, &result))
	if got := result.Best().Sequence; len(got) != 20 {
		t.Errorf("it saved the order %v", got)
	}
}

func TestSignalThatAlsoEndsThePipelineKeepsThePlan(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		for out, saved := range map[string]string{"--out plan.json": "plan.json", "": "flowcast-plan-*.json"} {
			dir := t.TempDir()
			cmd := program(t, dir, longSearch+"taillard:11 "+out)
			tee, both := pipe(t)
			cmd.Stdout, cmd.Stderr = both, both
			startWarned(t, cmd, tee)
			must(t, tee.Close())
			must(t, cmd.Process.Signal(signal))
			if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 1 {
				t.Fatalf("after %v it ended with %v", signal, err)
			}
			wantPlan(t, dir, saved)
		}
	}
}

func TestClosedAndBlockedStreamsLoseNoFile(t *testing.T) {
	front := filepath.Join(t.TempDir(), "front.json")
	const quick = " taillard:1 --times exponential --runs 10 --seed 0 " // both give a warning
	must(t, program(t, t.TempDir(), "solve"+quick+"--effort 0.01 --objective makespan,flowtime --out "+front).Run())
	const both = " --out first.json --out last.csv"
	for kind, stream := range map[string]func(*testing.T) *os.File{"closed": closedPipe, "blocked": fullPipe} {
		for _, args := range []string{
			"solve" + quick + "--effort 0.01" + both,
			"evaluate" + quick + both,
			"choose " + front + both,
			"report " + front + both,
			"convert " + front + " last.json",
			"generate --seed 0 --out last.csv",
		} {
			t.Run(kind+" "+strings.Fields(args)[0], func(t *testing.T) {
				dir := t.TempDir()
				cmd := program(t, dir, args)
				cmd.Stdout = stream(t)
				cmd.Stderr = cmd.Stdout
				must(t, cmd.Start())
				defer func() { _ = cmd.Process.Kill(); _ = cmd.Wait() }()
				awaitFile(t, dir, "last.*")
				if strings.HasSuffix(args, both) {
					wantPlan(t, dir, "first.json")
				}
			})
		}
	}
}

func TestExperimentOutlivesItsStreams(t *testing.T) {
	for _, stream := range []func(*testing.T) *os.File{closedPipe, fullPipe} {
		dir := t.TempDir()
		const design = "format: flowcast-design/1\ninstances: [taillard:1]\nfactors:\n  method: [neh, auto]\noptions: {effort: 0.01}\n"
		must(t, os.WriteFile(filepath.Join(dir, "design.yaml"), []byte(design), 0o600))
		cmd := program(t, dir, "experiment run design.yaml --dir study")
		cmd.Stdout = stream(t)
		cmd.Stderr = cmd.Stdout
		must(t, cmd.Start())
		awaitFile(t, dir, "study/report.html")
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}
}

func TestReaderThatLeavesGetsNoMessage(t *testing.T) {
	dir := t.TempDir()
	cmd := program(t, dir, "evaluate taillard:1")
	var stderr strings.Builder
	cmd.Stdout, cmd.Stderr = closedPipe(t), &stderr
	err := cmd.Run()
	if left, _ := os.ReadDir(dir); cmd.ProcessState.ExitCode() != 1 || stderr.Len() > 0 || len(left) > 0 {
		t.Errorf("it ended with %v, said %q and left %v", err, &stderr, left)
	}
}

func TestFailedFileKeepsThePlanElsewhere(t *testing.T) {
	dir := t.TempDir()
	must(t, os.Mkdir(filepath.Join(dir, "gone"), 0o700))
	cmd := program(t, dir, longSearch+"taillard:11 --out gone/plan.json --out plan.csv")
	messages, stderr := pipe(t)
	cmd.Stdout, cmd.Stderr = closedPipe(t), stderr
	startWarned(t, cmd, messages)
	must(t, os.Remove(filepath.Join(dir, "gone")))
	must(t, cmd.Process.Signal(os.Interrupt))
	_ = cmd.Wait()
	wantPlan(t, dir, "flowcast-plan-*.json")
	awaitFile(t, dir, "plan.csv")
	must(t, stderr.Close())
	said, _ := io.ReadAll(messages)
	kept := awaitFile(t, dir, "flowcast-plan-*")
	info, err := os.Stat(kept)
	must(t, err)
	if info.Mode().Perm()&0o077 != 0 {
		t.Errorf("others have access to the plan: %v", info.Mode())
	}
	if !strings.Contains(string(said), "cannot write gone/plan.json") || !strings.Contains(string(said), kept) {
		t.Errorf("it said %q", said)
	}
}

func TestBlockedFileComesLastAndCanBeInterrupted(t *testing.T) {
	dir := t.TempDir()
	must(t, syscall.Mkfifo(filepath.Join(dir, "unread.json"), 0o600))
	cmd := program(t, dir, "evaluate taillard:1 --out unread.json --out plan.csv --out plan.json")
	must(t, cmd.Start())
	awaitFile(t, dir, "plan.csv")
	must(t, cmd.Process.Signal(os.Interrupt))
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 1 {
		t.Errorf("it ended with %v", err)
	}
	wantPlan(t, dir, "plan.json")
}

// A named pipe stands for a file that takes long to read.
func TestInterruptEndsReading(t *testing.T) {
	for _, args := range []string{"solve slow.csv", "convert slow.csv out.json", "fit past.csv --shop slow.csv"} {
		dir := t.TempDir()
		slow := filepath.Join(dir, "slow.csv")
		must(t, syscall.Mkfifo(slow, 0o600))
		cmd := program(t, dir, args)
		must(t, cmd.Start())
		writer, err := os.OpenFile(slow, os.O_WRONLY, 0)
		must(t, err)
		must(t, cmd.Process.Signal(os.Interrupt))
		if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 1 {
			t.Errorf("%s ended with %v", args, err)
		}
		writer.Close()
	}
}

func TestRepeatedHangUpsDoNotEndTheProgram(t *testing.T) {
	cmd := program(t, t.TempDir(), longSearch+"taillard:81 --json")
	messages, stderr := pipe(t)
	cmd.Stderr = stderr
	stdout, err := cmd.StdoutPipe()
	must(t, err)
	startWarned(t, cmd, messages)
	for range 4 { // the result is larger than a pipe holds, so the program is still there
		must(t, cmd.Process.Signal(syscall.SIGHUP))
		time.Sleep(150 * time.Millisecond)
	}
	must(t, json.NewDecoder(stdout).Decode(new(flowcast.Result)))
	must(t, cmd.Wait())
}
