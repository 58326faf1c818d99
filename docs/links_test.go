package docs_test

import (
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// links returns the targets of the page's relative links, as paths from the root with any anchor.
func (p page) links() []string {
	var targets []string
	for _, link := range captures(`\]\(([^)]+)\)`, p.prose) {
		switch {
		case strings.Contains(link, "://"):
		case strings.HasPrefix(link, "#"):
			targets = append(targets, p.path+link)
		default:
			targets = append(targets, path.Join(path.Dir(p.path), link))
		}
	}
	return targets
}

var notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)

// anchors returns the anchors that GitHub makes of the page's headings.
func (p page) anchors() []string {
	var anchors []string
	for _, heading := range captures(`(?m)^#+ (.+)$`, p.prose) {
		anchors = append(anchors, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(heading), ""), " ", "-"))
	}
	return anchors
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, p := range readPages(t) {
		for _, link := range p.links() {
			file, anchor, anchored := strings.Cut(link, "#")
			if !exists(file) || anchored && !slices.Contains(readPage(t, file).anchors(), anchor) {
				t.Errorf("%s: the link to %s is dead", p.path, link)
			}
		}
	}
}

func TestIndexListsEveryPage(t *testing.T) {
	index := readPage(t, "docs/README.md")
	for _, p := range readPages(t) {
		if p.path != "README.md" && p.path != index.path && !slices.Contains(index.links(), p.path) {
			t.Errorf("%s has no link to %s", index.path, p.path)
		}
	}
}

func TestNamedFoldersExist(t *testing.T) {
	for _, p := range readPages(t) {
		for _, name := range captures("[`\\s](?:\\./)?((?:internal|cmd|examples|\\.ci)/[\\w./-]*\\w)", readFile(t, p.path)) {
			if !exists(name) {
				t.Errorf("%s names %s, which does not exist", p.path, name)
			}
		}
	}
}

// Messages and comments send their readers to pages.
func TestPagesNamedInCodeExist(t *testing.T) {
	for _, file := range filesUnder(t, ".") {
		if !slices.Contains([]string{".go", ".js", ".yaml", ".txtar"}, path.Ext(file)) && path.Dir(file) != ".ci" {
			continue
		}
		for _, name := range captures(`(docs/[\w/-]+\.md)`, readFile(t, file)) {
			if !exists(name) {
				t.Errorf("%s names %s, which does not exist", file, name)
			}
		}
	}
}

// A go test whose -run or -bench matches nothing passes, and so would hide a renamed test.
func TestNamedTestsExist(t *testing.T) {
	for _, p := range readPages(t) {
		for _, command := range captures("(go test [^`\n]+)", readFile(t, p.path)) {
			for _, folder := range captures(` \./([\w/]+)`, command) {
				var tests []string
				for _, file := range filesUnder(t, path.Clean(folder)) {
					if strings.HasSuffix(file, "_test.go") {
						tests = append(tests, captures(`func ((?:Test|Benchmark)\w+)`, readFile(t, file))...)
					}
				}
				for _, name := range captures(` -(?:run|bench) (\w+)`, command) {
					if !strings.Contains(strings.Join(tests, " "), name) {
						t.Errorf("%s: no test matches %q", p.path, command)
					}
				}
			}
		}
	}
}
