package release

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var (
	record = flag.String("record", "", "record the release of this `commit`; .ci/record-release sets it")
	bin    = flag.String("bin", "", "the `folder` that holds the binary to record")
)

func TestRecord(t *testing.T) {
	if *record == "" {
		t.Skip("only .ci/record-release runs this")
	}
	t.Setenv("PATH", *bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	draft := t.TempDir()
	for _, name := range interfaceScripts {
		noted := runScript(t, name, func(env *testscript.Env) error {
			if name == "save" {
				env.Defer(func() { copyFolder(t, filepath.Join(draft, "saved"), filepath.Join(env.WorkDir, "saved")) })
			}
			return nil
		})
		checkFlagsAreUsed(t, noted)
		writeFacts(t, draft, name, noted)
	}
	writeFacts(t, draft, "open", runScript(t, "open", withSavedFiles(draft)))
	if !t.Failed() {
		copyFolder(t, filepath.Join(releases, *record), draft)
	}
}

// checkFlagsAreUsed keeps the scripts complete: the help tells that a flag is there, and only its use that it works.
func checkFlagsAreUsed(t *testing.T, noted facts) {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(scripts, "*.txtar"))
	if err != nil {
		t.Fatal(err)
	}
	var words []string
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		words = append(words, strings.Fields(string(text))...)
	}
	for _, i := range noted.items() {
		if strings.HasPrefix(i.name, "--") && !slices.Contains(words, i.name) {
			t.Errorf("no script uses %s %s; add a line for it to %s/options.txtar", i.subject, i.name, scripts)
		}
	}
}

// copyFolder never replaces a file, so a recorded release cannot be recorded over.
func copyFolder(t *testing.T, to, from string) {
	t.Helper()
	if err := os.CopyFS(to, os.DirFS(from)); err != nil {
		t.Error(err)
	}
}

func writeFacts(t *testing.T, folder, script string, f facts) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(folder, script+".tsv"), []byte(f.String()), 0o666); err != nil {
		t.Fatal(err)
	}
}
