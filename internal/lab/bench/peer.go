package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// peerAlgorithms are the peer's names for its beam search and its local search.
var peerAlgorithms = [2]string{"tree-search-pfss-makespan", "local-search-pfss-makespan"}

// runPeer returns the makespan of the peer's order, by flowcast's own timetable.
func (b *bench) runPeer(algorithm string, s *shop.Shop, budget time.Duration, seed uint64) (float64, error) {
	input, certificate := filepath.Join(b.scratch, "shop.txt"), filepath.Join(b.scratch, "certificate.json")
	// A certificate that stayed would pass for that of the next run.
	defer os.Remove(certificate)
	if err := os.WriteFile(input, []byte(peerFile(s)), 0o600); err != nil {
		return 0, err
	}
	command := exec.Command(b.peer,
		"--input", input, "--format", "flow-shop", "--objective", "makespan", "--algorithm", algorithm,
		"--time-limit", fmt.Sprint(budget.Seconds()), "--seed", fmt.Sprint(seed),
		"--certificate", certificate, "--only-write-at-the-end", "--verbosity-level", "0")
	if out, err := command.CombinedOutput(); err != nil {
		return 0, fmt.Errorf("the peer's %s: %w: %s", algorithm, err, out)
	}
	text, err := os.ReadFile(certificate)
	if err != nil {
		return 0, fmt.Errorf("the peer's %s wrote no plan: %w", algorithm, err)
	}
	sequence, err := parsePeer(text, s)
	if err != nil {
		return 0, fmt.Errorf("the plan of the peer's %s: %w", algorithm, err)
	}
	aim := objective.Nominal(objective.Makespan)
	plans, err := b.evaluate(s, aim, sequence)
	if err != nil {
		return 0, err
	}
	return plans[0].Values[aim].Value, nil
}

// peerFile writes "jobs stages", and then a line of times for each stage.
func peerFile(s *shop.Shop) string {
	var text strings.Builder
	fmt.Fprintln(&text, len(s.Jobs), len(s.Stages))
	for k := range s.Stages {
		var times []string
		for _, job := range s.Jobs {
			times = append(times, strconv.FormatFloat(job.Operations[k].Mean, 'f', -1, 64))
		}
		fmt.Fprintln(&text, strings.Join(times, " "))
	}
	return text.String()
}

// parsePeer reads the order on the first machine. The peer numbers from 0.
func parsePeer(text []byte, s *shop.Shop) (sequence []string, err error) {
	type operation struct {
		Job     int     `json:"job_id"`
		Machine int     `json:"machine_id"`
		Start   float64 `json:"start"`
	}
	var plan struct {
		Operations []operation `json:"operations"`
	}
	if err := json.Unmarshal(text, &plan); err != nil {
		return nil, err
	}
	first := slices.DeleteFunc(plan.Operations, func(op operation) bool { return op.Machine != 0 })
	slices.SortStableFunc(first, func(a, b operation) int { return cmp.Compare(a.Start, b.Start) })
	for _, op := range first {
		if op.Job < 0 || op.Job >= len(s.Jobs) || slices.Contains(sequence, s.JobName(op.Job)) {
			return nil, fmt.Errorf("job %d is unknown or comes twice", op.Job)
		}
		sequence = append(sequence, s.JobName(op.Job))
	}
	if len(sequence) != len(s.Jobs) {
		return nil, fmt.Errorf("it has %d of the %d jobs; give it more time with --scale", len(sequence), len(s.Jobs))
	}
	return sequence, nil
}
