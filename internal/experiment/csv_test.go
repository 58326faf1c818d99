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
		if !strings.HasPrefix(results, "\ufeffinstance,") || !strings.Contains(results, "\n'=Tür,1,3,") || tables.Runs.Rows[0].Instance != "=Tür" {
			t.Errorf("got %q and %+v", results, tables.Runs.Rows)
		}
	}
}
