package table

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/shop"
)

// finishJobs settles what depends on the side tables: the order of the stages, their machines and their waits.
func (b *book) finishJobs(whole *shop.Shop) error {
	for _, f := range parts(whole) {
		place := stagePlaces(f)
		for j := 0; j < len(f.Jobs) && !b.routing.own; j++ {
			slices.SortStableFunc(f.Jobs[j].Route, func(p, q shop.Step) int { return place[p.Stage] - place[q.Stage] })
		}
		simplifyRoutes(f)
	}
	if err := b.placeRunning(); err != nil {
		return err
	}
	b.assignMachines(whole)
	return nil
}

func stagePlaces(f *shop.Shop) map[string]int {
	place := make(map[string]int, len(f.Stages))
	for k := range f.Stages {
		place[f.StageName(k)] = k
	}
	return place
}

// simplifyRoutes leaves out of each route what its stages say anyway, and turns it into operations if those can say the rest.
// It changes the jobs, but none of their lists.
func simplifyRoutes(f *shop.Shop) {
	place := stagePlaces(f)
	for j := range f.Jobs {
		job := &f.Jobs[j]
		if len(job.Route) == 0 {
			continue
		}
		job.Route = slices.Clone(job.Route)
		stages, rises := make([]int, len(job.Route)), true
		for i := range job.Route {
			stages[i] = place[job.Route[i].Stage]
			simplifyStep(&job.Route[i], f, &f.Stages[stages[i]])
			rises = rises && (i == 0 || stages[i] > stages[i-1])
		}
		if rises && !slices.ContainsFunc(job.Route, saysMore) {
			job.Operations, job.Route = operationsOf(job.Route, stages, len(f.Stages)), nil
		}
	}
}

func simplifyStep(step *shop.Step, f *shop.Shop, st *shop.Stage) {
	step.Machines = slices.SortedFunc(slices.Values(step.Machines), func(p, q shop.MachineTime) int { return p.Machine - q.Machine })
	own, hasOwn := step.Law.Mean()
	longest := longestTime(*step)
	differs := func(on shop.MachineTime) bool { return on.Mean != longest }
	_, scaled := st.Law.Or(f.Laws.Times).Mean()
	switch {
	case step.Machines == nil:
		step.Mean = meanOf(shop.Operation{Mean: step.Mean, Law: step.Law})
	case len(step.Machines) == model.MachineCount(*st) && !slices.ContainsFunc(step.Machines, differs) &&
		(own == longest || !hasOwn) && (!scaled || !step.Law.IsZero()):
		step.Mean, step.Machines = longest, nil
	default:
		step.Mean = own
	}
	if step.Wait != nil {
		step.Wait = new(meanOf(shop.Operation{Mean: *step.Wait, Law: step.WaitLaw}))
	}
	wait := *cmp.Or(step.Wait, &st.Wait)
	if wait == st.Wait {
		step.Wait = nil
	}
	if wait == 0 {
		step.WaitLaw = dist.Law{}
	}
}
