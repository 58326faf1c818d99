package shopfile_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/shop"
)

// sketchRoutes shows each step of a flexible job shop as its machines and their times.
func sketchRoutes(s *shop.Shop) string {
	var words []string
	for _, job := range s.Jobs {
		for _, step := range job.Route {
			var times []string
			for _, on := range step.Machines {
				times = append(times, fmt.Sprint(s.MachineName(s.StageNamed(step.Stage), on.Machine-1), ":", on.Mean))
			}
			words = append(words, strings.Join(times, "/"))
		}
		words = append(words, "|")
	}
	return fmt.Sprint(strings.Join(words, " "), " ×", s.Stages[0].Machines)
}

func TestFlexibleLayoutsTakeNoOtherFile(t *testing.T) {
	for _, c := range []struct{ text, format, warning string }{
		{"2 2\n1 1 2 8\n1 1 2 9\n", "vrf", "or give --format fjs"},
		{"3\n2\n1 1 1\n" + jobRows, "tardiness", "or give --format flexible"},
		{"3\n2\n2 3 2\n5 0\n6 9\n7 4\n", "tardiness", "a flexible job shop that was cut short"},
		{"2\t2\n1\t2\n3\t4\n5\t6\n7\t8\n", "csv", "--format csv or --format flexible"},
		{"2\t3\t2\n1\t1\t2\n1\t1\t3\n", "csv", ""},
		{"\t1\t2\t3\n1\t1\t2\t5\n", "csv", ""},
	} {
		src, err := decode(c.text)
		if err != nil || src.Format != c.format || !strings.Contains(strings.Join(warningsOf(src), "\n"), c.warning) {
			t.Errorf("%q: got %+v, %v", c.text, src, err)
		}
	}
	if _, err := decode("2 4\n1 1 2 8\n1 1 3 9\n"); err == nil || !strings.Contains(withFlags(err), " or --format fjs") {
		t.Errorf("a row for each job that is also an fjs row: got %v", err)
	}
}

// asFJS writes a flexible job shop with its machines counted from first.
func asFJS(s *shop.Shop, first int) string {
	words := []any{len(s.Jobs), s.Stages[0].Machines}
	for _, job := range s.Jobs {
		words = append(words, "\n", len(job.Route))
		for _, step := range job.Route {
			words = append(words, len(step.Machines))
			for _, on := range step.Machines {
				words = append(words, on.Machine-1+first, on.Mean)
			}
		}
	}
	return fmt.Sprintln(words...)
}

// The figures come from a separate program: the jobs, machines and operations, and Σ row·column·time over the rows of times.
func TestCorpusFlexible(t *testing.T) {
	for file, want := range map[string][4]int{
		"mk1.txt":  {10, 6, 55, 44684},
		"mk2.txt":  {10, 6, 58, 98423},
		"mk4.txt":  {15, 8, 90, 165178},
		"mk5.txt":  {15, 4, 106, 171969},
		"mk6.txt":  {10, 10, 150, 937398},
		"mk7.txt":  {20, 5, 100, 437882},
		"mk9.txt":  {20, 10, 240, 4426776},
		"mk10.txt": {20, 11, 240, 5187986},
	} {
		path := filepath.Join(corpus(t), "flexible", file)
		src := load(t, path, "")
		got := [4]int{len(src.Shop.Jobs), src.Shop.Stages[0].Machines}
		for _, job := range src.Shop.Jobs {
			for _, step := range job.Route {
				got[2]++
				for _, on := range step.Machines {
					got[3] += got[2] * on.Machine * int(on.Mean)
				}
			}
		}
		if got != want || src.Format != "flexible" || src.Warnings != nil {
			t.Errorf("%s: got %s %v and the warnings %q, want %v", file, src.Format, got, src.Warnings, want)
		}
		for first := range 2 {
			if again, err := decode(asFJS(src.Shop, first)); err != nil || !reflect.DeepEqual(again.Shop, src.Shop) {
				t.Errorf("%s as fjs from %d: got another shop, or %v", file, first, err)
			}
		}
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		checkCuts(t, string(data[:min(len(data), 600)]), "flexible")
	}
}
