package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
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

// contest is a problem for both flowcast and the yardstick.
type contest struct {
	law law
	aim objective.Objective
}

type yardstickResult struct {
	sequence []string
	// speed is in 10⁹ cells a second.
	speed float64
}

func (c contest) runYardstick(binary string, s *shop.Shop, budget time.Duration, seed uint64) (yardstickResult, error) {
	text, err := yardstickFile(s)
	if err != nil {
		return yardstickResult{}, err
	}
	file, err := os.CreateTemp("", "yardstick-*.txt")
	if err != nil {
		return yardstickResult{}, err
	}
	defer os.Remove(file.Name())
	_, err = file.WriteString(text)
	if err = errors.Join(err, file.Close()); err != nil {
		return yardstickResult{}, err
	}
	command := exec.Command(binary, append([]string{file.Name()}, c.arguments(s, budget, seed)...)...)
	command.Stderr = os.Stderr
	out, err := command.Output()
	if err != nil {
		return yardstickResult{}, fmt.Errorf("the yardstick: %w", err)
	}
	return parseYardstick(string(out), s)
}

// arguments returns those that follow the file's name.
func (c contest) arguments(s *shop.Shop, budget time.Duration, seed uint64) []string {
	makespan, tardiness := "1", "0"
	if c.aim == meanTardiness {
		makespan, tardiness = "0", "1"
	}
	return []string{
		c.law.kind, c.law.spread, makespan, tardiness,
		fmt.Sprint(budget.Seconds()), fmt.Sprint(c.banks(s, budget)[0]), fmt.Sprint(seed),
	}
}

// banks returns the scenarios in each third of the yardstick's time, at the sizes
// that suit it best.
func (c contest) banks(s *shop.Shop, budget time.Duration) [3]int {
	first := 64
	if c.aim == meanMakespan && model.New(s).IsLine() {
		first = 256
	}
	if budget >= 20*time.Second {
		first *= 4
	}
	return [3]int{first, 4 * first, 16 * first}
}

// yardstickFile writes "jobs stages", the machines of each stage, and for each job
// "release due time time ...".
func yardstickFile(s *shop.Shop) (string, error) {
	m := model.New(s)
	busy := slices.ContainsFunc(s.Stages, func(stage shop.Stage) bool { return len(stage.BusyUntil) > 0 })
	if busy || m.HasSetups() || m.Skips != nil || m.IsLine() && m.HasReleases() {
		return "", errors.New("the yardstick knows no setups, skipped stages, busy machines or releases on a line")
	}
	var machines []string
	for _, stage := range s.Stages {
		machines = append(machines, strconv.Itoa(max(stage.Machines, 1)))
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
	return text.String(), nil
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

// race runs flowcast and the yardstick in turn on each shop.
func (b *bench) race(c contest, shops []instance, usual time.Duration) error {
	ours, theirs := b.budget(usual), b.budget(cmp.Or(b.rivalTime, usual))
	t := b.table(
		fmt.Sprintf("%s, %s; flowcast %v, yardstick %v, one thread; %d fresh runs, ± for 95 %%", c.aim, c.law, ours, theirs, b.runs),
		column{"flowcast", 1}, column{"yardstick", 1}, column{"ratio", 4}, column{"gap %", 3}, column{"± %", 3}, column{"seconds", 2})
	err := t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		result, seconds, err := solve(in.shop, ours, seed, c.aim)
		if err != nil {
			return nil, err
		}
		rival, err := c.runYardstick(b.yardstick, in.shop, theirs, seed)
		if err != nil {
			return nil, err
		}
		d, err := b.duel(in.shop, c.aim, result.Best().Sequence, rival.sequence)
		return []float64{d.ours, d.rival, ratio(d.ours, d.rival), d.gap(), d.noise, seconds}, err
	})
	if err != nil {
		return err
	}
	t.gaps("gap %", "the yardstick")
	// A shop with hardly any tardiness can sway the mean of the ratios, but not this.
	b.printf("Ratio of the totals: %.4f\n", ratio(mean(t.figures("flowcast")), mean(t.figures("yardstick"))))
	return nil
}
