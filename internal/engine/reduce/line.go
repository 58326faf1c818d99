package reduce

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// lineFeatures holds those that asLine supports.
const lineFeatures = model.SkippedStages | model.RunningJobs | model.BusyMachines | model.Releases | model.SetupTimes

// asLine restates a shop with one machine a stage and running jobs as a plain line, on
// which the search is far faster. No job can pass those under way, so they are the first
// of every order, and take no time at the stages behind them. It returns nil where jobs
// can overtake, or where the order of those under way is open.
func asLine(m *model.Model, start float64) (line *model.Model, ahead []int32) {
	g := m.Grid(lineFeatures)
	if g == nil || !g.Uses.Has(model.RunningJobs) {
		return nil, nil
	}
	ahead = underWay(g)
	// A start holds back a job that waits at a stage, so a running one may get there first.
	if ahead == nil || start > 0 && len(ahead) > len(g.Running) {
		return nil, nil
	}
	allSetups, machines := slices.Clone(g.Setups), slices.Clone(g.Machines)
	for k, setups := range g.Setups {
		past := slices.DeleteFunc(slices.Clone(ahead), func(j int32) bool { return int(g.First(j).Stage) <= k })
		// The jobs that are past a busy machine must not wait for it. Its time becomes a setup after them.
		busy := 0.0
		if len(past) > 0 {
			busy, machines[k].Free = machines[k].Free, 0
		}
		switch {
		case setups == nil && busy == 0:
			continue
		case setups == nil:
			setups = &model.Setups{ByFamily: true, Class: make([]int, g.Jobs), Times: [][]float64{{0}}, First: []float64{0}, Law: fixed}
		case busy > 0 && (setups.NeedJob || !setups.Law.IsFixed()):
			return nil, nil
		}
		allSetups[k] = withOwnClasses(setups, ahead)
		mendSetups(allSetups[k], g, k, ahead, len(past), busy)
	}
	return m.Edit(func(out *model.Model) {
		out.Setups, out.Machines, out.Running = allSetups, machines, nil
		for _, j := range ahead {
			var behind []int32
			for k := range g.First(j).Stage {
				op := j*int32(g.Stages) + k
				behind, out.Operations[op].Machines = append(behind, op), []int32{k}
			}
			out.Routes[j] = append(behind, g.Routes[j]...)
		}
	}), ahead
}

// underWay returns the jobs that are running or past the first stage, in the order in
// which they leave the line. It returns nil where that order is open, or a job can overtake.
func underWay(g *model.Grid) (ahead []int32) {
	waiting := make([]bool, g.Stages)
	for j, route := range g.Routes {
		first := int(g.First(int32(j)).Stage)
		switch {
		case len(route) < g.Stages-first:
			return nil
		case g.IsRunning(route[0]):
		case first == 0:
			continue
		case waiting[first] || g.Releases[j].Mean > 0:
			return nil
		default:
			waiting[first] = true
		}
		ahead = append(ahead, int32(j))
	}
	progress := func(job int32) int32 {
		if g.IsRunning(g.Routes[job][0]) {
			return 2*g.First(job).Stage + 1
		}
		return 2 * g.First(job).Stage
	}
	slices.SortFunc(ahead, func(a, b int32) int { return cmp.Compare(progress(b), progress(a)) })
	return ahead
}

// withOwnClasses returns a copy of the setups in which each of the jobs has a row and a column to itself.
func withOwnClasses(given *model.Setups, jobs []int32) *model.Setups {
	out := *given
	// origins gives the class that each is a copy of.
	origins := make([]int, len(given.Times))
	for i := range origins {
		origins[i] = i
	}
	if given.ByFamily {
		out.Class = slices.Clone(given.Class)
		for _, j := range jobs {
			out.Class[j] = len(origins)
			origins = append(origins, given.Class[j])
		}
	}
	out.Times, out.First = make([][]float64, len(origins)), make([]float64, len(origins))
	for a, from := range origins {
		out.Times[a], out.First[a] = make([]float64, len(origins)), given.First[from]
		for b, to := range origins {
			out.Times[a][b] = given.Times[from][to]
		}
	}
	return &out
}

// mendSetups gives stage k the setups that it really has. The first few of the jobs
// ahead are past it, and its machine is busy for so long after them.
func mendSetups(setups *model.Setups, g *model.Grid, k int, ahead []int32, past int, busy float64) {
	for _, job := range ahead[:past] {
		for to, first := range setups.First {
			setups.Times[setups.Class[job]][to] = first + busy
		}
	}
	for i, job := range ahead {
		if i < past || g.IsRunning(job*int32(g.Stages)+int32(k)) {
			for _, row := range setups.Rows() {
				row[setups.Class[job]] = 0
			}
		}
	}
}
