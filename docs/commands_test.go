package docs_test

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/shoptest/long"
)

// TestCommandsRun follows each page from top to bottom in a folder of its own. A quick run takes the first page of the guide
// as it is written, and the README and the rest of the guide with short searches, whose output is not that of the page.
func TestCommandsRun(t *testing.T) {
	for _, p := range readPages(t) {
		t.Run(p.path, func(t *testing.T) {
			if p.path != "README.md" && !strings.HasPrefix(p.path, "docs/guide/") {
				long.Test(t)
			}
			t.Parallel()
			follow(t, p, long.Or(false, p.path != "docs/guide/1-first-plan.md"))
		})
	}
}

func follow(t *testing.T, p page, hurry bool) {
	dir := scratchFolder(t)
	sh := newShell(t, dir, hurry)
	var output string
	ran := false
	for _, b := range p.blocks {
		switch {
		case b.mark == "not run":
			ran = false
		case b.mark == "file":
			provideFile(t, p, b, dir)
		case b.language == "sh":
			output, ran = runBlock(t, p, b, sh), true
		case b.language == "text" && ran && !hurry:
			checkOutput(t, p, b, output)
		}
	}
}

// scratchFolder returns a new folder with a copy of the examples.
func scratchFolder(t *testing.T) string {
	dir := t.TempDir()
	examples, err := fs.Sub(repo, "examples")
	if err != nil {
		t.Fatal(err)
	}
	if err := os.CopyFS(filepath.Join(dir, "examples"), examples); err != nil {
		t.Fatal(err)
	}
	return dir
}

// provideFile saves the block under its name. If the repository has that file, the block must be an excerpt of it.
func provideFile(t *testing.T, p page, b block, dir string) {
	if exists(b.value) {
		if line, found := missingLine(b.text, readFile(t, b.value)); found {
			t.Errorf("%s:%d: %s lacks the line %q", p.path, b.line, b.value, line)
		}
	} else if err := os.WriteFile(filepath.Join(dir, b.value), []byte(b.text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func runBlock(t *testing.T, p page, b block, sh *shell) string {
	want := "0"
	if b.mark == "status" {
		want = b.value
	}
	output, status, err := sh.run(b.text)
	switch {
	case errors.Is(err, errNoTool):
		t.Skipf("%s:%d: %v", p.path, b.line, err)
	case err != nil:
		t.Fatalf("%s:%d: %v\n%s", p.path, b.line, err, output)
	case strconv.Itoa(status) != want:
		t.Fatalf("%s:%d: got the exit status %d, want %s:\n%s", p.path, b.line, status, want, output)
	}
	return output
}

// checkOutput does nothing but on amd64, whose figures the pages show: a seed repeats its output only on one platform.
func checkOutput(t *testing.T, p page, b block, output string) {
	if line, found := missingLine(b.text, output); found && runtime.GOARCH == "amd64" {
		t.Errorf("%s:%d: the output lacks the line %q, or has it earlier:\n%s", p.path, b.line, line, output)
	}
}

// missingLine returns the first line of the excerpt that does not follow in the whole text. Spacing makes no difference.
func missingLine(excerpt, whole string) (line string, found bool) {
	rest := squeezedLines(whole)
	for _, line := range squeezedLines(excerpt) {
		at := slices.Index(rest, line)
		if at < 0 {
			return line, true
		}
		rest = rest[at+1:]
	}
	return "", false
}

func squeezedLines(text string) []string {
	var lines []string
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 0 {
			lines = append(lines, strings.Join(words, " "))
		}
	}
	return lines
}

// TestGoCodeRuns joins the Go blocks of the page for programmers into one program: the imports, and then the body of a function.
func TestGoCodeRuns(t *testing.T) {
	p := readPage(t, "docs/go.md")
	var code []string
	for _, b := range p.blocks {
		if b.language == "go" {
			code = append(code, "//line go.md:"+strconv.Itoa(b.line+1)+"\n"+b.text)
		}
	}
	source := "package main\n" + code[0] + "func main() {\n" + strings.Join(code[1:], "") + "}\n"
	dir := scratchFolder(t)
	if err := os.WriteFile(filepath.Join(dir, "main.go"), []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	program := filepath.Join(dir, "main.exe")
	build := exec.CommandContext(t.Context(), "go", "build", "-ldflags=-s", "-o", program, filepath.Join(dir, "main.go"))
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	run := exec.CommandContext(t.Context(), program)
	run.Dir = dir
	output, err := run.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for _, b := range p.blocks {
		if b.language == "text" {
			checkOutput(t, p, b, string(output))
		}
	}
}
