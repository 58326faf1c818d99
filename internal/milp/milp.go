// Package milp writes the least total tardiness of a shop, at mean times, as a
// mixed-integer linear programme in LP format. Unlike a plan, the model may
// order each stage freely, pick any machine and let a machine wait.
package milp

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/internal/timetable"
	"github.com/flowcast/flowcast/internal/worktime"
	"github.com/flowcast/flowcast/shop"
)

// maxRows is a file of about 100 MB, far beyond what a solver can close.
const maxRows = 1_000_000

var legend = []string{
	"Least total tardiness at mean times, written by flowcast. Weights and laws play no part.",
	"In a name, f is a factory, j a job, s a stage and m a machine, each counted from 1.",
	"T_j      the job's tardiness",
	"C_j_s    the job's finish at the stage",
	"X_j_j_s  1 if the first job goes before the second, where they share a machine",
	"Y_j_s_m  1 if the job uses the machine",
	"At a stage with setups, in place of X and Y:",
	"Z_j_j_s  1 if the second job directly follows the first on a machine",
	"F_j_s_m  1 if the job is the machine's first",
	"U_j_s    a rank that keeps jobs which take no time from following each other in a ring",
}

// Encode returns the LP file of a valid shop. It refuses a shop without due
// dates, and one whose model would be too large.
func Encode(s *shop.Shop) ([]byte, error) {
	var out file
	var factories []*factory
	var rows int64
	for i, part := range s.Split() {
		part, _, err := worktime.Resolve(part)
		if err != nil {
			return nil, err
		}
		f := &factory{file: &out, Model: timetable.New(part), shop: part}
		if f.Running != nil {
			return nil, fmt.Errorf("job %q is on a machine now, which the model cannot say: make that machine busy instead, "+
				"and release the job for its next stage at the same time", part.JobName(int(f.Running[0].Job)))
		}
		if len(s.Factories) > 0 {
			f.tag = tag('f', i)
		}
		factories, rows = append(factories, f), rows+f.size()
	}
	if !slices.ContainsFunc(factories, (*factory).HasDue) {
		return nil, errors.New(`the model minimises total tardiness, and no job has a due date: add a column "due" to the table, or "due" to the jobs in JSON`)
	}
	if rows > maxRows {
		return nil, fmt.Errorf("the model would have about %d constraints, and the limit is %d: they grow with the square of the jobs, so use fewer jobs", rows, maxRows)
	}
	for _, line := range legend {
		out.head.comment(line)
	}
	out.objective.word("tardiness:")
	for _, f := range factories {
		f.writeNames()
		f.write()
	}
	return out.bytes(), nil
}

// factory is a part of the model that shares no variable with the others.
type factory struct {
	*file
	*timetable.Model
	shop *shop.Shop
	tag  string
}

// tag is the part of a name that stands for index i.
func tag(kind byte, i int) string { return "_" + string(kind) + strconv.Itoa(i+1) }

// size is at least the number of rows that write gives.
func (f *factory) size() int64 {
	rows := int64(f.Jobs)
	for k := range f.Stages {
		var n int64
		for j := range f.Jobs {
			if !f.Skipped(j, k) {
				n++
			}
		}
		perPair := min(int64(len(f.Free[k])), n)
		if f.Setups[k] != nil {
			perPair = 2
		}
		rows += 5*n + n*(n-1)*perPair
	}
	return rows
}

// writeNames is the only place where the user's text enters the file.
func (f *factory) writeNames() {
	name := func(tags, text string) { f.head.comment(tags[1:] + " = " + strconv.QuoteToASCII(text)) }
	if f.tag != "" {
		name(f.tag, f.shop.Name)
	}
	for k := range f.Stages {
		name(f.tag+tag('s', k), f.shop.StageName(k))
	}
	for j := range f.Jobs {
		name(f.tag+tag('j', j), f.shop.JobName(j))
	}
}

func (f *factory) write() {
	last := make([]arrival, f.Jobs)
	for j, release := range f.Means.Releases {
		last[j] = arrival{earliest: release, latest: release}
	}
	for k := range f.Stages {
		s := f.newStage(k, last)
		s.write()
		for _, v := range s.visits {
			last[v.job] = v.leaves
		}
	}
	for j, due := range f.Due {
		if math.IsInf(due, 1) {
			continue
		}
		job := f.tag + tag('j', j)
		f.objective.add(term{1, "T" + job})
		f.rows.row("late"+job, []term{{1, "T" + job}, {-1, last[j].name}}, ">=", -due)
	}
}
