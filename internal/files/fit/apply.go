package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/shop"
)

// place is one stage of one factory.
type place struct {
	shop  *shop.Shop
	stage int
	label string
}

// match gives, for each stage of the history, the shop's stages that it stands for.
// Times without a factory serve every factory that has none of its own for that stage.
func (h *History) match(s *shop.Shop) (places [][]place, unmatched []string) {
	index, factories := map[[2]string]int{}, map[string]bool{}
	for i, past := range h.Stages {
		index[[2]string{nameKey(past.Factory), stageKey(past.Stage)}] = i
		factories[nameKey(past.Factory)] = true
	}
	places = make([][]place, len(h.Stages))
	for _, part := range s.Split() {
		factory, prefix := nameKey(part.Name), part.Name+"/"
		if len(s.Factories) == 0 {
			if prefix = ""; len(factories) == 1 {
				factory = nameKey(h.Stages[0].Factory)
			}
		}
		for k := range part.Stages {
			name := part.StageName(k)
			i, ok := index[[2]string{factory, stageKey(name)}]
			if !ok {
				i, ok = index[[2]string{"", stageKey(name)}]
			}
			if ok {
				places[i] = append(places[i], place{part, k, prefix + name})
			} else {
				unmatched = append(unmatched, prefix+name)
			}
		}
	}
	return places, unmatched
}

// PlanFrom takes the planned times that the history lacks from the shop's jobs of the same name.
func (h *History) PlanFrom(s *shop.Shop) (filled int) {
	places, _ := h.match(s)
	for i, past := range h.Stages {
		means := map[string]float64{}
		for _, p := range places[i] {
			// A job without a name has only its place in the file, and a running one only the time that it has left.
			for _, job := range p.shop.Jobs {
				if op, key := job.Operations[p.stage], nameKey(job.Name); key != "" && !op.Skip && job.OnMachine == 0 {
					if other, seen := means[key]; seen && other != op.Mean {
						op.Mean = math.NaN()
					}
					means[key] = op.Mean
				}
			}
		}
		for j, t := range past.Times {
			if mean := means[nameKey(t.Job)]; math.IsNaN(t.Planned) && mean > 0 {
				past.Times[j].Planned = mean
				filled++
			}
		}
	}
	return filled
}

// Use says how a history changes a shop.
type Use struct {
	// Empirical draws the past ratios, in place of the best law.
	Empirical bool
	// KeepMeans leaves the means as they are, whatever the bias.
	KeepMeans bool
	Threads   int
}

// Change is what a history says of one of the shop's stages.
type Change struct {
	// Stage is its name, after that of any factory.
	Stage string
	Fit   *Stage
	Law   dist.Law
	// Factor multiplies its means.
	Factor float64

	place place
}

// Changes fits the history for the shop. Its warnings are about the stages that the shop has.
func (h *History) Changes(s *shop.Shop, use Use) (changes []Change, warnings []string, err error) {
	h.PlanFrom(s)
	places, lacking := h.match(s)
	r := Fit(h, use.Threads)
	warnings = slices.Clone(h.Warnings)
	var unused []string
	for i := range r.Stages {
		fit := &r.Stages[i]
		if len(places[i]) == 0 {
			unused = append(unused, fit.Label())
			continue
		}
		warnings = append(warnings, fit.warnings...)
		if len(places[i]) > 1 {
			warnings = append(warnings, fmt.Sprintf(`%s: the same times serve %d stages; add a column "factory" to tell them apart`, fit.Label(), len(places[i])))
		}
		for _, p := range places[i] {
			if fit.Law.IsZero() {
				lacking = append(lacking, p.label)
				continue
			}
			change, err := fit.change(p, use)
			if err != nil {
				return nil, warnings, err
			}
			if changes = append(changes, change); p.shop.Stages[p.stage].Breakdowns != nil {
				warnings = append(warnings, p.label+": the shop adds breakdowns, so any repairs within the past times count twice")
			}
		}
	}
	switch {
	case len(unused) == len(r.Stages):
		return nil, warnings, fmt.Errorf("it has times for %s, but the shop's stages are %s: use the same names", list(unused), list(lacking))
	case changes == nil:
		return nil, warnings, errors.New("none of the shop's stages has enough times for a law: add more, or give a law with --times")
	}
	if unused != nil {
		warnings = append(warnings, "the times of "+list(unused)+" are not used, as the shop has no such stage")
	}
	if lacking != nil {
		warnings = append(warnings, "it gives no law for "+list(lacking)+", where that of the file or --times applies, or else fixed times")
	}
	return changes, warnings, nil
}

func (s *Stage) change(p place, use Use) (Change, error) {
	c := Change{Stage: p.label, Fit: s, Law: s.Law, Factor: 1, place: p}
	if use.Empirical {
		c.Law = s.empirical
	}
	if s.Bias != nil && !use.KeepMeans {
		if c.Factor = rounded(s.Bias.Value, 4); s.Bias.absurd() {
			return c, fmt.Errorf("%s: actual times are %.3g times the planned ones, too far off to correct: "+
				"put the unit in the header, as in \"actual (min)\", and give the shop's with --unit; or add --keep-means to use the spread alone", p.label, c.Factor)
		}
	}
	return c, nil
}

// ClearLaws removes the laws of the stage and its operations, and reports whether it had any.
func (c Change) ClearLaws() (had bool) {
	stage := &c.place.shop.Stages[c.place.stage]
	had, stage.Law = !stage.Law.IsZero(), dist.Law{}
	for _, job := range c.place.shop.Jobs {
		op := &job.Operations[c.place.stage]
		had, op.Law = had || !op.Law.IsZero(), dist.Law{}
	}
	return had
}

// Apply gives the stage its law in place of all others, and corrects its means.
func (c Change) Apply() {
	c.ClearLaws()
	c.place.shop.Stages[c.place.stage].Law = c.Law
	if c.Factor == 1 {
		return
	}
	for _, job := range c.place.shop.Jobs {
		op := &job.Operations[c.place.stage]
		op.Mean = rounded(op.Mean*c.Factor, 12)
	}
}
