package analysis

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"
)

// expected holds R's figures by name; testdata/expected.R has the command.
type expected map[string][]float64

func readFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func numbers(t *testing.T, texts []string) (xs []float64) {
	t.Helper()
	for _, text := range texts {
		x, err := strconv.ParseFloat(text, 64)
		if err != nil {
			t.Fatal(err)
		}
		xs = append(xs, x)
	}
	return xs
}

func readExpected(t *testing.T) expected {
	e := expected{}
	for line := range strings.Lines(readFile(t, "expected.txt")) {
		key, values, _ := strings.Cut(line, "\t")
		e[key] = numbers(t, strings.Fields(values))
	}
	return e
}

func readData(t *testing.T, name string) Data {
	records, err := csv.NewReader(strings.NewReader(readFile(t, name+".csv"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var d Data
	for c, heading := range records[0] {
		var column []string
		for _, r := range records[1:] {
			column = append(column, r[c])
		}
		switch f := NewFactor(heading, column); heading {
		case "y":
			d.Y = numbers(t, column)
		case "block":
			d.Blocks = f
		case "seed":
			d.Seeds = f
		default:
			d.Factors = append(d.Factors, f)
		}
	}
	return d
}

// match uses the figures up, so that any that were never compared can be found.
func (e expected) match(t *testing.T, key string, got ...float64) {
	t.Helper()
	key = strings.ReplaceAll(key, " × ", ":")
	want := e[key]
	delete(e, key)
	if len(want) != len(got) {
		t.Fatalf("%s: got %v, R has %v", key, got, want)
	}
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= 1e-7*math.Abs(want[i])) {
			t.Errorf("%s: got %v, R has %v", key, got, want)
			return
		}
	}
}

func (e expected) test(t *testing.T, key string, got Test, first ...float64) {
	t.Helper()
	if got.Cannot == "" {
		e.match(t, key, append(first, got.Statistic, got.DF, got.DF2, got.P)...)
	}
}

func TestEveryFigureMatchesR(t *testing.T) {
	e := readExpected(t)
	for _, name := range []string{"balanced", "tied", "unbalanced", "empty", "single"} {
		t.Run(name, func(t *testing.T) { e.study(t, name) })
	}
	for key, xs := range e {
		if name, ok := strings.CutPrefix(key, "sample "); ok {
			e.test(t, name+" shapiro", shapiroWilk(xs))
			e.test(t, name+" anderson", andersonDarling(xs))
			delete(e, key)
		}
	}
	outlier, roots := []float64{1e6}, []float64{}
	for i := 1.0; i <= 5000; i++ {
		outlier, roots = append(outlier, i), append(roots, math.Sqrt(i))
	}
	e.match(t, "outlier", andersonDarling(outlier[:3000]).Statistic)
	e.test(t, "roots", shapiroWilk(roots))
	for key := range e {
		t.Errorf("R has %s, and no figure was given for it", key)
	}
}

func (e expected) study(t *testing.T, name string) {
	d := readData(t, name)
	table := ANOVA(d)
	e.match(t, name+" fit", table.ErrorSS, table.R2, table.AdjustedR2)
	if table.Blocks != nil {
		e.test(t, name+" anova block", table.Blocks.Test, table.Blocks.SS)
	}
	for i, rank := range ATS(d, table.Terms).Terms {
		term := table.Terms[i]
		e.test(t, name+" anova "+term.Name, term.Test, term.SS)
		e.test(t, name+" ats "+term.Name, rank)
	}
	checks := table.Checks()
	e.test(t, name+" shapiro", checks.ShapiroWilk)
	e.test(t, name+" anderson", checks.AndersonDarling)
	e.test(t, name+" durbin", checks.DurbinWatson)
	for _, test := range checks.Levene {
		e.test(t, name+" "+test.Name, test)
	}
	for f, factor := range d.Factors {
		last := len(factor.Levels) - 1
		m, g := Means(d, f)[last], Gaps(d, f)[last-1]
		e.test(t, name+" friedman "+factor.Name, Friedman(d, f).Test)
		e.match(t, name+" mean "+factor.Name, m.Value, m.Low, m.High)
		e.match(t, name+" gap "+factor.Name, g.Difference.Value, g.Difference.Low, g.Difference.High,
			g.PerCent.Value, g.PerCent.Low, g.PerCent.High)
	}
}
