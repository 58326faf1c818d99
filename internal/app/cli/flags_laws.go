package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/files/report"
	"github.com/flowcast/flowcast/shop"
)

// lawFlags set the shop's laws.
type lawFlags struct {
	shop.Laws
	override bool
}

func (f *lawFlags) add(flags *pflag.FlagSet) {
	parsed(flags, &f.Times, "times", parseLaw, "the `LAW` of processing times, as lognormal:cv=0.25")
	parsed(flags, &f.Setups, "setups", parseLaw, "the `LAW` of setup times")
	parsed(flags, &f.Releases, "releases", parseLaw, "the `LAW` of release times")
	flags.BoolVar(&f.override, "override", false, "make these laws win over all laws in the file")
}

func (f *lawFlags) check() error {
	if f.override && f.Times.IsZero() && f.Setups.IsZero() && f.Releases.IsZero() {
		return badInput("--override has no law to apply; add --times, --setups or --releases")
	}
	return nil
}

// apply sets the laws, and warns where one has no effect. A factory's law gives
// way as the shop's does, since it is that of a whole file where files were joined.
func (f *lawFlags) apply(s *shop.Shop) (warnings []string) {
	for _, kind := range []struct {
		flag string
		in   func(*shop.Laws) *dist.Law
		own  func(*shop.Shop) ownLaws
	}{
		{"times", func(l *shop.Laws) *dist.Law { return &l.Times }, ownTimes},
		{"setups", func(l *shop.Laws) *dist.Law { return &l.Setups }, ownSetups},
		{"releases", func(l *shop.Laws) *dist.Law { return &l.Releases }, ownReleases},
	} {
		law := *kind.in(&f.Laws)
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
			warnings = append(warnings, fmt.Sprintf("--%s has no effect, as the shop has no %[1]s", kind.flag))
		} else if f.override {
			own.clear()
		} else if places := own.unlike(law); places != "" {
			warnings = append(warnings, fmt.Sprintf(
				"--%s does not apply to %s, for which the file gives a law; add --override to use it everywhere", kind.flag, places))
		}
	}
	return warnings
}

// ownLaws are the places below the shop that can hold a law for one kind of time.
type ownLaws []ownLaw

type ownLaw struct {
	law  *dist.Law
	noun string
}

func ownTimes(s *shop.Shop) (own ownLaws) {
	for k := range s.Stages {
		own = append(own, ownLaw{&s.Stages[k].Law, "stage"})
	}
	for _, job := range s.Jobs {
		for k, op := range job.Operations {
			if !op.Skip && !op.Law.IsZero() {
				own = append(own, ownLaw{&job.Operations[k].Law, "operation"})
			}
		}
	}
	return own
}

func ownSetups(s *shop.Shop) (own ownLaws) {
	for _, stage := range s.Stages {
		if stage.Setups != nil {
			own = append(own, ownLaw{&stage.Setups.Law, "stage"})
		}
	}
	return own
}

func ownReleases(s *shop.Shop) (own ownLaws) {
	for j, job := range s.Jobs {
		if job.Release > 0 || job.ReleaseDate != "" {
			own = append(own, ownLaw{&s.Jobs[j].ReleaseLaw, "job"})
		}
	}
	return own
}

func (own ownLaws) clear() {
	for _, o := range own {
		*o.law = dist.Law{}
	}
}

// unlike counts the places with another law, as in "1 stage and 3 operations".
func (own ownLaws) unlike(law dist.Law) string {
	var nouns []string
	counts := map[string]int{}
	for _, o := range own {
		if !o.law.IsZero() && !o.law.Equal(law) {
			if counts[o.noun]++; counts[o.noun] == 1 {
				nouns = append(nouns, o.noun)
			}
		}
	}
	for i, noun := range nouns {
		nouns[i] = report.Count(counts[noun], noun)
	}
	return strings.Join(nouns, " and ")
}
