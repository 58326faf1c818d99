package report

import (
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// part is one factory, or the whole of a shop that has none.
type part struct {
	*shop.Shop
	// name is empty for a shop without factories, so that tables leave its column out.
	name string
	laws shopLaws
}

// inFactory names a job or a stage.
type inFactory struct{ factory, name string }

func partsOf(s *shop.Shop) (parts []part) {
	for _, f := range s.Split() {
		p := part{Shop: f, laws: lawsOf(f)}
		if len(s.Factories) > 0 {
			p.name = f.Name
		}
		parts = append(parts, p)
	}
	return parts
}

func orderOf(plan *flowcast.Plan, factory int) []string {
	if len(plan.Factories) == 0 {
		return plan.Sequence
	}
	return plan.Factories[factory].Sequence
}

// orders gives each factory's order, and its makespan where no deadline's table does.
func (t *textReport) orders(plan *flowcast.Plan) {
	// A bracket's finalists have only the whole sequence.
	if len(t.parts) == 1 || len(plan.Factories) == 0 {
		t.fill(indent, indent, quoted(plan.Sequence))
		return
	}
	var names []string
	var rows [][]string
	for _, f := range plan.Factories {
		t.fill(indent, indent+indent, append([]string{f.Name + ":"}, quoted(f.Sequence)...))
		names, rows = append(names, f.Sequence...), append(rows, []string{f.Name, value(f.Makespan), interval(f.Makespan), t.endsAt(f.FinishDate, "")})
	}
	for i, label := range plan.Sequence {
		if label != names[i] {
			t.say("In %s, write a name that several factories have as %s.", t.asked.hint("sequence", ""), label)
			break
		}
	}
	if plan.Deadline == nil {
		t.WriteByte('\n')
		t.table("lrll", []string{"Factory", t.makespanHeader(), "95 % interval", "Date"}, rows)
	}
}

func (t *textReport) makespanHeader() string {
	return capital(t.name(objective.Mean(objective.Makespan)))
}

func (t *textReport) hasHoldingCosts() bool {
	return slices.ContainsFunc(t.parts, func(p part) bool { return p.HoldingCost != nil && *p.HoldingCost != 1 })
}
