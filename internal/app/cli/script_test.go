package cli_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/flowcast/flowcast/internal/app/cli"
	"github.com/flowcast/flowcast/internal/shoptest/long"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"flowcast": func() {
			os.Exit(cli.Run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
		},
	})
}

func TestScripts(t *testing.T) {
	examples, err := filepath.Abs("../../../examples")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", examples)
			env.Setenv("GORACE", "atexit_sleep_ms=0") // or each process lingers for a second
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "long" {
				return false, fmt.Errorf("there is no condition %q", name)
			}
			return long.Or(true, false), nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "json": jsonField, "replace": replace},
	})
}

// replace FILE OLD NEW changes every OLD in a file.
func replace(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.ReplaceAll(ts.ReadFile(args[0]), args[1], args[2])), 0o600))
}

// exits STATUS COMMAND ARGS... runs a command that must fail with that status, and not by a panic.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
	if strings.Contains(ts.ReadFile("stderr"), "goroutine ") {
		ts.Fatalf("the command panicked")
	}
}

// json FILE PATH checks that a field exists, or after ! that it does not. One more
// argument gives its compact JSON, and two give the range of a number. PATH has
// slashes between its keys and indexes.
func jsonField(ts *testscript.TestScript, absent bool, args []string) {
	var v any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &v))
	for key := range strings.SplitSeq(args[1], "/") {
		list, _ := v.([]any)
		if i, err := strconv.Atoi(key); err == nil && i < len(list) {
			v = list[i]
		} else {
			object, _ := v.(map[string]any)
			v = object[key]
		}
	}
	got, err := json.Marshal(v)
	ts.Check(err)
	ok := (v == nil) == absent
	switch want := args[2:]; len(want) {
	case 1:
		ok = ok && string(got) == want[0]
	case 2:
		var bounds [2]float64
		ts.Check(json.Unmarshal([]byte("["+want[0]+","+want[1]+"]"), &bounds))
		x, isNumber := v.(float64)
		ok = ok && isNumber && bounds[0] <= x && x <= bounds[1]
	}
	if !ok {
		ts.Fatalf("%s is %s", args[1], got)
	}
}
