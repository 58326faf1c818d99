package sheet

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

// results tells formulas' stored results from placeholders. A program that cannot work formulas out stores
// 0 or an empty text, and asks for a calculation on opening. Some that store true results ask for one too.
type results struct {
	calculationAsked bool
	// computed is set by any result that is neither 0 nor empty.
	computed bool
	// blanks are the formulas whose stored result is 0 or empty.
	blanks []*formulaCell
}

type cellAt struct {
	sheet       *Sheet
	row, column int
}

type formulaCell struct {
	cellAt
	formula string
	// source is the cell that holds the formula's text: this one, or the first of those that share it.
	source *formulaCell
	zero   bool
}

func (c *formulaCell) shown() string { return "=" + cmp.Or(c.formula, "…") }

func (w *workbook) noteCalculation(e element) {
	if e.is("fullCalcOnLoad") || e.attr("calcCompleted") != "" && !e.is("calcCompleted") {
		w.results.calculationAsked = true
	}
}

// result returns the text of the open cell, which has a formula and the content given.
func (f *sheetReader) result(e element, column int, content string) (string, error) {
	kind := e.attr("t")
	x, isNumber := Number(cellText(f.value))
	c := &formulaCell{cellAt: cellAt{sheet: f.sheet, column: column}, formula: cellText(f.formula)}
	c.source, c.zero = c, isNumber && x == 0 && kind != "s"
	if f.group != "" && c.formula != "" {
		f.shared[f.group], f.formulas = c, append(f.formulas, c)
		f.cells++
	} else if first := f.shared[f.group]; first != nil {
		c.source = first
	}
	switch {
	case !f.hasValue || content == "" && !c.zero && slices.Contains([]string{"", "n", "b", "e", "d"}, kind):
		content = c.shown() + noResult
	case content == "" || c.zero:
		f.results.blanks, f.formulas = append(f.results.blanks, c), append(f.formulas, c)
		f.cells++
	default:
		f.results.computed = true
	}
	if f.cells > MaxCells {
		return "", errCells
	}
	return content, nil
}

// placeFormulas is called at the end of a row, when its number is known.
func (f *sheetReader) placeFormulas() {
	for _, c := range f.formulas {
		c.row = f.last
	}
	f.formulas = f.formulas[:0]
}

// checkBlanks keeps a result of 0 that its formula confirms. Any other is taken for a placeholder where the workbook
// asks for a calculation, and either the formula gives something else or no result shows that there has been one.
// With only one of these signs it gets a warning.
func (w *workbook) checkBlanks(sheets []*Sheet) error {
	r := w.results
	for i, verdict := range r.verdicts(sheets) {
		c, s := r.blanks[i], r.blanks[i].sheet
		at, found := s.findRow(c.row)
		switch {
		case verdict == confirmed, verdict == unchecked && (!r.calculationAsked || !found):
		case found && r.calculationAsked && (verdict == refuted || !r.computed):
			if err := w.put(&s.Rows[at], c.column, c.shown()+noResult, false); err != nil {
				return s.Place(err)
			}
		case len(s.doubts) == 0:
			sign := "and the workbook asks to be calculated: if that is not its result,"
			if verdict == refuted {
				sign = "but its cells give another result:"
			}
			const doubt = "the formula %s is stored as 0 or empty, %s %s"
			s.doubts = append(s.doubts, At(problem.Ambiguous, c.row, c.column+1, doubt, Quote(c.shown()), sign, recalculate))
		}
	}
	return nil
}

type verdict uint8

const (
	unchecked verdict = iota
	confirmed
	refuted
)

// verdicts works out the blanks in their order. One that rests on a blank not yet confirmed stays unchecked.
func (r results) verdicts(sheets []*Sheet) []verdict {
	byName, open := map[string]*Sheet{}, map[cellAt]bool{}
	for _, s := range sheets {
		byName[strings.ToLower(s.Name)] = s
	}
	for _, c := range r.blanks {
		open[c.cellAt] = true
	}
	const mostSteps = 2_000_000
	calc := calculator{steps: mostSteps, cell: func(to reference) value {
		at := cellAt{byName[strings.ToLower(to.sheet)], to.row, to.column}
		if at.sheet == nil || open[at] {
			return unknownValue
		}
		return at.value()
	}}
	verdicts := make([]verdict, len(r.blanks))
	for i, c := range r.blanks {
		byName[""] = c.sheet
		const rounding = 1e-9
		switch v := calc.calculate(c.source.formula, c.row-c.source.row, c.column-c.source.column); {
		case v.emptyCell, v.emptyText && !c.zero, math.Abs(v.x) < rounding && c.zero:
			verdicts[i], open[c.cellAt] = confirmed, !c.zero
		case v.emptyText, !math.IsNaN(v.x) && !math.IsInf(v.x, 0):
			verdicts[i] = refuted
		}
	}
	return verdicts
}

// value knows only plain numbers, as dates and times have been spelt out.
func (at cellAt) value() value {
	i, found := at.sheet.findRow(at.row)
	if !found || at.sheet.Rows[i].Cell(at.column) == "" {
		return value{emptyCell: true}
	}
	row := at.sheet.Rows[i]
	if x, ok := Number(row.Cell(at.column)); ok && row.IsStored(at.column) {
		return value{x: x}
	}
	return unknownValue
}
