package problem_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// flagInText finds --name or --%s where a word begins, and so not in HTML's <!-- or CSS's var(--name).
var flagInText = regexp.MustCompile(`(^|[\s"'=])--([a-z][a-z-]*($|[^a-z:-]|: [a-z]+ )|%[sv])`)

// doors may write flags. So may any main package, as it has flags of its own.
var doors = []string{"cmd", "internal/app", "internal/shoptest"}

// sourcesBelowTheDoors gives the text of each Go file by its path, tests aside.
func sourcesBelowTheDoors(t *testing.T) map[string]string {
	t.Helper()
	root, sources := os.DirFS("../.."), map[string]string{}
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name()[0] == '.' || entry.Name() == "testdata" || slices.Contains(doors, name)):
			return fs.SkipDir
		case entry.IsDir() || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		text, err := fs.ReadFile(root, name)
		sources[name] = string(text)
		return err
	})
	if err != nil || len(sources) == 0 {
		t.Fatalf("%d files were read: %v", len(sources), err)
	}
	return sources
}

func TestNoMessageBelowTheDoorsNamesAFlag(t *testing.T) {
	for name, source := range sourcesBelowTheDoors(t) {
		for _, literal := range flagsIn(t, source) {
			t.Errorf("%s: %.100q names a flag; pass a problem.Setting", name, literal)
		}
	}
}

func TestFlagsAreFound(t *testing.T) {
	const source = "package p // --not-this\nvar _ = []string{`give --unit`, \"--sheet 2\", `give --unit: " +
		"it is needed`, `var(--ink)`, `--`}"
	if got := flagsIn(t, source); len(got) != 3 {
		t.Errorf("got %q", got)
	}
}

// flagsIn returns the string literals of a Go file that name a flag.
func flagsIn(t *testing.T, source string) (literals []string) {
	t.Helper()
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	for node := range ast.Preorder(file) {
		if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING && file.Name.Name != "main" {
			if text, _ := strconv.Unquote(literal.Value); flagInText.MatchString(text) {
				literals = append(literals, text)
			}
		}
	}
	return literals
}
