package sheet

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestCSVGuardsFormulasAndMarksUTF8(t *testing.T) {
	for cell, want := range map[string]string{
		"Gate": "Gate", "a-b": "a-b", "'t Hooft": "'t Hooft", "-5": "-5", "-0.25": "-0.25", "-1e-05": "-1e-05",
		"=1+1": "'=1+1", "+49": "'+49", "-2+3": "'-2+3", "-007": "'-007", "@A1": "'@A1", "'=1": "''=1", "'-5": "''-5",
		"a;=1": "a;'=1", "a\t=1": "a\t'=1", "a\n=1": "\"a\n'=1\"", `"=1`: `"'""=1"`,
		"Tür": "\ufeffTür", "＝1": "\ufeff'＝1",
	} {
		if got, err := ToCSV([][]string{{cell}}); err != nil || string(got) != want+"\n" {
			t.Errorf("%q: got %q, %v, want %q", cell, got, err, want)
		}
	}
}

func TestCSVReadsBackEveryCell(t *testing.T) {
	r, letters := rand.New(rand.NewPCG(1, 2)), []rune("''=+-@＝;,\" \t\n5a")
	for range 20_000 {
		text := make([]rune, 1+r.IntN(6))
		for i := range text {
			text[i] = letters[r.IntN(len(letters))]
		}
		cell := trim(string(text))
		data, err := ToCSV([][]string{{"job", "note", "time"}, {"A", cell, "1"}})
		if err != nil {
			t.Fatal(err)
		}
		// Two rows are too few to tell the separator from those in the cell.
		back, err := FromCSV("sep=,\n" + strings.TrimPrefix(string(data), ByteOrderMark))
		if err != nil || back.Rows[1].Cell(1) != cell {
			t.Fatalf("%q was written as %q, and came back as %+v, %v", cell, data, back, err)
		}
	}
}

func TestApostrophesThatTellTwoTextsApartStay(t *testing.T) {
	for text, want := range map[string]string{
		"=x,'=x,'+y": "=x '=x '+y", "=z,'=x,'+y": "=z =x +y", "'=x,''=x": "=x '=x", "-,'-,'=x": "- - =x", "-5,'-5": "-5 -5",
	} {
		if s, err := FromCSV(text); err != nil || strings.Join(s.Rows[0].Cells, " ") != want {
			t.Errorf("%s: got %+v, %v, want %s", text, s, err, want)
		}
	}
}
