package examples_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/shopfile"
)

func TestEveryExampleLoadsWithoutWarnings(t *testing.T) {
	readme, err := os.ReadFile("README.md")
	if err != nil {
		t.Fatal(err)
	}
	tables, _ := filepath.Glob("*.csv")
	shops, _ := filepath.Glob("*.json")
	if len(tables) == 0 || len(shops) == 0 {
		t.Fatalf("found only %v and %v", tables, shops)
	}
	for _, path := range append(tables, shops...) {
		if path == "history.csv" { // past times, which the tests of the fit command read
			continue
		}
		if src, err := shopfile.Load(path, shopfile.Options{}); err != nil {
			t.Error(err)
		} else if len(src.Warnings) > 0 {
			t.Errorf("%s: got the warnings %q", path, src.Warnings)
		}
		if !strings.Contains(string(readme), "`"+path+"`") {
			t.Errorf("README.md does not list %s", path)
		}
	}
}
