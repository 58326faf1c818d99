package experiment_test

import (
	"strings"
	"testing"
)

func TestResultsAreSafeForSpreadsheets(t *testing.T) {
	s := newStudy(t, "instances:\n  - {file: shop.csv, name: =Tür}\n")
	s.write("shop.csv", "job,Cut\nA,1\nB,2\n")
	for range 2 { // the second run resumes
		tables, results := s.finish(), s.read("record/results.csv")
		if !strings.HasPrefix(results, "\ufeffinstance,") || !strings.Contains(results, "\n'=Tür,1,3,") {
			t.Errorf("got %q", results)
		}
		if name := tables.Runs.Rows[0].Instance; name != "=Tür" {
			t.Errorf("the record has the name %q", name)
		}
	}
}
