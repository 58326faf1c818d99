package page

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/flowcast/flowcast/internal/lab/experiment"
)

// tables crosses the factors' levels with the instances and two seeds.
func tables(instances int, factors []string, levels [][]string, y func(instance int, levels []int) float64) *experiment.Tables {
	t := experiment.Table{Block: "instance", Factors: factors, Levels: levels, Responses: []string{"cost"}, LargerIsBetter: []bool{false}}
	var fill func(instance int, at []int, names []string)
	fill = func(instance int, at []int, names []string) {
		if len(at) < len(levels) {
			for l, name := range levels[len(at)] {
				fill(instance, append(at, l), append(slices.Clone(names), name))
			}
			return
		}
		for seed := range uint64(2) {
			t.Rows = append(t.Rows, experiment.Row{
				Instance: fmt.Sprint("shop", instance), Seed: seed, Levels: names, Values: []float64{y(instance, at)},
				Run: fmt.Sprint(len(t.Rows)),
			})
		}
	}
	for i := range instances {
		fill(i, nil, nil)
	}
	return &experiment.Tables{Name: "Trial", Runs: t, Planned: len(t.Rows), Done: len(t.Rows)}
}

// sample has a second method that costs 10 % more, and a law that does nothing.
func sample() *experiment.Tables {
	r := rand.New(rand.NewPCG(1, 2))
	var noise []float64
	return tables(6, []string{"method", "law"}, [][]string{{"ours", "theirs"}, {"flat", "skewed"}}, func(i int, at []int) float64 {
		if at[1] == 0 {
			noise = append(noise, 0.01*r.NormFloat64())
		} else { // the second law repeats the first one's two runs
			noise = append(noise, noise[len(noise)-2])
		}
		return (1000+float64(i))*(1+0.1*float64(at[0])) + noise[len(noise)-1]
	})
}

// written returns the report's text, and how often each element and attribute occurs.
func written(t *testing.T, dir string, tables *experiment.Tables, o Options) (string, map[string]int) {
	t.Helper()
	if err := Write(dir, tables, o); err != nil {
		t.Fatal(err)
	}
	source, err := os.ReadFile(filepath.Join(dir, File))
	if err != nil {
		t.Fatal(err)
	}
	root, err := html.Parse(bytes.NewReader(source))
	if err != nil {
		t.Fatal(err)
	}
	var words []string
	count := map[string]int{}
	for n := range root.Descendants() {
		if n.Type == html.TextNode && n.Parent.Data != "style" {
			words = append(words, strings.Fields(n.Data)...)
		} else if n.Type == html.ElementNode {
			count[n.Data]++
		}
		for _, a := range n.Attr {
			count[a.Key+"="]++
		}
	}
	return strings.Join(words, " "), count
}

func inOrder(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		_, rest, found := strings.Cut(text, want)
		if !found {
			t.Fatalf("%q is missing from %.1500q", want, text)
		}
		text = rest
	}
}

func TestFindingsComeFirst(t *testing.T) {
	text, count := written(t, t.TempDir(), sample(), Options{})
	inOrder(t, text, "Results of 48 runs on 6 instances",
		"method matters. The mean is lowest (best) at “ours”, and highest at “theirs”, by 10.00",
		"No effect is shown for law", "Means", "Gaps",
		"Analysis of variance", "instance (blocks) 5", "method × law 1", "error 39", "type II",
		"Shapiro–Wilk", "Anderson–Darling", "Levene", "Durbin–Watson", "Friedman test", "ours: 1.00 theirs: 2.00", "ANOVA-type statistic",
		"Main effects", "Interactions", "Spread", "Residuals")
	if count["svg"] != 8 {
		t.Errorf("got %d plots, want 2 of main effects, 1 of an interaction, 2 of boxes and 3 of residuals", count["svg"])
	}
}

func TestRankTestsDecideWhereAnOutlierHidesTheEffect(t *testing.T) {
	s := sample()
	s.Runs.Rows[0].Values[0] = 1e5
	text, _ := written(t, t.TempDir(), s, Options{})
	inOrder(t, text, "method matters.", "the other way round", "ANOVA-type p", "Friedman p",
		"The residuals are not normal", "rank tests decide", "Design")
}

