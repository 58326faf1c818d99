package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

const (
	// searchDesign takes a number of seeds. Each run is a search of under a second.
	searchDesign = `format: flowcast-design/1
instances: [taillard:11-12]
options: {times: exponential, effort: 0.25, runs: 1000}
seeds: 1-%d
responses: [mean:makespan]`
	// tinyDesign's runs are all but free, so their time is that of dispatch and storing.
	tinyDesign = `format: flowcast-design/1
instances: [{generate: {jobs: 3, stages: 2}, seeds: 1-10}]
options: {method: erd}
seeds: 1-%d
responses: [mean:makespan]`
)

// timing is one experiment, timed from the start of its processes until its last run is stored.
type timing struct {
	seconds float64
	// runs counts those that were stored. It falls short where the time was up.
	runs int
	// busy is the processor time of the coordinator, its server included.
	busy float64
}

func (t timing) rate() float64 { return float64(t.runs) / t.seconds }

// cluster times the real program, as its processes are what users start.
func cluster(b *bench) error {
	program := filepath.Join(b.scratch, "flowcast.exe") // Windows needs the extension, and others do not mind it
	out, err := exec.Command("go", "build", "-o", program, "github.com/flowcast/flowcast/cmd/flowcast").CombinedOutput()
	if err != nil {
		return fmt.Errorf("building flowcast: %w: %s", err, out)
	}
	b.printf("\nSearches\n")
	// In this order a drift in the machine's speed favours neither.
	local, remote, err := b.timeBothWays(program, searchDesign, 2, 16, false, true, true, false)
	if err != nil {
		return err
	}
	b.printf("workers' speed: %.1f %% of the local speed\n", 100*remote.rate()/local.rate())

	b.printf("\nTiny runs\n")
	local, remote, err = b.timeBothWays(program, tinyDesign, 10, 1000, false, true)
	if err != nil {
		return err
	}
	rate := remote.rate()
	b.printf("a run's dispatch: %.2f ms of a worker's time, and %.2f ms of the coordinator's processor; %.0f runs a second\n",
		2000*(1/rate-1/local.rate()), 1000*remote.busy/float64(remote.runs), rate)
	b.printf("\nat half that rate, one coordinator can feed about (an estimate; the server allows 65,536):\n")
	for _, length := range []float64{1, 10, 100} {
		b.printf("%8.0f one-thread workers with runs of %.0f s\n", min(rate/2*length, 1<<16), length)
	}
	return nil
}

// timeBothWays sums the timings of a design on local cores and on workers. onWorkers says where each turn runs.
func (b *bench) timeBothWays(program, design string, instances, seeds int, onWorkers ...bool) (local, remote timing, err error) {
	seeds = max(int(b.scale*float64(seeds)), 1)
	for _, isRemote := range onWorkers {
		one, err := timeExperiment(program, fmt.Sprintf(design, seeds), instances*seeds, isRemote)
		if err != nil {
			return local, remote, err
		}
		sum := &local
		if isRemote {
			sum = &remote
		}
		*sum = timing{sum.seconds + one.seconds, sum.runs + one.runs, sum.busy + one.busy}
	}
	b.printf("two local cores:        %5d runs in %5.2f s\n", local.runs, local.seconds)
	b.printf("two one-thread workers: %5d runs in %5.2f s\n", remote.runs, remote.seconds)
	if planned := instances * seeds * len(onWorkers); local.runs+remote.runs < planned {
		b.printf("cut short: %d runs each were planned; run it again on a quiet machine\n", planned/2)
	}
	return local, remote, nil
}

func timeExperiment(program, design string, runs int, remote bool) (t timing, err error) {
	// The limit keeps a slow disk from prolonging the suite.
	const limit = time.Minute
	dir, err := os.MkdirTemp(filepath.Dir(program), "trial")
	if err != nil {
		return t, err
	}
	if err := os.WriteFile(filepath.Join(dir, "design.yaml"), []byte(design), 0o600); err != nil {
		return t, err
	}
	ctx, stop := context.WithCancel(context.Background())
	var started []*exec.Cmd
	defer func() {
		stop()
		for _, process := range started {
			_ = process.Wait() // they were killed, as the report is no part of the timing
		}
		if err == nil {
			t.busy = cpuSeconds(started[0])
		}
	}()
	coordinator := exec.CommandContext(ctx, program, "experiment", "run", "design.yaml", "--dir", ".", "--threads", "2")
	coordinator.Dir = dir
	if remote {
		coordinator.Args = append(coordinator.Args, "--listen", "127.0.0.1:0", "--no-local")
	}
	notes, err := coordinator.StderrPipe()
	began := time.Now()
	if err := errors.Join(err, coordinator.Start()); err != nil {
		return t, err
	}
	started = append(started, coordinator)
	address, ended := make(chan string, 1), make(chan error, 1)
	go follow(notes, address, ended)
	journal := lineCounter{path: filepath.Join(dir, "runs.jsonl")}
	for journal.count() < runs && time.Since(began) < limit {
		select {
		case url := <-address:
			for range 2 {
				worker := exec.CommandContext(ctx, program, "worker", "--nats", url, "--threads", "1")
				if err := worker.Start(); err != nil {
					return t, err
				}
				started = append(started, worker)
			}
		case err := <-ended:
			if journal.count() < runs {
				return t, err
			}
		case <-time.After(10 * time.Millisecond):
		}
	}
	if journal.failed || journal.lines == 0 {
		return t, errors.New("a run failed, or none ended in time")
	}
	return timing{seconds: time.Since(began).Seconds(), runs: journal.lines}, nil
}

// follow reads the coordinator's notes for its address, and keeps the last as the reason for an early end.
func follow(notes io.Reader, address chan<- string, ended chan<- error) {
	last := ""
	for lines := bufio.NewScanner(notes); lines.Scan(); last = lines.Text() {
		if url, ok := strings.CutPrefix(lines.Text(), "Listening for workers on "); ok {
			address <- url
		}
	}
	ended <- fmt.Errorf("the coordinator ended early: %s", last)
}

// lineCounter follows a growing journal.
type lineCounter struct {
	path   string
	read   int64
	lines  int
	failed bool
}

func (c *lineCounter) count() int {
	if file, err := os.Open(c.path); err == nil {
		defer file.Close()
		more, _ := io.ReadAll(io.NewSectionReader(file, c.read, 1<<40)) // the next call reads what this one missed
		c.read, c.lines = c.read+int64(len(more)), c.lines+bytes.Count(more, []byte("\n"))
		c.failed = c.failed || bytes.Contains(more, []byte(`"error"`))
	}
	return c.lines
}
