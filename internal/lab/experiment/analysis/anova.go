package analysis

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	fewestErrorDF = 4 // with fewer an F test finds next to nothing, so interactions are pooled
	mostTerms     = 130
	mostColumns   = 700
	// roundingShare is the share of the total sum of squares that rounding can leave behind.
	roundingShare = 1e-18
)

// Term is a line of the analysis of variance.
type Term struct {
	Test
	Factors []int   // indexes in Data.Factors; none for the blocks
	SS      float64 // type II: what the term adds to all those that do not contain it
	Lost    int     // degrees of freedom that empty cells took
}

// Table is an analysis of variance.
type Table struct {
	Blocks           *Term // nil without blocks
	Terms            []Term
	ErrorSS, TotalSS float64
	ErrorDF          int
	R2               float64 // 0 where the response is constant
	AdjustedR2       float64 // 0 there too, and where ErrorDF is 0
	Order            int     // interactions of more factors than this are pooled into the error
	Pooled           string  // why, if there are any

	Fitted, Residuals []float64

	data  Data
	model *model
}

// ANOVA fits the blocks, the factors and their interactions to at least one
// observation. Blocks do not interact, so the error also holds the way in which
// an effect differs between instances.
func ANOVA(d Data) *Table {
	t := &Table{data: d, TotalSS: sumOfSquares(d.Y)}
	all := t.fit()
	t.Residuals = t.model.residuals(d.Y)
	t.ErrorDF, t.ErrorSS = t.model.errorDF(), floats.Dot(t.Residuals, t.Residuals)
	if t.ErrorDF == 0 || t.ErrorSS <= roundingShare*t.TotalSS {
		t.ErrorSS = 0
		clear(t.Residuals)
	}
	t.Fitted = floats.SubTo(make([]float64, len(d.Y)), d.Y, t.Residuals)
	if t.TotalSS > 0 {
		t.R2 = max(0, 1-t.ErrorSS/t.TotalSS)
		if t.ErrorDF > 0 {
			t.AdjustedR2 = 1 - (1-t.R2)*float64(len(d.Y)-1)/float64(t.ErrorDF)
		}
	}
	products := t.model.products(t.model.centred(d.Y))
	for i := range all {
		t.Terms = append(t.Terms, t.term(all, i, products))
	}
	if len(d.Blocks.Levels) > 1 {
		t.Blocks = t.blocks(all)
	}
	return t
}

// fit chooses the highest order of interaction that can be afforded.
func (t *Table) fit() [][]int {
	d, k := t.data, len(t.data.Factors)
	for t.Order = min(k, 1); t.Order < k; t.Order++ {
		next, columns := terms(k, t.Order+1), 0
		for _, term := range next {
			columns += width(d, term)
		}
		if len(next) > mostTerms || columns > mostColumns {
			t.Pooled = "there are too many of them to fit"
			break
		}
	}
	for {
		all := terms(k, t.Order)
		t.model = newModel(d, all)
		if t.Order <= 1 || t.model.errorDF() >= fewestErrorDF {
			return all
		}
		t.Order--
		t.Pooled = "too few observations would be left to estimate the error"
	}
}

func (t *Table) term(all [][]int, i int, products []float64) Term {
	var columns []int
	for j, other := range all {
		if !contains(other, all[i]) {
			columns = append(columns, t.model.columns[j]...)
		}
	}
	own := t.model.columns[i]
	b := t.model.basisOf(append(columns, own...))
	ss, df := 0.0, 0
	for j, z := range b.forward(products) {
		if slices.Contains(own, b.kept[j]) {
			ss, df = ss+z*z, df+1
		}
	}
	term := t.testTerm(t.data.name(all[i]), ss, df)
	term.Factors, term.Lost = slices.Clone(all[i]), len(own)-df
	return term
}

// blocks compares the fit with one that has no blocks.
func (t *Table) blocks(all [][]int) *Term {
	d := t.data
	d.Blocks = oneBlock(len(d.Y))
	without := newModel(d, all)
	r := without.residuals(d.Y)
	term := t.testTerm(t.data.Blocks.Name, floats.Dot(r, r)-t.ErrorSS, without.errorDF()-t.ErrorDF)
	return &term
}

// testTerm makes the F test of a sum of squares against the error.
func (t *Table) testTerm(name string, ss float64, df int) Term {
	if df == 0 || ss <= roundingShare*t.TotalSS {
		ss = 0
	}
	term := Term{Test: Test{Name: name, DF: float64(df), Cannot: t.noError()}, SS: ss}
	if df == 0 {
		term.Cannot = "the combinations that were run do not tell it from other terms"
	} else if term.Cannot == "" {
		term.Test = fTest(name, ss/float64(df)/(t.ErrorSS/float64(t.ErrorDF)), float64(df), float64(t.ErrorDF))
	}
	return term
}

// noError says why the residuals tell nothing, if they do not.
func (t *Table) noError() string {
	switch {
	case t.ErrorDF == 0:
		return "no observations are left to estimate the error; add seeds or instances"
	case t.TotalSS == 0:
		return "all values are equal"
	case t.ErrorSS == 0:
		return "the model fits exactly, so there is no error to compare with"
	}
	return ""
}
