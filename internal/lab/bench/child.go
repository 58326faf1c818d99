package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// childCommand makes this program solve one large shop and nothing else, so that
// its peak memory is that of the solve.
const childCommand = "solve-in-child"

type request struct {
	// Shop names one of largeCases.
	Shop string
	// File is read where there is no Shop.
	File string
	// Law is that of all the shop's times. If it is fixed, the shop keeps its own.
	Law dist.Law
	// Evaluate asks for the forecast of the shop's own order, and no search.
	Evaluate bool
	Options  flowcast.Options
	// Threads stands here because the JSON of Options leaves it out.
	Threads int
}

func readRequest(in io.Reader) (r request, err error) {
	err = json.NewDecoder(in).Decode(&r)
	r.Options.Threads = r.Threads
	return r, err
}

type reply struct {
	// Ends holds the best order for each objective.
	Ends        [][]string
	Plans, Runs int
	// Megabytes is the peak memory.
	Megabytes float64
	// ReadSeconds is the time of reading the shop.
	ReadSeconds float64
	// ReadMegabytes is the peak memory by then.
	ReadMegabytes float64
	// Bound is the lower bound on the makespan.
	Bound float64
	// Nominal and Mean are the plan's makespan, at mean times and on average.
	Nominal, Mean float64
	// seconds and cpuSeconds run from the start of the process to its end.
	seconds, cpuSeconds float64
}

// solveInChild solves in a new process.
func solveInChild(r request) (reply, error) {
	self, err := os.Executable()
	if err != nil {
		return reply{}, err
	}
	text, err := json.Marshal(r)
	if err != nil {
		return reply{}, err
	}
	command := exec.Command(self, childCommand)
	command.Stdin, command.Stderr = bytes.NewReader(text), os.Stderr
	began := time.Now()
	out, err := command.Output()
	if err != nil {
		return reply{}, fmt.Errorf("the child process: %w", err)
	}
	answer := reply{seconds: time.Since(began).Seconds(), cpuSeconds: cpuSeconds(command)}
	err = json.Unmarshal(out, &answer)
	return answer, err
}

// cpuSeconds returns the processor time of a command that has ended.
func cpuSeconds(command *exec.Cmd) float64 {
	return (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds()
}

// child is the other end of solveInChild.
func child(in io.Reader, out io.Writer) error {
	r, err := readRequest(in)
	if err != nil {
		return err
	}
	megabytes := func() float64 {
		peak, _ := peakMemory()
		return peak / 1e6
	}
	began := time.Now()
	s, err := r.shop()
	if err != nil {
		return err
	}
	answer := reply{ReadSeconds: time.Since(began).Seconds(), ReadMegabytes: megabytes()}
	if !r.Law.IsFixed() {
		law{Law: r.Law}.over(s)
	}
	result, err := r.forecast(s)
	if err != nil {
		return err
	}
	if len(result.Plans) > 1 {
		answer.Ends = frontEnds(result)
	} else {
		answer.Ends = slices.Repeat([][]string{result.Best().Sequence}, len(result.Objectives))
	}
	values := result.Best().Values
	answer.Plans, answer.Runs, answer.Megabytes = len(result.Plans), result.Runs, megabytes()
	answer.Bound = result.LowerBound
	answer.Nominal, answer.Mean = values[objective.Nominal(objective.Makespan)].Value, values[meanMakespan].Value
	return json.NewEncoder(out).Encode(answer)
}

func (r request) shop() (*shop.Shop, error) {
	if i := slices.IndexFunc(largeCases, func(l largeCase) bool { return l.name == r.Shop }); i >= 0 {
		return largeCases[i].shop(), nil
	}
	return shopfile.Read(r.File)
}

func (r request) forecast(s *shop.Shop) (*flowcast.Result, error) {
	if !r.Evaluate {
		return flowcast.Solve(context.Background(), s, r.Options)
	}
	var own []string
	for j := range s.Jobs {
		own = append(own, s.JobName(j))
	}
	return flowcast.Evaluate(context.Background(), s, [][]string{own}, r.Options)
}

// peakMemory returns this process's, and says what was measured. The peak that a
// parent learns on waiting would not do: on Linux it includes the parent's own.
func peakMemory() (inBytes float64, method string) {
	var kibibytes float64
	if _, err := fmt.Sscanf(procField("/proc/self/status", "VmHWM"), "%f kB", &kibibytes); err == nil {
		return 1024 * kibibytes, "the peak resident set"
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.Sys), "all that the Go runtime took from the system"
}
