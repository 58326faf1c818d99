//go:build unix

package cluster_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowcast/flowcast/internal/app/cli"
	"github.com/flowcast/flowcast/internal/lab/cluster"
	"github.com/flowcast/flowcast/internal/shoptest/long"
)

const (
	asProgram = "FLOWCAST_TEST_AS_PROGRAM"
	token     = "the-right-one"
	runs      = 12
	design    = `format: flowcast-design/1
instances: [taillard:1]
options: {times: exponential, effort: 0.03, runs: 500}
factors: {method: [auto, sim-ils]}
seeds: 1-6
responses: [mean:makespan]`
)

// TestMain stands in for flowcast and, given "server ADDRESS DIR", for a NATS server.
func TestMain(m *testing.M) {
	switch {
	case os.Getenv(asProgram) == "":
		os.Exit(m.Run())
	case os.Args[1] != "server":
		os.Exit(cli.Run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
	}
	s, err := cluster.Listen(os.Args[2], os.Args[3], cluster.Access{Token: token})
	if err != nil {
		panic(err)
	}
	fmt.Println("Listening on", s.URL())
	time.Sleep(time.Hour)
}

type process struct {
	*exec.Cmd
	t   *testing.T
	log string
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(path ...string) string {
	text, _ := os.ReadFile(filepath.Join(path...))
	return string(text)
}

func start(t *testing.T, dir string, args ...string) *process {
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	log, err := os.CreateTemp(t.TempDir(), "")
	check(t, err)
	defer log.Close()
	self, err := os.Executable()
	check(t, err)
	p := &process{exec.CommandContext(ctx, self, args...), t, log.Name()}
	p.Dir, p.Stdout, p.Stderr = dir, log, log
	p.Env = append(os.Environ(), asProgram+"=1", cluster.TokenVariable+"="+token)
	check(t, p.Start())
	t.Cleanup(func() {
		cancel()
		_ = p.Wait()
		if t.Failed() {
			t.Logf("%v:\n%s", args, read(p.log))
		}
	})
	return p
}

func (p *process) kill() {
	check(p.t, p.Process.Kill())
	if err := p.Wait(); !strings.Contains(fmt.Sprint(err), "killed") {
		p.t.Fatalf("it ended before it was killed: %v", err)
	}
}

func (p *process) url() (url string) {
	eventually(p.t, func() bool {
		url = strings.TrimSpace(regexp.MustCompile(`nats://127.0.0.1:\d+\n`).FindString(read(p.log)))
		return url != ""
	})
	return url
}

func eventually(t *testing.T, holds func() bool) {
	t.Helper()
	for end := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(end) {
			t.Fatal("waited in vain")
		}
	}
}

// slow marks a long test whose searches are too slow under the race detector.
func slow(t *testing.T) {
	t.Helper()
	long.Test(t)
	if testing.Short() {
		t.Skip("this test is too slow for -short")
	}
}

// study is a folder with a design.
type study struct {
	t   *testing.T
	dir string
}

func newStudy(t *testing.T, design string) study {
	t.Parallel()
	s := study{t, t.TempDir()}
	check(t, os.WriteFile(filepath.Join(s.dir, "design.yaml"), []byte(design), 0o600))
	return s
}

func (s study) run(flags ...string) *process {
	return start(s.t, s.dir, append([]string{"experiment", "run", "design.yaml", "--dir", "out", "--threads", "1"}, flags...)...)
}

func (s study) coordinate(flag, address string) *process {
	return s.run(flag, address, "--no-local", "--lost-after", "2s")
}

// worker has a folder of its own, so it cannot find the study's files by their names.
func (s study) worker(url string, flags ...string) *process {
	return start(s.t, s.t.TempDir(), append([]string{"worker", "--nats", url, "--threads", "1", "--until-done"}, flags...)...)
}

func (s study) stored() int { return strings.Count(read(s.dir, "out", "runs.jsonl"), "\n") }

// awaitMore returns once another run is stored, with some still to do.
func (s study) awaitMore() {
	before := s.stored()
	eventually(s.t, func() bool { return s.stored() > before })
	if s.stored() == runs {
		s.t.Fatal("the experiment ended too soon to be disturbed")
	}
}

// finish checks that each run is stored once, and as a local run gives it.
func (s study) finish(coordinator *process, runs int) {
	check(s.t, coordinator.Wait())
	check(s.t, s.run("--dir", "local").Wait())
	ids := map[string]bool{}
	for line := range strings.Lines(read(s.dir, "out", "runs.jsonl")) {
		var outcome struct{ ID string }
		check(s.t, json.Unmarshal([]byte(line), &outcome))
		ids[outcome.ID] = true
	}
	got, want := read(s.dir, "out", "results.csv"), read(s.dir, "local", "results.csv")
	if got != want || strings.Count(got, ",ok,") != runs || len(ids) != runs || s.stored() != runs {
		s.t.Errorf("%d lines hold %d runs, with the results\n%s\nwant %d, with\n%s", s.stored(), len(ids), got, runs, want)
	}
}

// inProgress counts the runs that workers have taken and not finished.
func inProgress(t *testing.T, url string) (n int) {
	conn, err := nats.Connect(url, nats.Token(token), nats.Timeout(time.Minute))
	check(t, err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	check(t, err)
	name, err := js.StreamNameBySubject(t.Context(), "flowcast.task.>")
	check(t, err)
	consumer, err := js.Consumer(t.Context(), name, "workers")
	check(t, err)
	return consumer.CachedInfo().NumAckPending
}

func TestAWorkerGivesWhatALocalRunDoes(t *testing.T) {
	s := newStudy(t, strings.NewReplacer("1-6", "1-1", "0.03", "0.005").Replace(design))
	coordinator := s.coordinate("--listen", "127.0.0.1:0")
	worker := s.worker(coordinator.url())
	s.finish(coordinator, 2)
	check(t, worker.Wait())
}

func TestAWorkerIsKilledInMidRun(t *testing.T) {
	slow(t)
	s := newStudy(t, design)
	coordinator := s.coordinate("--listen", "127.0.0.1:0")
	killed := s.worker(coordinator.url())
	s.awaitMore()
	eventually(t, func() bool {
		check(t, killed.Process.Signal(syscall.SIGCONT))
		time.Sleep(10 * time.Millisecond)
		check(t, killed.Process.Signal(syscall.SIGSTOP))
		return inProgress(t, coordinator.url()) > 0
	})
	killed.kill()
	second := s.worker(coordinator.url())
	s.finish(coordinator, runs)
	check(t, second.Wait())
}

func TestTheCoordinatorIsKilledWithItsServer(t *testing.T) {
	slow(t)
	s := newStudy(t, design)
	first := s.coordinate("--listen", "127.0.0.1:0")
	s.worker(first.url())
	s.awaitMore()
	first.kill()
	s.finish(s.coordinate("--listen", first.url()), runs)
}

func TestALocalRunIsKilled(t *testing.T) {
	slow(t)
	s := newStudy(t, design)
	first := s.run()
	s.awaitMore()
	check(t, first.Process.Signal(syscall.SIGSTOP))
	if second := s.run(); second.Wait() == nil || !strings.Contains(read(second.log), "is in use") {
		t.Error("a second process was let into the folder")
	}
	first.kill()
	s.finish(s.run("--listen", "127.0.0.1:0"), runs)
}

func TestAnExistingServerOutlivesTheCoordinator(t *testing.T) {
	slow(t)
	s := newStudy(t, design)
	url := start(t, s.dir, "server", "127.0.0.1:0", "store").url()
	first := s.coordinate("--nats", url)
	s.worker(url)
	s.awaitMore()
	first.kill()
	s.finish(s.coordinate("--nats", url), runs)
}

func TestTheServerRestarts(t *testing.T) {
	slow(t)
	for name, store := range map[string]string{"with its store": "store", "with nothing": "empty"} {
		t.Run(name, func(t *testing.T) {
			s := newStudy(t, design)
			server := start(t, s.dir, "server", "127.0.0.1:0", "store")
			coordinator := s.coordinate("--nats", server.url())
			s.worker(server.url())
			s.awaitMore()
			server.kill()
			start(t, s.dir, "server", server.url(), store)
			s.finish(coordinator, runs)
		})
	}
}

func TestALargeShopAndAWrongToken(t *testing.T) {
	slow(t)
	s := newStudy(t, "format: flowcast-design/1\ninstances: [large.json]\noptions: {method: erd}\nresponses: [mean:makespan]")
	check(t, start(t, s.dir, "generate", "--jobs", "300", "--max-setup", "999", "--out", "large.json").Wait())
	if size := len(strings.Join(strings.Fields(read(s.dir, "large.json")), "")); size <= 1<<20 {
		t.Fatalf("the shop has only %d bytes", size)
	}
	coordinator := s.coordinate("--listen", "127.0.0.1:0")
	refused := s.worker(coordinator.url(), "--token", "a-wrong-one")
	_ = refused.Wait()
	if refused.ProcessState.ExitCode() != 2 || !strings.Contains(read(refused.log), "refused the token") || s.stored() > 0 {
		t.Error("the wrong token was not refused")
	}
	s.worker(coordinator.url())
	s.finish(coordinator, 1)
}
