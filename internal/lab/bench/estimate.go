package main

import (
	"fmt"
	"math"
	"time"

	"github.com/flowcast/flowcast"
)

// estimateTurns is how many processes are timed for each seed.
const estimateTurns = 5

// estimate times the final estimate. Each turn is a new process, as the first touch
// of its memory is part of what a user waits for.
func estimate(b *bench) error {
	runs := max(int(100_000*b.scale), 2)
	t := b.table(fmt.Sprintf("%d fresh runs of ta051 (50x20) on one thread, with all statistics and job details; the least of %d processes\n"+
		"solve searches for 1 ms, and runs the shop's own order too", runs, estimateTurns),
		column{"seconds", 3}, column{"CPU seconds", 3}, column{"MB", 0})
	var cases []instance
	requests := map[string]request{}
	for _, law := range []string{"lognormal:cv=0.25", "lognormal:vmr=1", "exponential"} {
		for _, command := range []string{"evaluate", "solve"} {
			r := request{File: "taillard:51", Law: lawOf("%s", law).Law, Evaluate: command == "evaluate", Options: flowcast.Options{Runs: runs}, Threads: 1}
			if !r.Evaluate {
				r.Options.Time = time.Millisecond
			}
			name := command + "/" + law
			cases, requests[name] = append(cases, instance{name: name, group: command}), r
		}
	}
	return t.fill(cases, func(in instance, seed uint64) ([]float64, error) {
		r, seconds, cpu, megabytes := requests[in.name], math.Inf(1), math.Inf(1), 0.0
		r.Options.Seed = seed
		for range estimateTurns {
			answer, err := solveInChild(r)
			if err != nil {
				return nil, err
			}
			seconds, cpu, megabytes = min(seconds, answer.seconds), min(cpu, answer.cpuSeconds), max(megabytes, answer.Megabytes)
		}
		return []float64{seconds, cpu, megabytes}, nil
	})
}
