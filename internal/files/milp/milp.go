// Package milp writes the least total tardiness of a shop, at mean times, as a
// mixed-integer linear programme in LP format. Unlike a plan, the model may
// order each stage freely, pick any machine and let a machine wait.
package milp

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/worktime"
	"github.com/flowcast/flowcast/internal/problem"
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

var narrowedLegend = []string{
	"These jobs' model is narrowed to keep its constants small. It holds for total tardiness only.",
	"D_j_s    a far finish C_j_s, counted from an origin of its own",
}

// supported holds the features that the programme can state.
const supported = model.ParallelMachines | model.SkippedStages | model.BusyMachines | model.Releases | model.SetupTimes

// Build returns the LP file of a valid shop, and says why a solver with its default tolerances
// may get it wrong. The file gives the same warnings in its comments. Build refuses a shop without
// due dates, one with a feature that the programme cannot state, and one that is too large.
func Build(s *shop.Shop) (text []byte, warnings []string, err error) {
	var parts []part
	for i, given := range s.Split() {
		numbers, _, err := worktime.Resolve(given)
		if err != nil {
			return nil, nil, err
		}
		p := part{model: model.New(numbers), name: given.Name, jobName: given.JobName, stageName: given.StageName}
		if len(s.Factories) > 0 {
			p.tag = tag('f', i)
		}
		parts = append(parts, p)
	}
	return build(parts)
}

// Encode is Build without the warnings.
func Encode(s *shop.Shop) ([]byte, error) {
	text, _, err := Build(s)
	return text, err
}

// part is a factory's model, and the names for the file's comments.
type part struct {
	model              *model.Model
	name               string
	jobName, stageName func(int) string
	// tag stands for the factory in the names of variables. It is empty in a shop without factories.
	tag string
}

// refusal names what the programme cannot state.
func (p *part) refusal() error {
	if p.model.Uses.Has(model.RunningJobs) {
		return problem.New(problem.Unsupported, "", "job %q is on a machine now, which the model cannot say: make that machine "+
			"busy instead, and release the job for its next stage at the same time", p.jobName(int(p.model.Running[0].Job)))
	}
	beyond, note := p.model.Uses.Beyond(supported), ""
	if beyond.Has(model.MachineHours) {
		note = "; it takes shifts and closed periods only where they are dated, and the same for all machines"
	}
	return problem.New(problem.Unsupported, "", "the shop has %v, which the model cannot say%s: leave that out, or write another format",
		beyond, note)
}

func build(parts []part) (text []byte, warnings []string, err error) {
	var out file
	var factories []*factory
	var rows int64
	for _, p := range parts {
		f := &factory{file: &out, Grid: p.model.Grid(supported), part: p}
		if f.Grid == nil {
			return nil, nil, p.refusal()
		}
		factories, rows = append(factories, f), rows+f.size()
	}
	if !slices.ContainsFunc(factories, (*factory).HasDue) {
		return nil, nil, problem.New(problem.Missing, "due", `the model minimises total tardiness, and no job has a due date: `+
			`add a column "due" to the table, or "due" to the jobs in JSON`)
	}
	if rows > maxRows {
		return nil, nil, problem.New(problem.OverLimit, "", "the model would have about %d constraints, and the limit is %d: "+
			"they grow with the square of the jobs, so use fewer jobs", rows, maxRows)
	}
	for _, line := range legend {
		out.head.comment(line)
	}
	out.objective.word("tardiness:")
	for _, f := range factories {
		f.writeNames()
		f.writeScaled()
	}
	return out.bytes(), out.warnings, nil
}

// factory is a part of the model that shares no variable with the others.
type factory struct {
	*file
	*model.Grid
	part
	// lastFinish is each job's latest finish in any optimal timetable, +Inf for one without
	// a due date. It is nil unless the model is narrowed.
	lastFinish []float64
	// step is the power of ten to which a narrowed model rounds.
	step float64
}

// narrowed says that the model leaves out what no optimal timetable needs, to keep its constants small.
func (f *factory) narrowed() bool { return f.lastFinish != nil }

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
		rows += 6*n + n*(n-1)*perPair
	}
	return rows
}

// writeNames quotes the user's text, which enters the file only in comments.
func (f *factory) writeNames() {
	name := func(tags, text string) { f.head.comment(tags[1:] + " = " + strconv.QuoteToASCII(text)) }
	if f.tag != "" {
		name(f.tag, f.name)
	}
	for k := range f.Stages {
		name(f.tag+tag('s', k), f.stageName(k))
	}
	for j := range f.Jobs {
		name(f.tag+tag('j', j), f.jobName(j))
	}
}

// writeScaled writes the plain model if its numbers suit a solver, and else the narrowed one.
func (f *factory) writeScaled() {
	f.rows.largest = 0
	scale, before := f.measureScale(), *f.file
	last := f.write()
	isFar := func(a arrival) bool { return a.latest > farTime }
	if f.rows.largest > min(scale.safe(), mostOverWork*scale.work) || slices.ContainsFunc(last, isFar) {
		*f.file = before
		f.narrow(last, scale.short)
		last = f.write()
		for _, line := range narrowedLegend {
			f.head.comment(line)
		}
	}
	for _, warning := range scale.doubts(f.rows.largest, f.leastTardiness(last)) {
		if f.tag != "" {
			warning = fmt.Sprintf("in the factory %+q, %s", f.name, warning)
		}
		f.warnings = append(f.warnings, warning)
		f.head.comment("Warning: " + warning)
	}
}

// write returns each job's last finish.
func (f *factory) write() []arrival {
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
		if due < last[j].latest+farTime { // a due date beyond that would only add a huge number
			f.rows.row("late"+job, []term{{1, "T" + job}, {-1, last[j].name}}, ">=", last[j].origin-due)
		}
	}
	return last
}
