package sheet

import (
	"cmp"
	"slices"
	"strconv"
)

// results tells formulas' stored results from placeholders. A program that cannot work formulas out stores
// 0 or an empty text, and asks for a calculation on opening. Some that store true results ask for one too.
type results struct {
	calculationAsked bool
	// computed is set by any result that is neither 0 nor empty.
	computed bool
	blanks   map[*Sheet][]blankResult
}

// blankResult is a formula whose stored result is 0 or empty.
type blankResult struct {
	row, column int
	formula     string
}

func (w *workbook) noteCalculation(e element) {
	if e.is("fullCalcOnLoad") || e.attr("calcCompleted") != "" && !e.is("calcCompleted") {
		w.results.calculationAsked = true
	}
}

// result returns the text of the open cell, which has a formula and the content given.
func (f *filler) result(e element, column int, content string) (string, error) {
	kind, formula := e.attr("t"), "="+cmp.Or(cellText(f.formula), "…")
	x, isNumber := Number(cellText(f.value))
	switch zero := isNumber && x == 0 && kind != "s"; {
	case !f.hasValue || content == "" && !zero && slices.Contains([]string{"", "n", "b", "e", "d"}, kind):
		return formula + noResult, nil
	case content == "" || zero:
		f.blanks = append(f.blanks, blankResult{column: column, formula: formula})
		if f.cells++; f.cells > MaxCells {
			return "", errCells
		}
	default:
		f.results.computed = true
	}
	return content, nil
}

// placeBlanks is called at the end of a row, when its number is known.
func (f *filler) placeBlanks() {
	for _, b := range f.blanks {
		b.row = f.last
		f.results.blanks[f.sheet] = append(f.results.blanks[f.sheet], b)
	}
	f.blanks = f.blanks[:0]
}

// doubtBlanks takes a sheet's results of 0 for placeholders where the workbook asks for a calculation and
// shows no sign of having had one. Beside other results they may be true, and get a warning.
func (w *workbook) doubtBlanks(s *Sheet) error {
	if !w.results.calculationAsked {
		return nil
	}
	for _, b := range w.results.blanks[s] {
		i, found := s.findRow(b.row)
		switch {
		case !found:
		case w.results.computed:
			const doubt = "the formula %s is stored as 0 or empty, and the workbook asks to be calculated: if that is not its result, %s"
			s.doubts = append(s.doubts, At(b.row, strconv.Itoa(b.column+1), doubt, Quote(b.formula), recalculate))
			return nil
		default:
			if err := w.put(&s.Rows[i], b.column, b.formula+noResult, false); err != nil {
				return err
			}
		}
	}
	return nil
}
