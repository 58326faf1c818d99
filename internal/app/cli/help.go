package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/objective"
)

const (
	standardStream = request.StandardStream
	shopArgument   = "a shop: a file, - for standard input, or taillard:N"
)

const shopHelp = `FILE is a CSV or XLSX table, a JSON shop or a benchmark file; - for standard
input; or taillard:N for one of Taillard's 120 shops. Several files are a
factory each.`

const lawHelp = `A LAW says how times vary around their means, which are the numbers in the file:
fixed, exponential, or one of lognormal, gamma, weibull, normal, uniform and
triangular with a spread, as in lognormal:cv=0.25, gamma:sd=3 or normal:vmr=2.`

const dispatchHelp = `--dispatch says how a free machine takes its next job from its list.
  arrival   the job that came first; the plan is one order, for the first stage
  priority  the waiting job that stands earliest, so a rush order can pass
  strict    the next job of the list, even if that means waiting for it
  best      the search chooses each list's rule, order and machines
The default is arrival. With speeds, machines' hours, closures, waits, routes or
jobs after jobs it is best, and priority for one given order.`

const deadlineHelp = `With --deadline, the answer is each factory's latest start at which all finish in
time with the probability --confidence. Leave --objective out for that: with
nominal:makespan or mean:makespan, that figure sets the starts instead.`

const calendarHelp = `With --start and --unit, due dates, releases and the deadline may be dates, and
the output shows dates. Work pauses outside --shifts and on --holidays. Numbers,
tardiness among them, are then working time; or calendar time, where machines
differ in their hours or a wait runs through closed hours.`

const machinesHelp = `A MACHINE is a name from --machines-table, a stage, or STAGE:N for the stage's
Nth machine. A PERIOD is FROM..TO or a whole day, with a machine, a stage or a
factory and = before it unless it is for all: "Mill=2027-03-03 08:00..12:00".
Without --start, FROM and TO are numbers. Closed wins over open. For a breakdown
now, give --busy the machine and the end of the repair; a job that is running on
it goes on then.`

const replanHelp = `To plan again, leave a job's finished stages empty and give the time that it has
left. --running keeps it on its machine, --freeze keeps jobs first, and --from
moves jobs from their earlier places only for a gain. Unless the dispatch is
arrival, it keeps the earlier lists too, until others are clearly better.`

const pickHelp = `The plan is picked from a front by --weights, one for each objective, or by --ahp.
Its FILE is a matrix that says how many times as much the row's objective matters
as the column's, from 1/9 to 9. For three objectives:

  1    3    5
  1/3  1    2
  1/5  1/2  1`

func methodHelp() string {
	var b strings.Builder
	b.WriteString("Without --objective, a --method takes the objectives of its paper.")
	entry := func(name, summary string) {
		line := fmt.Sprintf("  %-13s", name)
		for word := range strings.FieldsSeq(summary) {
			if len(line)+len(word) >= 80 {
				b.WriteString("\n" + line)
				line = strings.Repeat(" ", 15)
			}
			line += " " + word
		}
		b.WriteString("\n" + line)
	}
	for _, m := range flowcast.Methods() {
		summary := m.Summary
		if m.Paper != "" {
			summary += " (" + m.Paper + ")"
		}
		entry(m.Name, summary)
		var params []string
		for _, p := range m.Params {
			params = append(params, p.Name+"="+strconv.FormatFloat(p.Default, 'f', -1, 64))
		}
		if params != nil {
			entry("", "--param "+strings.Join(params, ", "))
		}
	}
	return b.String()
}

func objectiveHelp() string {
	var names, lines []string
	for _, m := range objective.Measures() {
		names = append(names, string(m))
	}
	for four := range slices.Chunk(names, 4) {
		lines = append(lines, strings.Join(four, ", "))
	}
	return `An objective is STATISTIC:MEASURE, or a bare measure for its mean.
  Statistics  nominal (at mean times), mean, sd, pNN (as p90), cvarNN
  Measures    ` + strings.Join(lines, ",\n              ")
}

func paragraphs(texts ...string) string { return strings.Join(texts, "\n\n") }
