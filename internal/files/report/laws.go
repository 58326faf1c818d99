package report

import (
	"slices"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/shop"
)

// lawFields name the laws of one kind of time, or count them where they are many.
func lawFields(label string, uses lawUses, noun string) (fields []field) {
	const mostNamed = 6
	if len(uses.order) > mostNamed {
		return []field{{Label: label, Text: uses.families(noun)}}
	}
	for i, law := range uses.order {
		where := only(len(uses.order) > 1, " "+uses.byLaw[law].where(noun))
		fields = append(fields, field{Label: only(i == 0, label), Text: prose.Law(law) + where})
	}
	return fields
}

// shopLaws holds the laws in force for each kind of time.
type shopLaws struct{ times, setups, releases, waits lawUses }

func (l shopLaws) fixed() bool {
	return !l.times.spread && !l.setups.spread && !l.releases.spread && !l.waits.spread
}

// lawsOf takes a shop with the steps at each of its stages.
func lawsOf(s *shop.Shop, steps [][]shop.Step) shopLaws {
	var l shopLaws
	for k, stage := range s.Stages {
		add := func(uses *lawUses, own, usual dist.Law) { uses.add(own.Or(usual), only(own.IsZero(), s.StageName(k))) }
		for _, step := range steps[k] {
			if stage.NoMachine {
				add(&l.waits, step.Law, stage.Law.Or(s.Laws.Waits))
			} else {
				add(&l.times, step.Law, stage.Law.Or(s.Laws.Times))
			}
			if waitAfter(stage, step) > 0 {
				add(&l.waits, step.WaitLaw, stage.WaitLaw.Or(s.Laws.Waits))
			}
		}
		if stage.Setups != nil {
			l.setups.add(stage.Setups.Law.Or(s.Laws.Setups), s.StageName(k))
		}
	}
	for _, job := range s.Jobs {
		if job.Release > 0 || job.ReleaseDate != "" {
			l.releases.add(job.ReleaseLaw.Or(s.Laws.Releases), "")
		}
	}
	return l
}

// lawUses tallies where each law applies, in the order of first use.
type lawUses struct {
	order  []string
	byLaw  map[string]*lawUse
	spread bool // some law is not fixed
}

type lawUse struct {
	stages []string // where it is the stage's law
	single int      // the other times that have it
	total  int      // all the times that have it
}

func (u *lawUses) add(law dist.Law, stage string) {
	name := "fixed"
	if !law.IsFixed() {
		name, u.spread = law.String(), true
	}
	use := u.byLaw[name]
	if use == nil {
		if u.byLaw == nil {
			u.byLaw = map[string]*lawUse{}
		}
		use = &lawUse{}
		u.byLaw[name], u.order = use, append(u.order, name)
	}
	use.total++
	if stage == "" {
		use.single++
	} else if n := len(use.stages); n == 0 || use.stages[n-1] != stage {
		use.stages = append(use.stages, stage)
	}
}

func (u *lawUse) where(noun string) string {
	var places []string
	if len(u.stages) > 0 {
		places = append(places, "at "+strings.Join(u.stages, ", "))
	}
	if u.single > 0 {
		places = append(places, "for "+prose.Count(u.single, noun))
	}
	return strings.Join(places, " and ")
}

// families counts the times by the name of their law, without its parameters.
func (u *lawUses) families(noun string) string {
	var names []string
	totals := map[string]int{}
	for _, law := range u.order {
		name, _, _ := strings.Cut(law, ":")
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
		totals[name] += u.byLaw[law].total
	}
	for i, name := range names {
		names[i] = name + " for " + prose.Count(totals[name], noun)
	}
	return strings.Join(names, "; ")
}
