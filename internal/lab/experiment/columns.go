package experiment

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/objective"
)

// ownColumns are those that the tables have besides factors and responses.
var ownColumns = []string{blockName, "seed", pickFactor, "status", "error", "run"}

// column is a response with its line in the design.
type column struct {
	response
	line int
}

// fronts is what a design says of its second table.
type fronts struct {
	line        int
	allExtremes bool
	picks       []pick
	// lines has one for each pick.
	lines     []int
	responses []column
}

func readResponses(n *node) (columns []column, err error) {
	for _, item := range n.list() {
		names, values := []*node{{}}, []*node{item}
		if item.isMap {
			names, values = item.keys, item.items
		}
		for i, value := range values {
			text, err := value.scalar("a response")
			if err != nil {
				return nil, err
			}
			r, err := parseResponse(names[i].text, text)
			if err != nil {
				return nil, at(value.line, "the response %s: %w", text, err)
			}
			columns = append(columns, column{r, value.line})
		}
	}
	return columns, nil
}

func readFronts(n *node) (f *fronts, err error) {
	if n == nil {
		return nil, nil
	}
	f = &fronts{line: n.line}
	if n.isEmpty() {
		return f, nil
	}
	if err := n.only("fronts", "extremes", "weights", "responses"); err != nil {
		return nil, err
	}
	if f.responses, err = readResponses(n.get("responses")); err != nil {
		return nil, err
	}
	return f, cmp.Or(f.readExtremes(n.get("extremes")), f.readWeights(n.get("weights")))
}

func extreme(aim string) pick { return pick{Name: "best " + aim, Extreme: aim} }

func (f *fronts) readExtremes(n *node) error {
	if n != nil && n.text == "all" {
		f.allExtremes = true
		return nil
	}
	for _, item := range n.list() {
		aim, err := objective.Parse(item.text)
		if err != nil {
			return at(item.line, "extremes takes all, or a list of objectives: %w", err)
		}
		if err := f.add(extreme(aim.String()), item.line); err != nil {
			return err
		}
	}
	return nil
}

func (f *fronts) readWeights(n *node) error {
	vectors := n.list()
	if n != nil && n.isMap {
		vectors = n.items
	}
	for i, item := range vectors {
		texts, err := item.texts("a vector of weights")
		if err != nil {
			return err
		}
		text := strings.ReplaceAll(strings.Join(texts, ","), " ", "")
		p := pick{Name: "weights " + text}
		if n.isMap {
			p.Name = n.keys[i].text
		}
		for part := range strings.SplitSeq(text, ",") {
			x, err := strconv.ParseFloat(part, 64)
			if err != nil || !(x >= 0) || math.IsInf(x, 0) {
				return at(item.line, "%q is no weight; use a number from 0 up", part)
			}
			p.Weights = append(p.Weights, x)
		}
		if len(p.Weights) < 2 || slices.Max(p.Weights) == 0 {
			return at(item.line, "a vector has a weight for each objective, and not all are 0; write them as in weights: [[3, 1], [1, 3]]")
		}
		if err := f.add(p, item.line); err != nil {
			return err
		}
	}
	return nil
}

func (f *fronts) add(p pick, line int) error {
	if slices.ContainsFunc(f.picks, func(other pick) bool { return other.Name == p.Name }) {
		return at(line, "the pick %s is given twice; keep one", p.Name)
	}
	f.picks, f.lines = append(f.picks, p), append(f.lines, line)
	return nil
}

// available is what the runs of a design will give between them.
type available struct {
	objectives []string
	// fronts holds the objectives of each kind of front.
	fronts            [][]string
	deadline, bracket bool
}

func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// lacks says why no run has the value, if none has.
func (o *available) lacks(value string) string {
	switch {
	case slices.Contains(indicators, value) && len(o.fronts) == 0:
		return "a front; give two to four objectives, as in objective: [makespan, tardiness]"
	case value == ras && !slices.ContainsFunc(o.fronts, func(aims []string) bool { return len(aims) == 2 }):
		return "a front of exactly two objectives; leave it out"
	case slices.Contains(deadlineValues, value) && !o.deadline:
		return "a deadline; add the option deadline"
	case strings.HasPrefix(value, ofDeterministic) && !o.bracket:
		return "the method sim-gneh; add it, or leave the response out"
	}
	return ""
}

// responses checks the columns of one table. Without any it gives the usual values.
func (o *available) responses(columns []column, usual []string, factors []factor) (responses []response, err error) {
	if len(columns) == 0 {
		for _, value := range usual {
			columns = append(columns, column{response{Name: value, Value: value}, 1})
		}
	}
	taken := slices.Clone(ownColumns)
	for _, f := range factors {
		taken = append(taken, f.Name)
	}
	for _, c := range columns {
		if slices.Contains(taken, c.Name) {
			return nil, at(c.line, "the table has a column %s already; leave this response out, or name it, as in NAME: %s",
				c.Name, c.Value)
		}
		for _, value := range c.values() {
			if need := o.lacks(value); need != "" {
				return nil, at(c.line, "no run gives %s, which needs %s", value, need)
			}
		}
		taken, responses = append(taken, c.Name), append(responses, c.response)
	}
	return responses, nil
}

// setColumns fills in the manifest's responses and picks.
func (d *design) setColumns(m *manifest, o *available) (err error) {
	usual := slices.Clone(o.objectives)
	if o.deadline {
		usual = append(usual, leadTime, probability)
	}
	m.Responses, err = o.responses(d.responses, append(usual, seconds), d.factors)
	if err != nil || d.fronts == nil {
		return err
	}
	f, aims := d.fronts, appendNew(nil, slices.Concat(o.fronts...)...)
	if len(aims) == 0 {
		return at(f.line, "fronts needs %s", o.lacks(nps))
	}
	for _, aim := range aims {
		if f.allExtremes {
			m.Picks = append(m.Picks, extreme(aim))
		}
	}
	for i, p := range f.picks {
		if !slices.ContainsFunc(o.fronts, p.suits) {
			return at(f.lines[i], "the pick %s fits no front; make it fit the objectives %s", p.Name, strings.Join(o.fronts[0], ", "))
		}
	}
	m.Picks = append(m.Picks, f.picks...)
	m.FrontResponses, err = o.responses(f.responses, aims, d.factors)
	return err
}
