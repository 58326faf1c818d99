package main

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/method"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/lab/generate"
	"github.com/flowcast/flowcast/internal/maths/pareto"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// paperProblem is a published method on its own kind of shop.
type paperProblem struct {
	method string
	// about describes the shops.
	about string
	// aims is nil for the method's own objectives.
	aims  []objective.Objective
	shops []instance
}

// paperProblems takes the corpus's shops with due dates.
func paperProblems(dated []instance) []paperProblem {
	// The paper of grasp-paes shows the fronts of these three.
	dated = slices.DeleteFunc(dated, func(in instance) bool {
		return !slices.Contains([]string{"DD_Ta013", "DD_Ta040", "DD_Ta055"}, path.Base(in.name))
	})
	var levelled, released []instance
	l := lawOf("lognormal:cv=0.3").Law
	for i, size := range [][3]int{{20, 5, 49}, {20, 10, 124}, {50, 10, 49}, {100, 5, 124}} {
		s := must(generate.Shop(generate.Options{
			Jobs: size[0], Stages: size[1], MaxSetup: size[2], Seed: uint64(i + 1), Levels: 5,
			TardinessFactor: new(0.4), Times: l, Setups: l,
		}))
		levelled = append(levelled, newInstance(fmt.Sprintf("%dx%d-setups%d", size[0], size[1], size[2]), s))
	}
	for i, size := range [][2]int{{10, 2}, {20, 2}, {20, 3}, {50, 3}} {
		released = append(released, releasedShop(size[0], size[1], []float64{0.6, 0.2}[i%2], lognormalLaw))
	}
	const aboutILS = "lognormal times with the variance at the mean"
	return []paperProblem{
		{"sim-gneh", "exponential times", nil, taillardShops(exponentialLaw, "ta011", "ta041", "ta081")},
		{"sim-ils", aboutILS, variants[1:2], taillardShops(lawOf("lognormal:vmr=1"), "ta011", "ta041", "ta081")},
		{"sim-ils", aboutILS, variants[2:], taillardShops(lawOf("lognormal:vmr=1"), "ta001", "ta051", "ta071")},
		{"grasp-paes", "due dates, lognormal times with cv 0.25", nil, dated},
		{"mc-sim-grasp", "setups and levels, lognormal times and setups with cv 0.3", nil, levelled},
		{"nsga2", "two machines a stage, lognormal times and releases with cv 0.25", nil, released},
	}
}

// methods names each shop after its method too, so that --only can choose by either.
func methods(b *bench) error {
	all := *b
	all.only = nil
	dated, err := all.corpusShops(lognormalLaw, "due_dates")
	if err != nil {
		return err
	}
	err = errNoShops
	for _, m := range paperProblems(dated) {
		for i, in := range m.shops {
			name := path.Base(strings.TrimSuffix(in.name, "-"+lognormalLaw.String()))
			m.shops[i].name, m.shops[i].group = m.method+"/"+name, m.method
		}
		if !slices.ContainsFunc(m.shops, func(in instance) bool { return b.wants(in.name) }) {
			continue
		}
		if err = m.run(b); err != nil {
			return err
		}
	}
	return err
}

// wholeFront is more plans than a method returns, so that no front is thinned.
const wholeFront = 1000

func (m paperProblem) run(b *bench) error {
	published, err := method.Choose(m.method, nil)
	if err != nil {
		return err
	}
	aims, budget := m.aims, b.budget(time.Second)
	if aims == nil {
		aims = published.Objectives
	}
	o, compare := flowcast.Options{Objectives: aims, Time: budget}, b.byValue
	title := fmt.Sprintf("%d fresh runs, ± for 95 %%; a gap below 0 favours auto", b.runs)
	columns := []column{{"auto", 1}, {m.method, 1}, {"gap %", 3}, {"± %", 3}}
	if len(aims) > 1 {
		o.FrontSize, compare = wholeFront, b.byHypervolume
		title = fmt.Sprintf("hypervolumes on %d fresh runs; a ratio above 1 favours auto", b.frontBlocks()*kernel.Lanes)
		columns = []column{{"auto", 4}, {m.method, 4}, {"ratio", 3}, {"auto plans", 0}, {"its plans", 0}}
	}
	t := b.table(fmt.Sprintf("%s: %v; %s; %v each, one thread\n%s", m.method, aims, m.about, budget, title),
		append(columns, column{"auto s", 2}, column{"its s", 2})...)
	wins, pairs := 0, 0
	err = t.fill(m.shops, func(in instance, seed uint64) ([]float64, error) {
		o.Method, o.Seed = "", seed
		ours, ourSeconds, err := solveWith(in.shop, o)
		if err != nil {
			return nil, err
		}
		o.Method = m.method
		theirs, theirSeconds, err := solveWith(in.shop, o)
		if err != nil {
			return nil, err
		}
		values, won, err := compare(in.shop, ours, theirs)
		pairs++
		if won {
			wins++
		}
		return append(values, ourSeconds, theirSeconds), err
	})
	if err == nil {
		b.printf("auto wins %d of %d pairs of shop and seed\n", wins, pairs)
	}
	return err
}

func (b *bench) byValue(s *shop.Shop, ours, theirs *flowcast.Result) (values []float64, won bool, err error) {
	c, err := b.compare(s, ours.Objectives[0], ours.Best().Sequence, theirs.Best().Sequence)
	return []float64{c.ours, c.rival, c.gap(), c.noise}, c.ours < c.rival, err
}

func (b *bench) byHypervolume(s *shop.Shop, ours, theirs *flowcast.Result) (values []float64, won bool, err error) {
	fronts, err := b.freshFronts(s, ours.Objectives, ours.Plans, theirs.Plans)
	if err != nil {
		return nil, false, err
	}
	v := pareto.Hypervolumes(fronts...)
	return []float64{v[0], v[1], ratio(v[0], v[1]), float64(len(fronts[0])), float64(len(fronts[1]))}, v[0] > v[1], nil
}

// frontBlocks is the largest bank within --runs, up to 8,192 runs.
func (b *bench) frontBlocks() int {
	blocks := 256
	for blocks > 1 && blocks*kernel.Lanes > b.runs {
		blocks /= 2
	}
	return blocks
}

// freshFronts scores lists of plans on common fresh scenarios, and returns the front
// of each. It uses a bank, as hundreds of plans are too many for the plain timetable.
func (b *bench) freshFronts(s *shop.Shop, aims []objective.Objective, lists ...[]flowcast.Plan) (fronts [][][]float64, err error) {
	bank, err := drawBank(s, b.frontBlocks(), evaluationSeed(s), scenario.Report)
	if err != nil {
		return nil, err
	}
	scorer, jobs := newScorer(kernel.Best(), bank, aims...), map[string]int32{}
	scorer.KeepDefinitions()
	for j := range s.Jobs {
		jobs[s.JobName(j)] = int32(j)
	}
	for _, plans := range lists {
		var points [][]float64
		for _, plan := range plans {
			var order []int32
			for _, name := range plan.Sequence {
				order = append(order, jobs[name])
			}
			points = append(points, slices.Clone(scorer.Values(order, 0)))
		}
		fronts = append(fronts, pareto.At(points, pareto.Front(points)))
	}
	return fronts, nil
}
