package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
)

// front lists the plans of a search for several objectives.
func (t *textReport) front() {
	t.heading("Front, to minimise %s", t.aims())
	t.frontTable()
	switch kept, found := len(t.Plans), t.Front.NPS; {
	case found == 1:
		t.say("No other order that was found beats this one on any objective.")
	case kept < found:
		t.say("The table shows %d of the %d plans found; solve with a larger %s for more.", kept, found, t.asked.hint("front_size", ""))
	}
	if ratio := t.Front.ConsistencyRatio; ratio != nil {
		t.say("The weights come from comparisons with a consistency ratio of %s.", precision(3).format(*ratio))
	}
	if len(t.Plans) > 1 {
		t.say("To pick another plan, give %s or %s. On a result saved with %s, %s does so without a new search.",
			t.asked.hint("weights", ""), t.asked.hint("comparisons", ""), t.asked.hint("out", ""), t.asked.hint("choose", ""))
	}
	t.indicators()
}

func (t *textReport) frontTable() {
	var labels []string
	plans := slices.Clone(t.Plans)
	for i := range plans {
		labels = append(labels, "Plan "+strconv.Itoa(i+1))
	}
	if t.Baseline != nil {
		plans, labels = append(plans, *t.Baseline), append(labels, "File's order")
	}
	rows := make([][]string, len(plans))
	for i, label := range labels {
		rows[i] = []string{label}
	}
	margins, weights, exact := []string{"95 % within"}, []string{"Weight"}, true
	for k, o := range t.Objectives {
		cells, widest := t.column(plans, o)
		for i, cell := range cells {
			rows[i] = append(rows[i], cell)
		}
		within := ""
		if widest > 0 {
			within, exact = plusMinus(widest), false
		}
		margins, weights = append(margins, within), append(weights, percent(t.Front.Weights[k]))
	}
	rows[t.Chosen] = append(rows[t.Chosen], "chosen")
	if !exact {
		rows = append(rows, margins)
	}
	rows = slices.Concat(frontHeader(t.Objectives), rows, [][]string{weights})
	t.table("l"+strings.Repeat("r", len(t.Objectives))+"l", rows[0], rows[1:])
}

// column writes one objective of the plans, and returns their widest margin. The
// median margin sets one precision for them all.
func (t *textReport) column(plans []flowcast.Plan, o objective.Objective) (cells []string, widest float64) {
	var largest float64
	var margins []float64
	decimals := 0
	for _, plan := range plans {
		e := t.forecastOf(&plan).values[o]
		_, fraction, _ := strings.Cut(number(e.Value), ".")
		largest, margins, decimals = max(largest, e.Value), append(margins, margin(e)), max(decimals, len(fraction))
	}
	slices.Sort(margins)
	widest = margins[len(margins)-1]
	p := precision(decimals)
	if widest > 0 {
		usual := margins[max(len(margins)/2, slices.IndexFunc(margins, func(m float64) bool { return m > 0 }))]
		p = precisionOf(flowcast.Estimate{Value: largest, Low: largest - usual, High: largest + usual})
	}
	for _, plan := range plans {
		cells = append(cells, p.format(t.forecastOf(&plan).values[o].Value))
	}
	return cells, widest
}

// frontHeader names the objectives, over several lines where one is too short.
func frontHeader(objectives []objective.Objective) [][]string {
	const room = pageWidth - len("  File's order  chosen")
	width, height := 0, 1
	pieces := make([][]string, len(objectives))
	for _, o := range objectives {
		width += len(indent + o.String())
	}
	for k, o := range objectives {
		if pieces[k] = []string{o.String()}; width > room {
			pieces[k] = strings.Fields(strings.NewReplacer(":", ": ", "-", "- ").Replace(o.String()))
		}
		height = max(height, len(pieces[k]))
	}
	lines := make([][]string, height)
	for i := range lines {
		lines[i] = make([]string, 1+len(objectives))
		for k, piece := range pieces {
			if at := i - (height - len(piece)); at >= 0 {
				lines[i][1+k] = piece[at]
			}
		}
	}
	return lines
}

func (t *textReport) indicators() {
	f := t.Front
	short := func(x float64) string { return max(0, significant(x, 4)).format(x) }
	rate := "not defined"
	if f.RAS != nil {
		rate = short(*f.RAS)
	}
	if t.fixed {
		t.heading("Front indicators, before thinning")
	} else {
		t.heading("Front indicators, before thinning, on the runs that selected the plans")
	}
	t.fill(indent, indent, commas([]string{
		"NPS " + strconv.Itoa(f.NPS), "MID " + short(f.MID), "SNS " + short(f.SNS), "RAS " + rate, "hypervolume " + short(f.Hypervolume),
	}))
}