func TestIndicatorsAndFronts(t *testing.T) {
	s := sample()
	s.Runs.Responses, s.Runs.LargerIsBetter, s.Fronts = []string{"hypervolume"}, []bool{true}, sample().Runs
	s.Fronts.Rows[1].Run = s.Fronts.Rows[0].Run
	text, _ := written(t, t.TempDir(), s, Options{})
	inOrder(t, text, "highest (best) at “theirs”", "cost, from the fronts", "Front indicators",
		"method theirs 1103", "picked from one front")
}

func TestFailedAndMissingRunsAreStated(t *testing.T) {
	s := sample()
	s.Planned += 5
	s.Runs.Levels[0] = append(s.Runs.Levels[0], "broken")
	failure := experiment.Failure{Instance: "shop9", Seed: 4, Levels: []string{"broken", "flat"}, Error: "too many jobs"}
	s.Failed = []experiment.Failure{failure, failure}
	s.Runs.Rows[3].Values[0] = math.NaN()
	text, _ := written(t, t.TempDir(), s, Options{})
	inOrder(t, text, "2 of 53 runs failed", "3 of 53 runs missing", "lack of a value: 1 of 48 rows", "no values for method = broken",
		"too many jobs shop9, broken, flat, seed 4 2")
}

func TestUsersTextStaysText(t *testing.T) {
	const name = `</svg><b id="x">&lt;`
	s := tables(2, []string{name}, [][]string{{name, "../Größe\x00"}}, func(i int, at []int) float64 { return float64(i * at[0]) })
	s.Name, s.Runs.Responses[0] = name, "../"+name
	s.Failed = []experiment.Failure{{Instance: name, Error: name}}
	dir := t.TempDir()
	text, count := written(t, dir, s, Options{Figures: []string{"svg", "pdf"}})
	inOrder(t, text, name, `../Größe\x00`, "Main effects", name)
	if count["b"]+count["script"]+count["src="]+count["link"] > 0 || count["id="] != 1 {
		t.Errorf("got the elements and attributes %v", count)
	}
	files, _ := filepath.Glob(filepath.Join(dir, FigureDir, "*"))
	if len(files) != 2*count["svg"] || len(files) == 0 {
		t.Fatalf("got %v for %d plots", files, count["svg"])
	}
	for _, path := range files {
		content, _ := os.ReadFile(path)
		if filepath.Ext(path) == ".pdf" && bytes.HasPrefix(content, []byte("%PDF-")) {
			continue
		}
		if err := xml.Unmarshal(content, new(struct{})); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestRaggedTablesStillGiveAReport(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	broken := regexp.MustCompile(`NaN|Inf|%!`)
	for range 300 {
		k, values, scale := r.IntN(3), 1+r.IntN(4), math.Pow10(r.IntN(41)-20)
		s := tables(r.IntN(3), []string{"a", "b"}[:k], [][]string{{"1", "2", "3"}, {"1", "2"}}[:k], func(int, []int) float64 {
			return scale * []float64{math.NaN(), 0.1, 0, -3, 7}[r.IntN(values+1)]
		})
		s.Runs.Rows = slices.DeleteFunc(s.Runs.Rows, func(experiment.Row) bool { return r.IntN(3) == 0 })
		doc := newDocument(s)
		var out bytes.Buffer
		err := layout.Execute(&out, doc)
		for _, section := range doc.Sections {
			for _, p := range section.Parts {
				for _, f := range p.Figures {
					err = errors.Join(err, f.write(&out, "svg"))
				}
			}
		}
		if err != nil || broken.Match(out.Bytes()) {
			t.Fatalf("got %v and %q for %+v", err, broken.Find(out.Bytes()), s.Runs)
		}
	}
}

func TestAnUnknownFormatWritesNothing(t *testing.T) {
	dir := t.TempDir()
	err := Write(dir, sample(), Options{Figures: []string{"gif"}})
	if files, _ := os.ReadDir(dir); err == nil || len(files) > 0 {
		t.Errorf("got %v and the files %v", err, files)
	}
}

func BenchmarkWrite(b *testing.B) {
	r := rand.New(rand.NewPCG(5, 6))
	two, three := []string{"1", "2"}, []string{"1", "2", "3"}
	s := tables(90, []string{"a", "b", "c", "d", "e"}, [][]string{two, three, two, three, two},
		func(int, []int) float64 { return r.ExpFloat64() })
	s.Runs.Rows = slices.DeleteFunc(s.Runs.Rows, func(r experiment.Row) bool { return r.Seed > 0 })
	dir := b.TempDir()
	for b.Loop() {
		if err := Write(dir, s, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
