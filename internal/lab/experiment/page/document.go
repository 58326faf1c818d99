package page

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/lab/experiment"
)

func newDocument(t *experiment.Tables) document {
	doc := document{Title: prose.Plain(cmp.Or(t.Name, "Experiment")), Summary: summary(t)}
	warn := func(format string, runs int) {
		doc.Warnings = append(doc.Warnings, fmt.Sprintf(format, runs, prose.Count(t.Planned, "run")))
	}
	if n := len(t.Failed); n > 0 {
		warn("%d of %s failed. The figures leave them out; the reasons follow the findings.", n)
		doc.Parts = append(doc.Parts, failures(t))
	}
	if n := t.Planned - t.Done - len(t.Failed); n > 0 {
		warn("The experiment is unfinished, with %d of %s missing. The findings may change.", n)
	}
	if len(t.Runs.Factors) > 0 {
		doc.Parts = append(doc.Parts, design(t))
	}
	for i, table := range []experiment.Table{t.Runs, t.Fronts} {
		if len(table.Rows) == 0 {
			continue
		}
		first := len(doc.Sections)
		for r := range table.Responses {
			doc.Sections = append(doc.Sections, newSection(table, r, len(doc.Sections)+1, i == 1))
		}
		if p := indicators(doc.Sections[first:]); len(p.Rows) > 0 {
			doc.Parts = append(doc.Parts, p)
		}
	}
	return doc
}

func summary(t *experiment.Tables) string {
	instances, seeds := map[string]bool{}, map[uint64]bool{}
	for _, r := range t.Runs.Rows {
		instances[r.Instance], seeds[r.Seed] = true, true
	}
	if t.Done == 0 {
		return "No run has a result, so there is nothing to analyse."
	}
	return fmt.Sprintf("Results of %s on %s, with %s and %s.", prose.Count(t.Done, "run"),
		prose.Count(len(instances), "instance"), prose.Count(len(t.Runs.Factors), "factor"), prose.Count(len(seeds), "seed"))
}

func design(t *experiment.Tables) part {
	p := part{Heading: "Design", Head: []string{"Factor", "Levels"}, Words: 2}
	table := t.Runs
	if len(t.Fronts.Factors) > len(table.Factors) {
		table = t.Fronts
	}
	for f, levels := range table.Levels {
		p.add(false, prose.Plain(table.Factors[f]), strings.Join(prose.PlainAll(levels), " · "))
	}
	return p
}

// mostReasons keeps the table short where each run fails in words of its own.
const mostReasons = 50

func failures(t *experiment.Tables) part {
	p := part{Heading: "Failed runs", Head: []string{"Reason", "First run with it", "Runs"}, Words: 2}
	count := map[string]int{}
	var firsts []experiment.Failure
	for _, f := range t.Failed {
		count[f.Error]++
		if count[f.Error] == 1 {
			firsts = append(firsts, f)
		}
	}
	for _, f := range firsts[:min(len(firsts), mostReasons)] {
		run := fmt.Sprintf("%s, seed %d", strings.Join(slices.Concat([]string{f.Instance}, f.Levels), ", "), f.Seed)
		p.add(false, prose.PlainLines(f.Error), prose.Plain(run), strconv.Itoa(count[f.Error]))
	}
	if n := len(firsts) - mostReasons; n > 0 {
		p.note("results.csv has %s more.", prose.Count(n, "reason"))
	}
	return p
}

var indicatorNotes = map[string]string{
	"nps":         "nps is the number of plans on the front.",
	"mid":         "mid is their mean distance from the origin.",
	"sns":         "sns is the standard deviation of those distances.",
	"ras":         "ras is how far the larger of two objectives lies above the smaller, as a share of it.",
	"hypervolume": "hypervolume is the scaled space that the front dominates. Of the indicators, it alone ranks fronts: larger is better.",
}

// indicators sets the means of a table's front indicators side by side.
func indicators(sections []*section) part {
	p := part{Heading: "Front indicators", Head: []string{"Factor", "Level"}, Words: 2}
	var names [][2]string
	var columns []map[[2]string]string
	for _, s := range sections {
		if indicatorNotes[s.response] == "" || len(s.data.Y) == 0 {
			continue
		}
		p.Head, p.Notes = append(p.Head, s.response), append(p.Notes, indicatorNotes[s.response])
		column := map[[2]string]string{}
		for _, m := range s.allMeans() {
			name := [2]string{m.factor, m.level}
			column[name] = number(m.Value)
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
		columns = append(columns, column)
	}
	for _, name := range names {
		cells := []string{name[0], name[1]}
		for _, column := range columns {
			cells = append(cells, cmp.Or(column[name], none))
		}
		p.add(false, cells...)
	}
	p.Notes = []string{"These are means; each indicator's own section has the intervals. " + strings.Join(p.Notes, " ")}
	return p
}
