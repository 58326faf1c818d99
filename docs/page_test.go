// Package docs_test checks the README and the docs against the program. contributing.md has its rules.
package docs_test

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"
)

// repo is the repository. All paths in these tests start from its root.
var repo = os.DirFS("..")

// A page is a Markdown file.
type page struct {
	path   string
	prose  string // the text outside the code blocks
	blocks []block
}

// A block is a fenced code block, with the mark from the comment on the line before it.
type block struct {
	line     int
	language string
	text     string
	mark     string // "file", "not run", "status" or none
	value    string // the mark's file name, reason or exit status
}

var markPattern = regexp.MustCompile(`^<!-- (file|not run|status): (.+) -->$`)

// readPages returns the README and every page under docs and examples.
func readPages(t *testing.T) []page {
	t.Helper()
	pages := []page{readPage(t, "README.md")}
	for _, name := range filesUnder(t, "docs", "examples") {
		if path.Ext(name) == ".md" {
			pages = append(pages, readPage(t, name))
		}
	}
	return pages
}

func readPage(t *testing.T, name string) page {
	t.Helper()
	p := page{path: name}
	var open *block
	lines := strings.Split(readFile(t, name), "\n")
	for i, line := range lines {
		language, fence := strings.CutPrefix(strings.TrimSpace(line), "```")
		switch {
		case fence && open == nil:
			open = &block{line: i + 1, language: language}
			if mark := markPattern.FindStringSubmatch(lines[max(i-1, 0)]); mark != nil {
				open.mark, open.value = mark[1], mark[2]
			}
		case fence:
			p.blocks = append(p.blocks, *open)
			open = nil
		case open != nil:
			open.text += line + "\n"
		default:
			p.prose += line + "\n"
		}
	}
	if open != nil {
		t.Fatalf("%s:%d: the code block has no end", name, open.line)
	}
	return p
}

// code returns the page's inline code spans.
func (p page) code() []string {
	return captures("`([^`]+)`", p.prose)
}

func readFile(t *testing.T, name string) string {
	t.Helper()
	data, err := fs.ReadFile(repo, name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func exists(name string) bool {
	_, err := fs.Stat(repo, path.Clean(name))
	return err == nil
}

func filesUnder(t *testing.T, folders ...string) []string {
	t.Helper()
	var names []string
	for _, folder := range folders {
		err := fs.WalkDir(repo, folder, func(name string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case entry.Name() == ".git" && entry.IsDir(), entry.Name() == "node_modules":
				return fs.SkipDir
			case !entry.IsDir():
				names = append(names, name)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return names
}

// captures returns the first group of each match of the pattern.
func captures(pattern, text string) []string {
	var found []string
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}
