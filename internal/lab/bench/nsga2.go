package main

import (
	"fmt"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/lab/generate"
	"github.com/flowcast/flowcast/objective"
)

var tardinessAims = []objective.Objective{meanTardiness, objective.SD(objective.Tardiness)}

// releasedShop is of the kind in the paper of nsga2: two machines a stage, uncertain
// times and releases, and one figure for both the tightness and the range of due dates.
func releasedShop(jobs, stages int, load float64, l law) (instance, error) {
	s, err := generate.Shop(generate.Options{
		Jobs: jobs, Stages: stages, Seed: uint64(1000*jobs + 10*stages + int(10*load)), Machines: generate.Machines{{Low: 2, High: 2}},
		TardinessFactor: &load, DueRange: &load, ReleaseRange: load / 2, Times: l.Law, Releases: l.Law,
	})
	if err != nil {
		return instance{}, err
	}
	in := newInstance(fmt.Sprintf("%dx%d-%g-%s", jobs, stages, load, l), s)
	in.group = fmt.Sprint(jobs, " jobs")
	return in, nil
}

// nsga2 holds the ends of the method's front, after its 100 generations, against
// the baselines. ens2 runs twice: at mean times, and with each swap simulated.
func nsga2(b *bench) error {
	var shops []instance
	for _, jobs := range []int{10, 20} {
		for _, stages := range []int{2, 3} {
			for _, load := range []float64{0.2, 0.6} {
				for _, l := range []law{lawOf("uniform:cv=0.05"), lognormalLaw, lawOf("uniform:cv=0.4")} {
					in, err := releasedShop(jobs, stages, load, l)
					if err != nil {
						return err
					}
					shops = append(shops, in)
				}
			}
		}
	}
	for i, aim := range tardinessAims {
		if err := b.againstBaselines(shops, i, aim); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) againstBaselines(shops []instance, end int, aim objective.Objective) error {
	rivals := []struct {
		name, method string
		aims         []objective.Objective
	}{{"erd", "erd", nil}, {"neh-edd", "neh-edd", nil}, {"ens2", "ens2", nil}, {"ens2 sim.", "ens2", tardinessAims[:1]}}
	columns := []column{{"nsga2", 1}}
	for _, rival := range rivals {
		columns = append(columns, column{rival.name + " %", 2})
	}
	const title = "%s of the front's best plan for it, and its gap to each baseline; 100 generations; %d fresh runs"
	t := b.table(fmt.Sprintf(title, aim, b.runs), columns...)
	for _, rival := range rivals {
		t.closeWithPaired(rival.name+" %", "nsga2 to "+rival.name)
	}
	return t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		result, _, err := solveWith(in.shop, flowcast.Options{Method: "nsga2", Seed: seed})
		if err != nil {
			return nil, err
		}
		orders := [][]string{frontEnds(result)[end]}
		for _, rival := range rivals {
			order, err := baseline(rival.method, in.shop, rival.aims...)
			if err != nil {
				return nil, err
			}
			orders = append(orders, order)
		}
		plans, err := b.evaluate(in.shop, aim, orders...)
		if err != nil {
			return nil, err
		}
		values := []float64{plans[0].Values[aim].Value}
		for _, plan := range plans[1:] {
			values = append(values, gap(values[0], plan.Values[aim].Value))
		}
		return values, nil
	})
}
