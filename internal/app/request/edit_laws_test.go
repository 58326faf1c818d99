package request

import (
	"slices"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

var (
	fileLaw  = dist.MustParse("gamma:cv=0.1")
	givenLaw = dist.MustParse("exponential")
	allLaws  = shop.Laws{Times: givenLaw, Setups: givenLaw, Releases: givenLaw}
)

func shopWithLaws() *shop.Shop {
	return &shop.Shop{
		Laws:   shop.Laws{Times: fileLaw},
		Stages: []shop.Stage{{Law: fileLaw}, {Law: givenLaw, Setups: &shop.Setups{Law: fileLaw}}},
		Jobs: []shop.Job{
			{Release: 1, ReleaseLaw: fileLaw, Operations: []shop.Operation{{Mean: 1, Law: fileLaw}, {Mean: 2, Law: fileLaw}}},
		},
	}
}

// inForce lists the law that each place of shopWithLaws ends up with.
func inForce(s *shop.Shop) []dist.Law {
	job := s.Jobs[0]
	return []dist.Law{
		job.Operations[0].Law.Or(s.Stages[0].Law).Or(s.Laws.Times),
		job.Operations[1].Law.Or(s.Stages[1].Law).Or(s.Laws.Times),
		s.Stages[1].Setups.Law.Or(s.Laws.Setups),
		job.ReleaseLaw.Or(s.Laws.Releases),
	}
}

func setLawsOf(s *shop.Shop, e edits) (warnings []string) {
	r := New(Door{Spell: problem.Setting.Flag, Warn: func(text string) { warnings = append(warnings, text) }})
	r.edits = e
	r.setShopLaws(s)
	return warnings
}

func TestLaws(t *testing.T) {
	const mend = ", for which the file gives a law; add --override to use it everywhere"
	for _, c := range []struct {
		edits    edits
		laws     []dist.Law
		warnings []string
	}{
		{edits{laws: allLaws}, slices.Repeat([]dist.Law{fileLaw}, 4), []string{
			"--times does not apply to 1 stage and 2 operations" + mend,
			"--setups does not apply to 1 stage" + mend,
			"--releases does not apply to 1 job" + mend,
		}},
		{edits{laws: allLaws, override: true}, slices.Repeat([]dist.Law{givenLaw}, 4), nil},
		{edits{laws: shop.Laws{Setups: givenLaw}, override: true}, []dist.Law{fileLaw, fileLaw, givenLaw, fileLaw}, nil},
	} {
		s := shopWithLaws()
		if got := setLawsOf(s, c.edits); !slices.Equal(got, c.warnings) {
			t.Errorf("%+v warns %q, want %q", c.edits, got, c.warnings)
		}
		if got := inForce(s); !slices.EqualFunc(got, c.laws, dist.Law.Equal) {
			t.Errorf("%+v leaves %v, want %v", c.edits, got, c.laws)
		}
	}
}

func TestLawsWithNothingToApplyTo(t *testing.T) {
	s := &shop.Shop{Stages: make([]shop.Stage, 1), Jobs: []shop.Job{{Operations: make([]shop.Operation, 1)}}}
	want := []string{
		"--setups has no effect, as the shop has no setups",
		"--releases has no effect, as the shop has no releases",
	}
	if got := setLawsOf(s, edits{laws: allLaws}); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
