package history

import (
	"fmt"
	"slices"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// UpdateOptions say how a history changes a shop. The zero value takes the best laws, and corrects the means.
type UpdateOptions struct {
	// Empirical draws the past ratios, in place of the best law.
	Empirical bool
	// KeepMeans leaves the means as they are, whatever the bias.
	KeepMeans bool
	// Threads is the most cores to use; 0 means all.
	Threads int
}

// Update is what a history would change in one shop.
type Update struct {
	// Changes has an entry for each of the shop's stages that gets a law.
	Changes []Change
	// Warnings are about the file, and about the stages that the shop has.
	Warnings []string

	shop     *shop.Shop
	problems []error
	applied  bool
}

// Problems returns the warnings as errors, from which flowcast.ProblemOf gives their codes, places and fields.
func (u *Update) Problems() []error {
	if u == nil {
		return nil
	}
	return slices.Clone(u.problems)
}

// Change is what a history says of one of the shop's stages.
type Change struct {
	// Label is the stage's name, after that of any factory.
	Label string
	// Factory indexes [shop.Shop.Split], and Stage the stages of that factory.
	Factory, Stage int
	// Law takes the place of all laws of its processing times.
	Law dist.Law
	// Factor multiplies its means.
	Factor float64
	// Used counts the past times behind the law.
	Used int
}

// String says the change in a line.
func (c Change) String() string {
	means := "means as given"
	if c.Factor != 1 {
		means = fmt.Sprintf("means × %v", c.Factor)
	}
	return fmt.Sprintf("%s: %s from %s; %s", c.Label, prose.Law(c.Law.String()), prose.Count(c.Used, "time"), means)
}

// Update fits the history for the shop, which stays as it is until [Update.Apply]. Stages are matched by name.
// It is an error if none gets a law, or if a bias is so large that a unit must be wrong. The update is never
// nil: beside an error it has no changes, but its warnings may tell the cause.
func (h *History) Update(s *shop.Shop, o UpdateOptions) (*Update, error) {
	if err := checkShape(s); err != nil {
		return &Update{}, err
	}
	fit, err := h.Fit(FitOptions{Shop: s, Threads: o.Threads})
	if err != nil {
		return &Update{}, err
	}
	changes, warnings, err := h.changes(s, fit, o)
	warnings = slices.Concat(h.warnings, warnings)
	return &Update{Changes: changes, Warnings: problem.WordAll(warnings, problem.Setting.String), shop: s, problems: warnings}, err
}

func (h *History) changes(s *shop.Shop, fit *Fit, o UpdateOptions) (changes []Change, warnings []error, err error) {
	warn := func(format string, args ...any) { warnings = append(warnings, problem.Phrase(format, args...)) }
	places, lacking := h.match(s)
	owners := stagesByMachine(s)
	var unused []string
	for i, stage := range fit.Stages {
		if len(places[i]) == 0 {
			unused = append(unused, stage.Label())
			if owner := owners[nameKey(h.stages[i].Stage)]; owner != "" {
				warn("%s is a machine of the stage %s, and a law is fitted to a whole stage; give its rows the stage's name",
					stage.Label(), owner)
			}
			continue
		}
		warnings = append(warnings, stage.warnings...)
		if len(places[i]) > 1 {
			warn(`%s: the same times serve %d stages; add a column "factory" to tell them apart`, stage.Label(), len(places[i]))
		}
		for _, p := range places[i] {
			if stage.Law.IsZero() {
				lacking = append(lacking, p.label)
				continue
			}
			change, err := stage.change(p, o)
			if err != nil {
				return nil, warnings, err
			}
			changes = append(changes, change)
			if p.shop.Stages[p.stage].Breakdowns != nil {
				warn("%s: the shop adds breakdowns, so any repairs within the past times count twice", p.label)
			}
			isPlanned := func(t record) bool { return !t.unplanned() }
			if change.Factor != 1 && p.hasSpeeds() && slices.ContainsFunc(h.stages[i].Times, isPlanned) {
				warn("%s: its machines have speeds, which count twice unless the history's planned times allow for them; if not, add %s",
					p.label, problem.Setting{Field: "keep_means"})
			}
		}
	}
	times := problem.Setting{Field: "laws.times"}
	switch {
	case len(unused) == len(fit.Stages):
		return nil, warnings, problem.New(problem.Unknown, "history",
			"it has times for %s, but the shop's stages are %s: use the same names", list(unused), list(lacking))
	case changes == nil:
		return nil, warnings, problem.New(problem.Missing, "history",
			"none of the shop's stages has enough times for a law: add more, or give a law with %s", times)
	}
	if unused != nil {
		warn("the times of %s are not used, as the shop has no such stage", list(unused))
	}
	if lacking != nil {
		warn("it gives no law for %s, where that of the file or %s applies, or else fixed times", list(lacking), times)
	}
	return changes, warnings, nil
}

func (s *Stage) change(p place, o UpdateOptions) (Change, error) {
	c := Change{Label: p.label, Factory: p.factory, Stage: p.stage, Law: s.Law, Factor: 1, Used: s.Used}
	if o.Empirical {
		c.Law = s.empirical
	}
	if s.Bias == nil || o.KeepMeans {
		return c, nil
	}
	c.Factor = rounded(s.Bias.Value, 4)
	if s.Bias.implausible() {
		return c, problem.New(problem.Conflict, "unit", "%s: actual times are %.3g times the planned ones, too far off to correct: "+
			`put the unit in the header, as in "actual (min)", and give the shop's with %s; or add %s to use the spread alone`,
			p.label, c.Factor, problem.Setting{Field: "clock.unit"}, problem.Setting{Field: "keep_means"})
	}
	return c, nil
}

// Apply gives each stage of Changes its law in place of all others, and corrects its means. A second call does nothing.
// If the shop does not have those stages where they were at [History.Update], it changes nothing and returns an error.
func (u *Update) Apply() error {
	if u == nil || u.applied || len(u.Changes) == 0 {
		return nil
	}
	if err := checkShape(u.shop); err != nil {
		return err
	}
	places, factories := placesOf(u.shop), u.shop.Split()
	for _, c := range u.Changes {
		if !slices.ContainsFunc(places, func(p place) bool { return p.factory == c.Factory && p.stage == c.Stage && p.label == c.Label }) {
			return problem.New(problem.Conflict, "shop", "the stage %s has been moved or removed; call History.Update again", c.Label)
		}
	}
	for _, c := range u.Changes {
		f := factories[c.Factory]
		f.Stages[c.Stage].Law = c.Law
		for j := range f.Jobs {
			c.applyTo(&f.Jobs[j], f.StageName(c.Stage))
		}
	}
	u.applied = true
	return nil
}
