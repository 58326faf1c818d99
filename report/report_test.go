package report_test

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/history"
	"github.com/flowcast/flowcast/report"
)

func TestSaveWritesWhatWriteDoes(t *testing.T) {
	result, folder := plan(), t.TempDir()
	for _, extension := range report.Extensions() {
		path := filepath.Join(folder, "plan"+strings.ToUpper(extension))
		var want strings.Builder
		err := errors.Join(report.Save(path, result, report.Options{}),
			report.Write(&want, result, report.Format(extension[1:]), report.Options{}))
		if got, _ := os.ReadFile(path); err != nil || len(got) == 0 || string(got) != want.String() {
			t.Errorf("%s: %v, or the file differs", extension, err)
		}
	}
	data, _ := os.ReadFile(filepath.Join(folder, "plan.JSON"))
	var saved flowcast.Result
	if err := json.Unmarshal(data, &saved); err != nil || saved.Best().Sequence[0] != "Rail" {
		t.Errorf("the saved result reads as %+v, %v", saved, err)
	}
}

func TestHintsAreInTheCallersWords(t *testing.T) {
	own := func(setting, value string) string { return "[" + setting + "|" + value + "]" }
	for want, o := range map[string]report.Options{
		"Laws.Times (lognormal:cv=0.25)":    {},
		"[laws.times|lognormal:cv=0.25]":    {Spell: own},
		"as Laws.Times (lognormal:cv=0.25)": {Spell: func(string, string) string { return "" }},
	} {
		for _, format := range []report.Format{report.Text, report.HTML} {
			var b strings.Builder
			if err := report.Write(&b, plan(), format, o); err != nil {
				t.Fatal(err)
			}
			if got := strings.Join(strings.Fields(b.String()), " "); !strings.Contains(got, want) || strings.Contains(got, "--times") {
				t.Errorf("the %s lacks %q, or names a flag", format, want)
			}
		}
	}
}

func TestBadInputIsRefusedAndLeavesTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plan.html")
	if err := os.WriteFile(path, []byte("earlier"), 0o600); err != nil {
		t.Fatal(err)
	}
	damaged := plan()
	damaged.Chosen = 7
	noNumber := plan()
	noNumber.LowerBound = math.NaN()
	var b strings.Builder
	for name, err := range map[string]error{
		"no result":    report.Write(&b, nil, report.JSON, report.Options{}),
		"empty result": report.Write(&b, &flowcast.Result{}, report.Text, report.Options{}),
		"damaged":      report.Save(path, damaged, report.Options{}),
		"format":       report.Write(&b, plan(), "pdf", report.Options{}),
		"extension":    report.Save(path+".text", plan(), report.Options{}),
		"no number":    report.Write(&b, noNumber, report.JSON, report.Options{}),
		"no writer":    report.Write(nil, plan(), report.Text, report.Options{}),
		"fit's writer": report.WriteFit(nil, &history.Fit{}, report.Text, report.Options{}),
		"no fit":       report.WriteFit(&b, nil, report.Text, report.Options{}),
		"fit's format": report.WriteFit(&b, &history.Fit{}, report.HTML, report.Options{}),
	} {
		if !errors.Is(err, flowcast.ErrInput) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if kept, _ := os.ReadFile(path); string(kept) != "earlier" || b.Len() > 0 {
		t.Errorf("the file holds %.20q, and %d bytes were written", kept, b.Len())
	}
}
