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
	"time"

	"github.com/flowcast/flowcast"
)

// childCommand makes this program solve one large shop and nothing else, so that
// its peak memory is that of the solve.
const childCommand = "solve-in-child"

type request struct {
	// Shop is a name that largeShop knows.
	Shop    string
	Options flowcast.Options
}

type reply struct {
	// Ends holds the best order for each objective.
	Ends        [][]string
	Plans, Runs int
	Megabytes   float64
	// seconds runs from the start of the process to its end.
	seconds float64
}

// solveInChild solves on all cores, in a new process.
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
	answer := reply{seconds: time.Since(began).Seconds()}
	err = json.Unmarshal(out, &answer)
	return answer, err
}

func child(in io.Reader, out io.Writer) error {
	var r request
	if err := json.NewDecoder(in).Decode(&r); err != nil {
		return err
	}
	s, err := largeShop(r.Shop)
	if err != nil {
		return err
	}
	result, err := flowcast.Solve(context.Background(), s, r.Options)
	if err != nil {
		return err
	}
	peak, _ := peakMemory()
	return json.NewEncoder(out).Encode(reply{Ends: frontEnds(result), Plans: len(result.Plans), Runs: result.Runs, Megabytes: peak / 1e6})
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
