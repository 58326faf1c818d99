package release

import (
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
)

// script is the state of one script's run. Its methods are the commands that scripts have beside those of testscript.
type script struct {
	folder string
	facts  facts
	client
}

func (s *script) commands() map[string]func(*testscript.TestScript, bool, []string) {
	command := func(least int, run func(*testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
		return func(ts *testscript.TestScript, negated bool, args []string) {
			if negated || len(args) < least {
				ts.Fatalf("this command takes no !, and at least %d arguments", least)
			}
			run(ts, args)
		}
	}
	return map[string]func(*testscript.TestScript, bool, []string){
		"help":    command(0, s.help),
		"fields":  command(2, s.fields),
		"values":  command(3, s.values),
		"keeps":   command(2, keeps),
		"laws":    command(2, laws),
		"exits":   command(2, exits),
		"cut":     command(2, cut),
		"pad":     command(2, pad),
		"base64":  command(2, encodeFile),
		"serve":   command(0, s.serve),
		"request": command(3, s.request),
		"await":   command(1, s.await),
	}
}

// condition gives [saved:FILE], for a line about a file that earlier releases did not save.
func (s *script) condition(name string) (bool, error) {
	file, ok := strings.CutPrefix(name, "saved:")
	if !ok {
		return false, fmt.Errorf("there is no condition %q", name)
	}
	_, err := os.Stat(filepath.Join(s.folder, "released", file))
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil, err
}

func readDocument(ts *testscript.TestScript, file string) any {
	document, err := decode(file, ts.ReadFile(file))
	if err != nil {
		ts.Fatalf("%s: %v", file, err)
	}
	return document
}

// fields SUBJECT FILE... notes the type of each field in the files.
func (s *script) fields(ts *testscript.TestScript, args []string) {
	for _, file := range args[1:] {
		s.facts.addFields(args[0], readDocument(ts, file))
	}
}

// values SUBJECT FILE FIELD... notes the fields' values. It is not for what a search or a forecast finds.
func (s *script) values(ts *testscript.TestScript, args []string) {
	document := readDocument(ts, args[1])
	for _, field := range args[2:] {
		if !s.facts.addValues(args[0], document, field) && *record != "" {
			ts.Fatalf("%s has no field %s", args[1], field)
		}
	}
}

// keeps OLD NEW checks that the file NEW holds all that OLD does.
func keeps(ts *testscript.TestScript, args []string) {
	if lost := losses("", readDocument(ts, args[0]), readDocument(ts, args[1])); len(lost) > 0 {
		ts.Fatalf("%s is not kept whole:\n%s", args[0], strings.Join(lost[:min(len(lost), 10)], "\n"))
	}
}

// laws FIT SHOP gives each stage's law in a saved fit to the shop, which is how a fit is used.
func laws(ts *testscript.TestScript, args []string) {
	found := false
	walk("", readDocument(ts, args[0]), func(path string, law any) {
		if fieldAt(path) == "stages[].law" {
			found = true
			ts.Check(ts.Exec("flowcast", "evaluate", args[1], "--runs", "100", "--times", fmt.Sprint(law)))
		}
	})
	if !found {
		ts.Fatalf("%s holds no law", args[0])
	}
}

// exits STATUS COMMAND... runs a command that must fail with that status.
func exits(ts *testscript.TestScript, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

// cut FILE N keeps the first N lines of a file.
func cut(ts *testscript.TestScript, args []string) {
	n, err := strconv.Atoi(args[1])
	ts.Check(err)
	lines := strings.SplitAfter(ts.ReadFile(args[0]), "\n")
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.Join(lines[:min(n, len(lines))], "")), 0o666))
}

// pad FILE MIB adds that many MiB of spaces to a file.
func pad(ts *testscript.TestScript, args []string) {
	n, err := strconv.Atoi(args[1])
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(ts.ReadFile(args[0])+strings.Repeat(" ", n<<20)), 0o666))
}

// base64 VARIABLE FILE sets a variable to a file's content, for the body of a request.
func encodeFile(ts *testscript.TestScript, args []string) {
	ts.Setenv(args[0], base64.StdEncoding.EncodeToString([]byte(ts.ReadFile(args[1]))))
}
