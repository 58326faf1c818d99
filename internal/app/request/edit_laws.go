package request

import (
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/shop"
)

// setShopLaws sets the laws, and warns where one has no effect. A factory's law gives
// way as the shop's does, since it is that of a whole file where files were joined.
func (r *Request) setShopLaws(s *shop.Shop) {
	for _, kind := range []struct {
		name string
		in   func(*shop.Laws) *dist.Law
		own  func(*shop.Shop) ownLaws
	}{
		{"times", func(l *shop.Laws) *dist.Law { return &l.Times }, ownTimes},
		{"setups", func(l *shop.Laws) *dist.Law { return &l.Setups }, ownSetups},
		{"releases", func(l *shop.Laws) *dist.Law { return &l.Releases }, ownReleases},
		{"waits", func(l *shop.Laws) *dist.Law { return &l.Waits }, ownWaits},
	} {
		law := *kind.in(&r.edits.laws)
		if law.IsZero() {
			continue
		}
		*kind.in(&s.Laws) = law
		own := kind.own(s)
		for _, factory := range s.Factories {
			*kind.in(&factory.Laws) = dist.Law{}
			own = append(own, kind.own(factory)...)
		}
		if len(own) == 0 {
			r.warn("%v has no effect, as the shop has no %s", named(kind.name), kind.name)
		} else if r.edits.override {
			own.clear()
		} else if places := own.unlike(law); places != "" {
			r.warn("%v does not apply to %s, for which the file gives a law; add %v to use it everywhere",
				named(kind.name), places, named("override"))
		}
	}
}

// ownLaws are the places below the shop that can hold a law for one kind of time.
type ownLaws []ownLaw

type ownLaw struct {
	law  *dist.Law
	noun string
	// step is set where the law is that of a step's time.
	step *shop.Step
}

// lawsAt lists the places of the laws of the times at the stages that are wanted: theirs, and the operations' that have one.
func lawsAt(s *shop.Shop, wanted func(k int) bool) (own ownLaws) {
	stages := map[string]bool{}
	for k := range s.Stages {
		if stages[s.StageName(k)] = wanted(k); wanted(k) {
			own = append(own, ownLaw{law: &s.Stages[k].Law, noun: "stage"})
		}
	}
	for _, job := range s.Jobs {
		for k, op := range job.Operations {
			if wanted(k) && !op.Skip && !op.Law.IsZero() {
				own = append(own, ownLaw{law: &job.Operations[k].Law, noun: "operation"})
			}
		}
		for i, step := range job.Route {
			if stages[step.Stage] && !step.Law.IsZero() {
				own = append(own, ownLaw{&job.Route[i].Law, "operation", &job.Route[i]})
			}
		}
	}
	return own
}

func ownTimes(s *shop.Shop) ownLaws {
	return lawsAt(s, func(k int) bool { return !s.Stages[k].NoMachine })
}

func ownWaits(s *shop.Shop) ownLaws {
	own, waits := lawsAt(s, func(k int) bool { return s.Stages[k].NoMachine }), map[string]bool{}
	for _, job := range s.Jobs {
		for i, step := range job.Route {
			waits[step.Stage] = waits[step.Stage] || step.Wait != nil && *step.Wait > 0
			if !step.WaitLaw.IsZero() {
				own = append(own, ownLaw{law: &job.Route[i].WaitLaw, noun: "operation"})
			}
		}
	}
	for k, stage := range s.Stages {
		if stage.Wait > 0 || waits[s.StageName(k)] {
			own = append(own, ownLaw{law: &s.Stages[k].WaitLaw, noun: "stage"})
		}
	}
	return own
}

func ownSetups(s *shop.Shop) (own ownLaws) {
	for _, stage := range s.Stages {
		if stage.Setups != nil {
			own = append(own, ownLaw{law: &stage.Setups.Law, noun: "stage"})
		}
	}
	return own
}

func ownReleases(s *shop.Shop) (own ownLaws) {
	for j, job := range s.Jobs {
		if job.Release > 0 || job.ReleaseDate != "" {
			own = append(own, ownLaw{law: &s.Jobs[j].ReleaseLaw, noun: "job"})
		}
	}
	return own
}

func (own ownLaws) clear() {
	for _, o := range own {
		*o.law = dist.Law{}
		if o.step != nil && len(o.step.Machines) > 0 {
			o.step.Mean = 0 // it was the law's own mean
		}
	}
}

// unlike counts the places with another law, as in "1 stage and 3 operations".
func (own ownLaws) unlike(law dist.Law) string {
	var nouns []string
	counts := map[string]int{}
	for _, o := range own {
		if !o.law.IsZero() && !o.law.Equal(law) {
			counts[o.noun]++
			if counts[o.noun] == 1 {
				nouns = append(nouns, o.noun)
			}
		}
	}
	for i, noun := range nouns {
		nouns[i] = prose.Count(counts[noun], noun)
	}
	return strings.Join(nouns, " and ")
}
