package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

var roleNames = map[string]string{
	"job":      "job name",
	"due":      "due date",
	"release":  "release time",
	"customer": "customer level",
	"product":  "product level",
	"family":   "setup family",
}

// input says what was read, so that a misread shows before any figure does.
func (t *textReport) input() {
	t.heading("%s: %s", cmp.Or(t.asked.Input, t.Shop.Name, "Shop"), prose.Size(t.Shop))
	if len(t.Shop.Factories) == 0 {
		t.describe(t.parts[0], t.asked.Columns)
		t.listed("Frozen", t.Options.Freeze)
		return
	}
	t.columns(t.asked.Columns)
	t.clock()
	t.listed("Frozen", t.Options.Freeze)
	for _, p := range t.parts {
		t.heading("Factory %s: %s", p.name, prose.Size(p.Shop))
		t.describe(p, nil)
	}
}

func (t *textReport) describe(s part, columns []shopfile.Column) {
	stages := make([]string, len(s.Stages))
	for k, stage := range s.Stages {
		stages[k] = s.StageName(k)
		if stage.Machines > 1 {
			stages[k] += " (" + prose.Count(stage.Machines, "machine") + ")"
		}
	}
	t.field("Stages", commas(stages))

	t.columns(columns)
	if s.name == "" {
		t.clock()
	}

	if s.laws.fixed() {
		t.field("Times", words("fixed; for a spread, add a law such as "+t.asked.hint("laws.times", "lognormal:cv=0.25")))
	} else {
		t.laws("Times", s.laws.times, "operation")
	}
	t.correlation(s)
	t.laws("Setups", s.laws.setups, "stage")
	t.laws("Releases", s.laws.releases, "job")
	t.floor(s)
	if s.HoldingCost != nil {
		t.field("Holding", words(number(*s.HoldingCost)+" for each unit of lead time"))
	}
}

// columns gives each column's role. Companion columns share a line, on which
// owners with the same parts stand together: "sd of Saw, Paint; cv of Weld".
func (t *textReport) columns(all []shopfile.Column) {
	var plain, owners, kinds []string
	parts, alike := map[string][]string{}, map[string][]string{}
	for _, c := range all {
		piece, owner, companion := strings.Cut(c.Role, " of ")
		if slices.Contains(parts[owner], piece) { // as two files may spell one header
			continue
		}
		if !companion {
			plain = append(plain, c.Name+" ("+cmp.Or(roleNames[c.Role], c.Role)+")")
			continue
		}
		if parts[owner] = append(parts[owner], piece); len(parts[owner]) == 1 {
			owners = append(owners, owner)
		}
	}
	for _, owner := range owners {
		kind := strings.Join(parts[owner], "/")
		if alike[kind] = append(alike[kind], owner); len(alike[kind]) == 1 {
			kinds = append(kinds, kind)
		}
	}
	for i, kind := range kinds {
		kinds[i] += " of " + strings.Join(alike[kind], ", ")
	}
	label := "Columns"
	if len(plain) > 0 {
		t.field(label, commas(plain))
		label = ""
	}
	if len(kinds) > 0 {
		t.field(label, words(strings.Join(kinds, "; ")))
	}
}

// laws names the laws of one kind of time, or counts them where they are many.
func (t *textReport) laws(label string, uses lawUses, noun string) {
	const mostNamed = 6
	switch n := len(uses.order); {
	case n == 1:
		t.field(label, words(prose.Law(uses.order[0])))
	case n > mostNamed:
		t.field(label, words(uses.families(noun)))
	default:
		for _, law := range uses.order {
			t.field(label, words(prose.Law(law)+" "+uses.byLaw[law].where(noun)))
			label = ""
		}
	}
}

// shopLaws holds the laws in force for each kind of time.
type shopLaws struct{ times, setups, releases lawUses }

func (l shopLaws) fixed() bool { return !l.times.spread && !l.setups.spread && !l.releases.spread }

func lawsOf(s *shop.Shop) shopLaws {
	var l shopLaws
	for k, stage := range s.Stages {
		for _, job := range s.Jobs {
			op := job.Operations[k]
			switch {
			case op.Skip:
			case op.Law.IsZero():
				l.times.add(stage.Law.Or(s.Laws.Times), s.StageName(k))
			default:
				l.times.add(op.Law, "")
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
	spread bool
}

type lawUse struct {
	stages []string // where it is the stage's law
	single int      // the other times that have it
	total  int
}

func (u *lawUses) add(law dist.Law, stage string) {
	name := "fixed"
	if !law.IsZero() && !law.IsFixed() {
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
