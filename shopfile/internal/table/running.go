package table

import (
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// anyMachine stands for "yes" until assignMachines has picked the machine.
const anyMachine = -1

// machine reads the machine on which a job is running, or 0 for none.
func (c jobCell) machine() (int, error) {
	if yes, known := answers[word(c.text())]; yes {
		return anyMachine, nil
	} else if known || isPlaceholder(c.text()) {
		return 0, nil
	}
	x, err := c.numbers.Cell(c.row, c.index)
	if err != nil || x < 1 || x > sheet.MaxMachines || x != float64(int(x)) {
		return 0, c.refuse(problem.Invalid,
			"%s does not say whether the job is on a machine: write yes, no, or the machine's number from 1", sheet.Quote(c.text()))
	}
	return int(x), nil
}

// assignMachines puts each job that is only said to be running on the first free machine.
// A stage whose machines no sheet gives gets as many as its running jobs need.
func (b *book) assignMachines(whole *shop.Shop) {
	for _, f := range parts(whole) {
		taken, next, needed := map[[2]int]bool{}, map[int]int{}, make([]int, len(f.Stages))
		// Jobs that name their machine come first.
		for _, numbered := range []bool{true, false} {
			for j := range f.Jobs {
				job := &f.Jobs[j]
				if job.OnMachine == 0 || numbered != (job.OnMachine > 0) {
					continue
				}
				k := model.FirstStage(f, j)
				for job.OnMachine == anyMachine {
					next[k]++
					if !taken[[2]int{k, next[k]}] && !isBusy(&f.Stages[k], next[k]-1) {
						job.OnMachine = next[k]
					}
				}
				taken[[2]int{k, job.OnMachine}], needed[k] = true, max(needed[k], job.OnMachine)
			}
		}
		for k, n := range needed {
			if f.Stages[k].Machines == 1 {
				f.Stages[k].Machines = 0 // the default, as a shop that was written out had it
			} else if f.Stages[k].Machines == 0 && n > 1 {
				f.Stages[k].Machines = n
				b.warnings = append(b.warnings, problem.New(problem.Ambiguous, "",
					"the running jobs need %d machines at %s, and it was given that many unless %v says otherwise",
					n, sheet.Quote(f.StageName(k)), machinesOption))
			}
		}
	}
}

func isBusy(st *shop.Stage, m int) bool {
	return m < len(st.BusyUntil) && st.BusyUntil[m] > 0 || m < len(st.BusyUntilDates) && st.BusyUntilDates[m] != ""
}
