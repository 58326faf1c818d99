// Package internal_test holds the rules for the layout of all Go source in the repository.
package internal_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"
)

const module = "github.com/flowcast/flowcast"

// floors runs from the bottom up. A package imports only from its own floor and those below, and its tests from any.
// A folder stands for all below it too, but "." for the root package alone. See docs/architecture.md.
var floors = []floor{
	{"words", []string{"shop", "objective", "dist", "internal/maths", "internal/problem"}},
	{"engine", []string{"internal/engine"}},
	{"face", []string{".", "internal/saved"}},
	{"files", []string{"shopfile", "report", "history", "examples", "internal/files"}},
	{"studies", []string{"internal/lab"}},
	{"doors", []string{"cmd", "internal/app"}},
	{"test support", []string{"internal/shoptest"}},
}

type floor struct {
	name    string
	folders []string
}

// floorOf returns the index in floors of the package in a folder, or −1.
func floorOf(folder string) int {
	holds := func(top string) bool { return strings.HasPrefix(folder+"/", top+"/") }
	return slices.IndexFunc(floors, func(f floor) bool { return slices.ContainsFunc(f.folders, holds) })
}

func TestImportsPointDown(t *testing.T) {
	for _, file := range sources(t) {
		if strings.HasSuffix(file.name, "_test.go") {
			continue
		}
		own := floorOf(path.Dir(file.name))
		if own < 0 {
			t.Errorf("%s is on no floor; move it, or add its folder to floors", file.name)
			continue
		}
		for _, spec := range file.header.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
			rest, ours := strings.CutPrefix(imported+"/", module+"/")
			folder := path.Clean(rest)
			if other := floorOf(folder); ours && other > own {
				t.Errorf("%s (%s) imports %s (%s), which is on a higher floor", file.name, floors[own].name, imported, floors[other].name)
			}
		}
	}
}

func TestLinesFitAReview(t *testing.T) {
	const mostColumns, tab = 140, "    "
	for _, file := range sources(t) {
		if ast.IsGenerated(file.header) {
			continue
		}
		for i, line := range strings.Split(file.text, "\n") {
			line = strings.ReplaceAll(strings.TrimSuffix(line, "\r"), "\t", tab)
			if columns := utf8.RuneCountInString(line); columns > mostColumns {
				t.Errorf("%s:%d has %d columns; keep it to %d", file.name, i+1, columns, mostColumns)
			}
		}
	}
}

// source is a Go file, named by its path from the root.
type source struct {
	name string
	text string
	// header is the file as far as its imports.
	header *ast.File
}

// sources returns the Go files of every platform and build tag. The test cache sees the files that it reads, as it would not with go list.
func sources(t *testing.T) (files []source) {
	t.Helper()
	root := os.DirFS("..")
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name()[0] == '.' || entry.Name() == "testdata"):
			return fs.SkipDir
		case entry.IsDir() || path.Ext(name) != ".go":
			return nil
		}
		text, err := fs.ReadFile(root, name)
		if err != nil {
			return err
		}
		header, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly|parser.ParseComments)
		files = append(files, source{name, string(text), header})
		return err
	})
	if err != nil || len(files) == 0 {
		t.Fatalf("found %d Go files: %v", len(files), err)
	}
	return files
}
