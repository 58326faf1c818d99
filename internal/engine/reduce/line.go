package reduce

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/shop"
)

// asLine restates a shop with one machine a stage and running jobs as a plain line, on
// which the search is far faster. No job can pass those under way, so they are the first
// of every order, and take no time at the stages behind them. It returns nil where jobs
// can overtake, or where the order of those under way is open.
func asLine(s *shop.Shop, m *model.Model, start float64) (*shop.Shop, []int32) {
	ahead := underWay(s, m)
	// A start holds back a job that waits at a stage, so a running one may get there first.
	if ahead == nil || start > 0 && len(ahead) > len(m.Running) {
		return nil, nil
	}
	out := editable(s)
	for _, j := range ahead {
		job := &out.Jobs[j]
		// A family of its own lets the job have setups of its own.
		job.Operations, job.OnMachine, job.Family = slices.Clone(job.Operations), 0, ownFamily(j)
		clear(job.Operations[:m.FirstStage(int(j))])
	}
	for k := range out.Stages {
		stage := &out.Stages[k]
		past := slices.DeleteFunc(slices.Clone(ahead), func(j int32) bool { return m.FirstStage(int(j)) <= k })
		// The jobs that are past a busy machine must not wait for it. Its time becomes a setup after them.
		busy := 0.0
		if len(past) > 0 {
			busy, stage.BusyUntil = m.Free[k][0], nil
		}
		switch setups := stage.Setups; {
		case setups == nil && busy == 0:
			continue
		case setups == nil:
			// A job whose family is not listed counts as the first.
			stage.Setups = &shop.Setups{Families: []string{""}, Times: [][]float64{{0}}, Law: fixed}
		case busy > 0 && (setups.NeedJob || !setups.Law.Or(s.Laws.Setups).IsFixed()):
			return nil, nil
		}
		stage.Setups = withOwnClasses(stage.Setups, s, ahead)
		mendSetups(stage.Setups, m, k, ahead, len(past), busy)
	}
	return out, ahead
}

// underWay returns the jobs that are running or past the first stage, in the order in
// which they leave the line.
func underWay(s *shop.Shop, m *model.Model) (ahead []int32) {
	if m.Running == nil || slices.ContainsFunc(m.Free, func(free []float64) bool { return len(free) > 1 }) {
		return nil
	}
	waiting := make([]bool, m.Stages)
	for j, job := range s.Jobs {
		first := m.FirstStage(j)
		switch {
		case slices.ContainsFunc(job.Operations[first:], func(op shop.Operation) bool { return op.Skip }):
			return nil
		case job.OnMachine > 0:
		case first == 0:
			continue
		case waiting[first] || job.Release > 0:
			return nil
		default:
			waiting[first] = true
		}
		ahead = append(ahead, int32(j))
	}
	slices.SortFunc(ahead, func(a, b int32) int {
		return cmp.Or(cmp.Compare(m.FirstStage(int(b)), m.FirstStage(int(a))), cmp.Compare(s.Jobs[b].OnMachine, s.Jobs[a].OnMachine))
	})
	return ahead
}

func ownFamily(job int32) string { return "\x00" + strconv.Itoa(int(job)) }

// withOwnClasses returns a copy of the setups in which each of the jobs has a row and a column to itself.
func withOwnClasses(given *shop.Setups, s *shop.Shop, jobs []int32) *shop.Setups {
	out := *given
	classes := make([]int, len(given.Times))
	for i := range classes {
		classes[i] = i
	}
	if len(given.Families) > 0 {
		out.Families = slices.Clone(given.Families)
		for _, j := range jobs {
			classes = append(classes, max(slices.Index(given.Families, s.Jobs[j].Family), 0))
			out.Families = append(out.Families, ownFamily(j))
		}
	}
	out.Times, out.First = make([][]float64, len(classes)), make([]float64, len(classes))
	for a, from := range classes {
		out.Times[a] = make([]float64, len(classes))
		for b, to := range classes {
			out.Times[a][b] = given.Times[from][to]
		}
		if len(given.First) > 0 {
			out.First[a] = given.First[from]
		}
	}
	return &out
}

// mendSetups gives stage k the setups that it really has. The first few of the jobs
// ahead are past it, and its machine is busy for so long after them.
func mendSetups(setups *shop.Setups, m *model.Model, k int, ahead []int32, past int, busy float64) {
	class := func(job int32) int {
		if len(setups.Families) > 0 {
			return slices.Index(setups.Families, ownFamily(job))
		}
		return int(job)
	}
	for _, job := range ahead[:past] {
		for to, first := range setups.First {
			setups.Times[class(job)][to] = first + busy
		}
	}
	for i, job := range ahead {
		if i >= past && !m.RunsAt(job, k) {
			continue
		}
		setups.First[class(job)] = 0
		for _, row := range setups.Times {
			row[class(job)] = 0
		}
	}
}
