package main

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/shopfile"
)

// growth reads and solves ever larger lines, each in a process of its own.
func growth(b *bench) error {
	const stages, longest = 20, 10_000
	folder, err := os.MkdirTemp("", "growth-*")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	var cases []instance
	sizes := map[string]int{}
	for _, jobs := range []int{50, 500, 5000, longest} {
		in := instance{name: fmt.Sprintf("%dx%d", jobs, stages), group: lognormalLaw.String()}
		if jobs == longest {
			in.name, in.group = in.name+"-fixed", "fixed"
		}
		cases, sizes[in.name] = append(cases, in), jobs
	}
	limit := b.budget(10 * time.Second)
	_, method := peakMemory()
	t := b.table(fmt.Sprintf("Reading a CSV file and solving it on all cores: %s at the default effort, or fixed times for %v\n"+
		"Memory is %s. The gaps are to the lower bound: of the plan at mean times, and of its expected makespan", lognormalLaw, limit, method),
		column{"read s", 3}, column{"read MB", 0}, column{"all s", 2}, column{"all MB", 0}, column{"runs", 0}, column{"gap %", 3}, column{"mean gap %", 3})
	return t.fill(cases, func(in instance, seed uint64) ([]float64, error) {
		r := request{File: filepath.Join(folder, "shop.csv"), Law: lognormalLaw.Law, Options: flowcast.Options{Seed: seed, Effort: b.scale}}
		if sizes[in.name] == longest {
			r.Law, r.Options = fixedLaw.Law, flowcast.Options{Seed: seed, Time: limit}
		}
		if err := shopfile.Write(r.File, newGenerator(sizes[in.name], stages, seed).shop); err != nil {
			return nil, err
		}
		a, err := solveInChild(r)
		return []float64{a.ReadSeconds, a.ReadMegabytes, a.seconds, a.Megabytes, float64(a.Runs), gap(a.Nominal, a.Bound), gap(a.Mean, a.Bound)}, err
	})
}
