package release

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/flowcast/flowcast/internal/app/cli"
)

const (
	releases = "testdata/releases"
	scripts  = "testdata/script"
)

// TestMain is the only link to the program's code. Linking it, in place of building
// a binary, lets the test cache see when that code changes.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"flowcast": func() {
			os.Exit(cli.Run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
		},
	})
}

// interfaceScripts need no file of a release, so one run of each serves for all releases.
var interfaceScripts = []string{"commands", "options", "save", "api"}

func TestNothingReleasedHasGone(t *testing.T) {
	for _, name := range interfaceScripts {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			now := runScript(t, name, nil)
			for _, release := range recorded(t) {
				checkFacts(t, release, name, now)
			}
		})
	}
}

func TestReleasedFilesOpen(t *testing.T) {
	for _, release := range recorded(t) {
		t.Run(filepath.Base(release), func(t *testing.T) {
			t.Parallel()
			checkFacts(t, release, "open", runScript(t, "open", withSavedFiles(release)))
		})
	}
}

// recorded returns the folder of each release.
func recorded(t *testing.T) []string {
	t.Helper()
	folders, err := filepath.Glob(filepath.Join(releases, "*"))
	if err != nil || len(folders) == 0 {
		t.Fatalf("%s holds no release (%v)", releases, err)
	}
	return folders
}

// withSavedFiles gives a script a release's files twice: to work on, and in the folder released to compare with.
func withSavedFiles(release string) func(*testscript.Env) error {
	return func(env *testscript.Env) error {
		saved := os.DirFS(filepath.Join(release, "saved"))
		if err := os.CopyFS(env.WorkDir, saved); err != nil {
			return err
		}
		return os.CopyFS(filepath.Join(env.WorkDir, "released"), saved)
	}
}

// runScript returns the facts that a script notes, and ends the test if the script fails.
func runScript(t *testing.T, name string, setup func(*testscript.Env) error) facts {
	t.Helper()
	s := &script{facts: facts{}}
	passed := t.Run("script", func(t *testing.T) {
		testscript.Run(t, testscript.Params{
			Files:               []string{filepath.Join(scripts, name+".txtar")},
			RequireExplicitExec: true,
			Cmds:                s.commands(),
			Setup: func(env *testscript.Env) error {
				env.Setenv("GORACE", "atexit_sleep_ms=0") // or each process lingers for a second
				s.folder = env.WorkDir
				if setup == nil {
					return nil
				}
				return setup(env)
			},
			Condition: s.condition,
		})
	})
	if !passed {
		t.Fatal("what a release could do fails; restore it, as docs/compatibility.md promises")
	}
	return s.facts
}

func checkFacts(t *testing.T, release, script string, now facts) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(release, script+".tsv"))
	if err != nil {
		t.Fatal(err)
	}
	was, err := parseFacts(string(text))
	if err != nil {
		t.Fatalf("%s: %s.tsv: %v", release, script, err)
	}
	if broken := was.brokenBy(now); len(broken) > 0 {
		t.Errorf("users of release %s rely on these; restore them, as docs/compatibility.md promises:\n%s",
			filepath.Base(release), strings.Join(broken, "\n"))
	}
}
