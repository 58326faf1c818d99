package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// The yardstick is a plain iterated greedy search on a bank of scenarios, in vector
// lanes, on one thread. It is a program of its own, and minimises the mean makespan
// or the mean tardiness.

// task is a law and an objective, for both flowcast and the yardstick.
type task struct {
	law law
	aim objective.Objective
}

type yardstickResult struct {
	sequence []string
	// speed is in 10⁹ cells a second.
	speed float64
}

func (b *bench) runYardstick(binary string, k task, s *shop.Shop, budget time.Duration, seed uint64) (yardstickResult, error) {
	text, err := yardstickFile(s)
	if err != nil {
		return yardstickResult{}, err
	}
	file := filepath.Join(b.scratch, "shop.txt")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		return yardstickResult{}, err
	}
	command := exec.Command(binary, append([]string{file}, k.arguments(s, budget, seed)...)...)
	command.Stderr = os.Stderr
	out, err := command.Output()
	if err != nil {
		return yardstickResult{}, fmt.Errorf("the yardstick: %w", err)
	}
	return parseYardstick(string(out), s)
}

// arguments returns those that follow the file's name.
func (k task) arguments(s *shop.Shop, budget time.Duration, seed uint64) []string {
	makespan, tardiness := "1", "0"
	if k.aim == meanTardiness {
		makespan, tardiness = "0", "1"
	}
	return []string{
		k.law.kind, k.law.spread, makespan, tardiness,
		fmt.Sprint(budget.Seconds()), fmt.Sprint(k.banks(s, budget)[0]), fmt.Sprint(seed),
	}
}

// banks returns the scenarios in each third of the yardstick's time, at the sizes
// that suit it best.
func (k task) banks(s *shop.Shop, budget time.Duration) [3]int {
	first := 64
	if k.aim == meanMakespan && model.New(s).Uses.Within(model.KeepOrder) {
		first = 256
	}
	if budget >= 20*time.Second {
		first *= 4
	}
	return [3]int{first, 4 * first, 16 * first}
}

// yardstickFile is yardstickText for a shop that the yardstick can search.
func yardstickFile(s *shop.Shop) (string, error) {
	m := model.New(s)
	supported := model.Features(0)
	if m.Uses.Has(model.ParallelMachines) {
		supported = model.ParallelMachines | model.Releases
	}
	if !m.Uses.Within(supported) {
		return "", errors.New("the yardstick knows no setups, skipped stages, busy machines or releases on a line")
	}
	return yardstickText(s), nil
}

// yardstickText writes "jobs stages", the machines of each stage, and for each job
// "release due time time ...".
func yardstickText(s *shop.Shop) string {
	m := model.New(s)
	var machines []string
	for _, stage := range s.Stages {
		machines = append(machines, strconv.Itoa(model.MachineCount(stage)))
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%d %d\n%s\n", m.Jobs, m.Stages, strings.Join(machines, " "))
	const never = 1e9
	for j, job := range s.Jobs {
		fmt.Fprint(&text, job.Release, min(m.Due[j], never))
		for _, op := range job.Operations {
			fmt.Fprint(&text, " ", op.Mean)
		}
		text.WriteByte('\n')
	}
	return text.String()
}

// parseYardstick reads lines of "name value". Jobs are numbered from 1.
func parseYardstick(out string, s *shop.Shop) (yardstickResult, error) {
	fields := map[string]string{}
	for line := range strings.Lines(out) {
		name, value, _ := strings.Cut(strings.TrimSpace(line), " ")
		fields[name] = value
	}
	speed, err := strconv.ParseFloat(fields["gigacells_per_second"], 64)
	if err != nil {
		return yardstickResult{}, fmt.Errorf("the yardstick printed no speed: %q", out)
	}
	result := yardstickResult{speed: speed}
	for word := range strings.SplitSeq(fields["sequence"], ",") {
		job, err := strconv.Atoi(word)
		if err != nil || job < 1 || job > len(s.Jobs) {
			return yardstickResult{}, fmt.Errorf("the yardstick's sequence has %q, which is no job", word)
		}
		result.sequence = append(result.sequence, s.JobName(job-1))
	}
	return result, nil
}

// besideYardstick runs flowcast and the yardstick in turn on each shop.
func (b *bench) besideYardstick(k task, shops []instance, usual time.Duration) error {
	ours, theirs := b.budget(usual), b.budget(cmp.Or(b.rivalTime, usual))
	t := b.table(
		fmt.Sprintf("%s, %s; flowcast %v, yardstick %v, one thread; %d fresh runs, ± for 95 %%", k.aim, k.law, ours, theirs, b.runs),
		append(ratioColumns("yardstick"), column{"seconds", 2})...)
	err := t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		result, seconds, err := solve(in.shop, ours, seed, k.aim)
		if err != nil {
			return nil, err
		}
		rival, err := b.runYardstick(b.yardstick, k, in.shop, theirs, seed)
		if err != nil {
			return nil, err
		}
		c, err := b.compare(in.shop, k.aim, result.Best().Sequence, rival.sequence)
		return append(c.withRatio(), seconds), err
	})
	if err != nil {
		return err
	}
	t.gaps("gap %", "the yardstick")
	// A shop with hardly any tardiness can sway the mean of the ratios, but not this.
	b.printf("Ratio of the totals: %.4f\n", ratio(mean(t.figures("flowcast")), mean(t.figures("yardstick"))))
	return nil
}
