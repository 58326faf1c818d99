package sheet

import (
	"html"
	"strings"
	"testing"
)

const asksForCalculation = `<calcPr fullCalcOnLoad="1"/>`

func storedZero(formula string) string {
	return "<c><f>" + html.EscapeString(formula) + "</f><v>0</v></c>"
}

// judged tells how the last cell of a workbook with one row was read.
func judged(t *testing.T, book, cells string) string {
	t.Helper()
	sheets, err := FromXLSX(pack(t, book, "", "", oneRow(cells), 0))
	if err != nil {
		t.Fatal(err)
	}
	switch row := sheets[0].Rows[0]; {
	case IsBroken(row.Cell(row.Width() - 1)):
		return "refused"
	case len(sheets[0].Doubts()) > 0:
		return "warned"
	}
	return "kept"
}

func TestStoredZeroIsCheckedAgainstItsFormula(t *testing.T) {
	const inputs = `<c><v>3</v></c><c><v>5</v></c><c t="str"><v>text</v></c>`
	const computed = `<c><f>A1*2</f><v>6</v></c>`
	// Each outcome is for a workbook that asks for a calculation, one that also has another result, and one that does not ask.
	for want, formulas := range map[string][]string{
		"kept kept kept": {
			"0", "Z9", "A1-3", "MAX(0, A1-B1)", "IF(A1>=B1,7,0)", "IF(A1<B1,0,C1)", "A1=B1", "-A1+2*(B1-2)/2", "SUM(A1:B2)-8",
			"MIN(A1:B9,4)-$A$1", "One!A1-'One'!A1", "0.3-0.1-0.2", "SUM(X1:Z9)",
		},
		"refused refused warned": {"A1*2", "MAX(0,B1-A1)", "IF(A1<>B1,1E2,0)", "MIN(A1:B9)", `IF(A1>B1,0,"")`, "A1-B1-2", "8/2/2-8"},
		"refused warned kept": {
			"Rate", "ZZZ1", "C1", "VLOOKUP(A1,X1:Y9,2)", "Lost!A1", "[1]One!Z9", "A1:B1*0", "0^0", "1/0", "(0", "0)", "IF(C1>1,0,0)",
			"LOG10(1)",
			"SUM(A2:XFD1048576)", "SUM(B2:A1)", "", strings.Repeat("(", 100_000), "IF(0.1+0.2=0.3,0,1)",
		},
	} {
		for _, formula := range formulas {
			cell := storedZero(formula)
			got := judged(t, asksForCalculation, inputs+cell) + " " + judged(t, asksForCalculation, inputs+computed+cell) + " " +
				judged(t, "", inputs+cell)
			if got != want {
				t.Errorf("%.40s: got %s, want %s", formula, got, want)
			}
		}
	}
}

func TestFormulasThatRestOnOthers(t *testing.T) {
	const three, copied = `<c><v>3</v></c>`, `<c><f t="shared" si="0"/><v>0</v></c>`
	first := func(formula string) string { return `<c><f t="shared" si="0">` + formula + `</f><v>0</v></c>` }
	for cells, want := range map[string]string{
		oneRow(three + storedZero("A1-3") + storedZero("B1*2")):                "3|0|0",
		oneRow(three + storedZero("A1*2") + storedZero("B1*2")):                "3|=A1*2 (no result)|=B1*2 (no result)",
		oneRow(three + `<c t="str"><f>IF(A1>9,"big","")</f><v/></c>`):          "3",
		oneRow(three + first("A1-3") + copied):                                 "3|0|=… (no result)",
		oneRow(three + first("$A1-3") + copied):                                "3|0|0",
		oneRow(three + first("A1-3") + "</row><row><c><v>4</v></c>" + copied):  "3|0 / 4|=… (no result)",
		oneRow(three + first("A$1-3") + "</row><row><c><v>4</v></c>" + copied): "3|0 / 4|0",
	} {
		if got := grid(t, pack(t, asksForCalculation, "", "", cells, 0)); got != want {
			t.Errorf("%s: got %s, want %s", cells, got, want)
		}
	}
}
