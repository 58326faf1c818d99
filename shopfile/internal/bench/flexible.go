package bench

import (
	"math"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

const (
	flexibleLayout, fjsLayout = "flexible", "fjs"
	// onlyStage holds all the machines of a flexible job shop.
	onlyStage = "Shop"
)

// IsJobShop reports whether a layout is one of flexible job shops.
func IsJobShop(layout string) bool { return layout == flexibleLayout || layout == fjsLayout }

func flexibleShop(jobs []shop.Job, machines int) *shop.Shop {
	stage := shop.Stage{Name: onlyStage, Machines: machines, Equipment: make([]shop.Machine, machines)}
	for i := range stage.Equipment {
		stage.Equipment[i].Name = "M" + strconv.Itoa(i+1)
	}
	return &shop.Shop{Stages: []shop.Stage{stage}, Jobs: jobs}
}

func isCount(x float64) bool { return x >= 1 && x <= sheet.MaxCells && x == math.Trunc(x) }

// readFlexible reads each job's number of operations, then a row for each operation
// with its time on each machine. A machine with a time of 0 may not do it.
func readFlexible(l *lines, jobs, machines int) error {
	// Until a 0 shows up, the rows tell no more of this layout than of those with a row for each job.
	fit, zeros := l.fit, false
	defer func() {
		if !zeros {
			l.fit = fit
		}
	}()
	operations := 0
	counts, err := l.read(block{1, jobs, "operations", "the number of operations of each job", func(_, _ int, x float64) error {
		if !isCount(x) {
			return problem.New(problem.Invalid, "", "%v is no number of operations: give a whole number from 1", x)
		}
		operations = min(operations+int(x), sheet.MaxCells+1)
		return nil
	}})
	if err != nil {
		return err
	}
	if int64(operations)*int64(machines) > sheet.MaxCells {
		return l.fault(problem.OverLimit, "the operations have more times than the limit of %d: split the shop", sheet.MaxCells)
	}
	var steps []shop.Step
	var allowed []shop.MachineTime
	_, err = l.read(block{operations, machines, "the operations' times", "a time for each machine", func(row, column int, x float64) error {
		zeros = zeros || x == 0
		if x > 0 {
			allowed = append(allowed, shop.MachineTime{Machine: column + 1, Mean: x})
		}
		if err := isTime(row, column, x); err != nil || column < machines-1 {
			return err
		}
		if allowed == nil {
			return problem.New(problem.Missing, "", "all the row's times are 0, so no machine may do the operation: give it a time on one")
		}
		steps, allowed = append(steps, shop.Step{Stage: onlyStage, Machines: allowed}), nil
		return nil
	}})
	if err != nil {
		return err
	}
	list := make([]shop.Job, jobs)
	for j, count := range counts {
		list[j].Route, steps = slices.Clip(steps[:int(count)]), steps[int(count):]
	}
	return l.last(flexibleShop(list, machines), "the last operation's row")
}

// manyOperations of one job are more likely a due date.
const manyOperations = 100

// couldBeFlexible reports whether a shop with due dates is also the beginning of a flexible one.
func couldBeFlexible(s *shop.Shop) bool {
	zeros := false
	for _, job := range s.Jobs {
		if !isCount(*job.Due) || *job.Due > manyOperations {
			return false
		}
		zeros = zeros || slices.ContainsFunc(job.Operations, func(op shop.Operation) bool { return op.Mean == 0 })
	}
	return zeros
}
