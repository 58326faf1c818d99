package main

import (
	"math"
	"math/rand/v2"

	"github.com/flowcast/flowcast/shop"
)

// generator makes a shop from its size and a seed.
type generator struct {
	*rand.Rand
	shop *shop.Shop
}

// newGenerator begins with a line whose mean times are uniform on 1 to 99.
func newGenerator(jobs, stages int, seed uint64) generator {
	g := generator{
		rand.New(rand.NewPCG(seed, uint64(jobs)<<32|uint64(stages))),
		&shop.Shop{Stages: make([]shop.Stage, stages), Jobs: make([]shop.Job, jobs)},
	}
	for j := range g.shop.Jobs {
		for range stages {
			g.shop.Jobs[j].Operations = append(g.shop.Jobs[j].Operations, shop.Operation{Mean: float64(1 + g.IntN(99))})
		}
	}
	return g
}

// unevenShop is a line whose jobs differ up to sixfold in size, and whose middle
// stage is a bottleneck.
func unevenShop(jobs, stages int, seed uint64) *shop.Shop {
	g := newGenerator(jobs, stages, seed)
	for _, job := range g.shop.Jobs {
		size := math.Pow(6, g.Float64()) / 3
		job.Operations[stages/2].Mean *= 1.2
		for k := range job.Operations {
			job.Operations[k].Mean = math.Ceil(size * job.Operations[k].Mean)
		}
	}
	return g.shop
}

// The slack of due dates, as hybridShop takes it.
const tightSlack, looseSlack = 0.3, 0.8

// hybridShop has 2 to 4 machines a stage. With H the work of a machine at the
// narrowest stage, releases are uniform on 0 to 0.3 H, and a job is due after its
// release, its own work and a slack that is uniform on 0 to slack·H.
func hybridShop(jobs, stages int, slack float64, seed uint64) *shop.Shop {
	g, narrowest := newGenerator(jobs, stages, seed), math.MaxInt
	for k := range g.shop.Stages {
		g.shop.Stages[k].Machines = 2 + g.IntN(3)
		narrowest = min(narrowest, g.shop.Stages[k].Machines)
	}
	horizon := 50 * float64(jobs) / float64(narrowest)
	for j := range g.shop.Jobs {
		job := &g.shop.Jobs[j]
		job.Release = math.Round(0.3 * horizon * g.Float64())
		job.Due = new(job.Release + work(*job) + math.Round(slack*horizon*g.Float64()))
	}
	return g.shop
}

// datedShop is a line, or has 2 to 4 machines a stage. With H the work of a machine at the narrowest stage, any
// releases are uniform on 0 to 0.5 H, and a job is due after its release, its own work and a slack that is uniform on 0 to 0.6 H.
func datedShop(jobs, stages int, parallel, releases bool, seed uint64) *shop.Shop {
	g, narrowest := newGenerator(jobs, stages, seed), 1
	if parallel {
		narrowest = math.MaxInt
		for k := range g.shop.Stages {
			g.shop.Stages[k].Machines = 2 + g.IntN(3)
			narrowest = min(narrowest, g.shop.Stages[k].Machines)
		}
	}
	horizon := 50 * float64(jobs) / float64(narrowest)
	for j := range g.shop.Jobs {
		job := &g.shop.Jobs[j]
		if releases {
			job.Release = math.Round(0.5 * horizon * g.Float64())
		}
		job.Due = new(job.Release + work(*job) + math.Round(0.6*horizon*g.Float64()))
	}
	return g.shop
}

// setupShop is a line with setups uniform on 1 to 49, five levels of customers and
// of products, and due dates uniform on 0.3 to 1.1 times a rough makespan.
func setupShop(jobs, stages int, seed uint64) *shop.Shop {
	g := newGenerator(jobs, stages, seed)
	for k := range g.shop.Stages {
		times := make([][]float64, jobs)
		for a := range times {
			for range jobs {
				times[a] = append(times[a], float64(1+g.IntN(49)))
			}
		}
		g.shop.Stages[k].Setups = &shop.Setups{Times: times}
	}
	makespan := (50 + 25) * float64(jobs+stages)
	for j := range g.shop.Jobs {
		job := &g.shop.Jobs[j]
		job.Due = new(math.Round(makespan * (0.3 + 0.8*g.Float64())))
		job.Customer, job.Product = 1+g.IntN(5), 1+g.IntN(5)
	}
	return g.shop
}

// work returns the sum of a job's mean times, with the first of each step's machines.
func work(job shop.Job) (sum float64) {
	for _, op := range job.Operations {
		sum += op.Mean
	}
	for _, step := range job.Route {
		if len(step.Machines) > 0 {
			step.Mean = step.Machines[0].Mean
		}
		sum += step.Mean
	}
	return sum
}
