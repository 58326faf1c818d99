package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/objective"
)

// frontText lists the plans of a search for several objectives.
func (v *view) frontText() []section {
	s := section{Title: "Front, to minimise " + v.aims(), Table: v.frontTable()}
	switch kept, found := len(v.Plans), v.Front.NPS; {
	case found == 1:
		s.Note("No other %s that was found beats this one on any objective.", v.noun())
	case kept < found:
		s.Note("The table shows %d of the %d plans found; solve with a larger %s for more.", kept, found, v.hint("front_size", ""))
	}
	if ratio := v.Front.ConsistencyRatio; ratio != nil {
		s.Note("The weights come from comparisons with a consistency ratio of %s.", precision(3).format(*ratio))
	}
	if len(v.Plans) > 1 {
		s.Note("To pick another plan, give %s or %s. On a result saved with %s, %s does so without a new search.",
			v.hint("weights", ""), v.hint("comparisons", ""), v.hint("out", ""), v.hint("choose", ""))
	}
	return []section{s, v.indicatorsText()}
}

// planRows begins a table with a row for each plan and one for any baseline, and returns the rows' plans.
func (v *view) planRows() (t *document.Table, plans []flowcast.Plan) {
	t, plans = document.NewTable("l", ""), slices.Clone(v.Plans)
	for i := range plans {
		t.Add(v.planName(i))
	}
	if v.Baseline != nil {
		t.Add("File's order")
		plans = append(plans, *v.Baseline)
	}
	return t, plans
}

func (v *view) frontTable() *document.Table {
	t, plans := v.planRows()
	margins, weights := []string{"95 % within"}, []string{"Weight"}
	for k, o := range v.Objectives {
		cells, within := v.column(plans, o)
		t.AddColumn("r", "", func(i int) string { return cells[i] })
		margins, weights = append(margins, within), append(weights, percent(v.Front.Weights[k]))
	}
	t.AddColumn("l", "", func(i int) string { return only(i == v.Chosen, "chosen") })
	if cmp.Or(margins[1:]...) != "" {
		t.Add(margins...)
	}
	t.Add(weights...)
	t.Rows = append(frontHeader(v.Objectives), t.Rows...)
	return t
}

// column writes one objective of the plans, and returns their widest margin if they have any. The
// median margin sets one precision for them all.
func (v *view) column(plans []flowcast.Plan, o objective.Objective) (cells []string, within string) {
	var largest float64
	var margins []float64
	decimals := 0
	for _, plan := range plans {
		e := v.forecastOf(&plan).values[o]
		_, fraction, _ := strings.Cut(number(e.Value), ".")
		largest, margins, decimals = max(largest, e.Value), append(margins, margin(e)), max(decimals, len(fraction))
	}
	slices.Sort(margins)
	widest := margins[len(margins)-1]
	p := precision(decimals)
	if widest > 0 {
		usual := margins[max(len(margins)/2, slices.IndexFunc(margins, func(m float64) bool { return m > 0 }))]
		p = precisionOf(flowcast.Estimate{Value: largest, Low: largest - usual, High: largest + usual})
	}
	for _, plan := range plans {
		cells = append(cells, p.format(v.forecastOf(&plan).values[o].Value))
	}
	return cells, only(widest > 0, plusMinus(widest))
}

// frontHeader names the objectives, over several lines where one is too short.
func frontHeader(objectives []objective.Objective) []document.Row {
	const room = document.TextWidth - len("  File's order  chosen")
	width, height := 0, 1
	pieces := make([][]string, len(objectives))
	for _, o := range objectives {
		width += len("  " + o.String())
	}
	for k, o := range objectives {
		pieces[k] = []string{o.String()}
		if width > room {
			pieces[k] = strings.Fields(strings.NewReplacer(":", ": ", "-", "- ").Replace(o.String()))
		}
		height = max(height, len(pieces[k]))
	}
	lines := make([]document.Row, height)
	for i := range lines {
		lines[i].Cells = make([]string, 1+len(objectives))
		for k, piece := range pieces {
			if at := i - (height - len(piece)); at >= 0 {
				lines[i].Cells[1+k] = piece[at]
			}
		}
	}
	return lines
}

func (v *view) indicatorsText() section {
	f := v.Front
	short := func(x float64) string { return max(0, significant(x, 4)).format(x) }
	rate := "not defined"
	if f.RAS != nil {
		rate = short(*f.RAS)
	}
	items := []string{"NPS " + strconv.Itoa(f.NPS), "MID " + short(f.MID), "SNS " + short(f.SNS), "RAS " + rate}
	return section{
		Title: "Front indicators, before thinning" + v.ifFixed("", ", on the runs that selected the plans"),
		Lists: []document.List{{Items: append(items, "hypervolume "+short(f.Hypervolume))}},
	}
}
