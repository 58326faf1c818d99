package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/shopfile"
)

type field = document.Field

var roleNames = map[string]string{
	"job":      "job name",
	"due":      "due date",
	"release":  "release time",
	"customer": "customer level",
	"product":  "product level",
	"family":   "setup family",
	"after":    "jobs to finish first",
}

// inputText says what was read, so that a misread shows before any figure does.
func (v *view) inputText(o Options) []section {
	head := section{Title: cmp.Or(o.Input, v.Shop.Name, "Shop") + ": " + prose.Size(v.Shop)}
	columns, frozen := columnFields(o.Columns), listed("Frozen", v.Options.Freeze)
	if len(v.Shop.Factories) == 0 {
		head.Fields = append(v.factoryFields(v.factories[0], columns), frozen...)
		return []section{head}
	}
	head.Fields = slices.Concat(columns, v.clockFields(), frozen)
	sections := []section{head}
	for _, f := range v.factories {
		sections = append(sections, section{Title: "Factory " + f.name + ": " + prose.Size(f.Shop), Fields: v.factoryFields(f, nil)})
	}
	return sections
}

// inputTable has the same fields for a page.
func (v *view) inputTable() *document.Table {
	t := document.NewTable("lll", "Factory", "Input", "Assumed")
	add := func(factory string, fields []field) {
		for i, f := range fields {
			if f.Label == "" {
				t.Rows[len(t.Rows)-1].Cells[2] += "; " + f.Value()
			} else {
				t.Add(only(i == 0, factory), f.Label, f.Value())
			}
		}
	}
	if len(v.Shop.Factories) > 0 {
		add("", v.clockFields())
	}
	for _, f := range v.factories {
		add(v.oneOrAll("", f.name), v.factoryFields(f, nil))
	}
	return t
}

// factoryFields say what is assumed of a factory. The fields of the input's columns follow that of the stages.
func (v *view) factoryFields(f factory, columns []field) []field {
	stages := make([]string, len(f.Stages))
	for k, stage := range f.Stages {
		count := only(stage.Machines > 1, " ("+prose.Count(stage.Machines, "machine")+")")
		stages[k] = f.StageName(k) + count + only(stage.NoMachine, " (no machine)")
	}
	fields := slices.Concat(
		[]field{{Label: "Stages", Items: stages}}, lines("Machines", f.unlikeMachines()), listed("Speeds", speeds(f.Shop)),
		lines("Routes", f.ownRoutes()), listed("After", jobsAfterJobs(f.Shop)), columns, only(f.name == "", v.clockFields()),
		v.timesFields(f), lawFields("Setups", f.laws.setups, "stage"), lawFields("Releases", f.laws.releases, "job"), f.waitsFields(),
		listed("Failures", failures(f.Shop)), v.shiftsFields(f), listed("Holidays", f.Calendar.Holidays), exceptionFields(f.Shop),
		listed("Busy", busyMachines(f.Shop)), listed("Running", runningJobs(f.Shop)), listed("Last did", lastFamilies(f.Shop)),
	)
	if f.HoldingCost != nil {
		fields = append(fields, field{Label: "Holding", Text: number(*f.HoldingCost) + " for each unit of lead time"})
	}
	return fields
}

func (v *view) timesFields(f factory) []field {
	fields := lawFields("Times", f.laws.times, "operation")
	if f.laws.fixed() {
		fields = []field{{Label: "Times", Text: "fixed; for a spread, add a law such as " + v.hint("laws.times", "lognormal:cv=0.25")}}
	}
	if f.Correlation > 0 {
		useless := only(!f.laws.times.spread, ", which does nothing at fixed times")
		fields = append(fields, field{Text: "correlation " + number(f.Correlation) + " between a job's stages" + useless})
	}
	return fields
}

// listed gives a field if there are items.
func listed(label string, items []string) []field {
	return only(len(items) > 0, []field{{Label: label, Items: fewOf(items)}})
}

// lines gives a field for each text, under one label.
func lines(label string, texts []string) (fields []field) {
	for i, text := range fewOf(texts) {
		fields = append(fields, field{Label: only(i == 0, label), Text: text})
	}
	return fields
}

// fewOf counts the items that are too many to read.
func fewOf(items []string) []string {
	if len(items) > mostJobs {
		return append(slices.Clone(items[:fewJobs]), fmt.Sprintf("and %d more", len(items)-fewJobs))
	}
	return items
}

// columnFields give each column's role. Companion columns share a line, on which
// owners with the same parts stand together: "sd of Saw, Paint; cv of Weld".
func columnFields(all []shopfile.Column) []field {
	var plain, owners, kinds []string
	parts, alike := map[string][]string{}, map[string][]string{}
	for _, c := range all {
		part, owner, companion := strings.Cut(c.Role, " of ")
		switch {
		case slices.Contains(parts[owner], part): // as two files may spell one header
		case !companion:
			plain = append(plain, c.Name+" ("+cmp.Or(roleNames[c.Role], c.Role)+")")
		case parts[owner] == nil:
			owners = append(owners, owner)
			fallthrough
		default:
			parts[owner] = append(parts[owner], part)
		}
	}
	for _, owner := range owners {
		kind := strings.Join(parts[owner], "/")
		if alike[kind] == nil {
			kinds = append(kinds, kind)
		}
		alike[kind] = append(alike[kind], owner)
	}
	for i, kind := range kinds {
		kinds[i] += " of " + strings.Join(alike[kind], ", ")
	}
	return append(only(plain != nil, []field{{Label: "Columns", Items: plain}}),
		only(kinds != nil, []field{{Label: only(plain == nil, "Columns"), Text: strings.Join(kinds, "; ")}})...)
}
