package docs_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"

	"github.com/flowcast/flowcast/internal/app/cli"
)

// asProgram, when set in the environment, makes the test binary act as flowcast.
const asProgram = "FLOWCAST_DOCS_AS_PROGRAM"

// shownAddress is where the pages say that the server listens.
const shownAddress = "http://127.0.0.1:8421/"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		os.Exit(cli.Main())
	}
	os.Exit(m.Run())
}

func flowcastCommand(t *testing.T, args ...string) *exec.Cmd {
	program, err := os.Executable()
	if err != nil {
		t.Error(err)
	}
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Env = append(os.Environ(), asProgram+"=1", "FLOWCAST_TOKEN=")
	return cmd
}

// flowcastArgs returns the arguments of a command that runs flowcast, installed or from the clone.
func flowcastArgs(command []string) (args []string, ok bool) {
	for _, prefix := range [][]string{{"flowcast"}, {"go", "run", "./cmd/flowcast"}} {
		if len(command) >= len(prefix) && slices.Equal(command[:len(prefix)], prefix) {
			return command[len(prefix):], true
		}
	}
	return nil, false
}

// A shell runs the commands of one page, and keeps its variables and functions from block to block.
type shell struct {
	t      *testing.T
	runner *interp.Runner
	output transcript // standard output and error of the latest block
	hurry  bool       // cuts each search and forecast short
	server string     // the address of the server that the page has started
}

// A transcript takes the output of all the commands of a pipeline at once.
type transcript struct {
	mu   sync.Mutex
	text string
}

func (w *transcript) Write(data []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.text += string(data)
	return len(data), nil
}

func newShell(t *testing.T, dir string, hurry bool) *shell {
	s := &shell{t: t, hurry: hurry}
	var err error
	s.runner, err = interp.New(
		interp.Dir(dir),
		interp.Env(expand.ListEnviron(append(os.Environ(), "no_proxy=127.0.0.1")...)),
		interp.Params("-e", "-o", "pipefail"),
		interp.StdIO(nil, &s.output, &s.output),
		interp.ExecHandlers(s.dispatch),
	)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// errNoTool is a command of another program, such as cbc, that is not installed.
var errNoTool = errors.New("not installed")

// run runs the commands until one fails, and returns their output and exit status.
func (s *shell) run(commands string) (output string, status int, err error) {
	script, err := syntax.NewParser().Parse(strings.NewReader(commands), "")
	if err != nil {
		return "", 0, err
	}
	s.output.text = ""
	err = s.runner.Run(s.t.Context(), script)
	if exit, ok := errors.AsType[interp.ExitStatus](err); ok {
		return s.output.text, int(exit), nil
	}
	return s.output.text, 0, err
}

func (s *shell) dispatch(runTool interp.ExecHandlerFunc) interp.ExecHandlerFunc {
	return func(ctx context.Context, command []string) error {
		if args, ok := flowcastArgs(command); ok {
			return s.runFlowcast(interp.HandlerCtx(ctx), args)
		}
		if !slices.Contains([]string{"cbc", "curl", "jq", "sleep"}, command[0]) {
			return fmt.Errorf("this test does not run %q: mark the block as not run", command)
		}
		if _, err := exec.LookPath(command[0]); err != nil {
			return fmt.Errorf("%s is %w", command[0], errNoTool)
		}
		for i, arg := range command {
			route, shown := strings.CutPrefix(arg, shownAddress)
			if shown && s.server != "" {
				command[i] = s.server + route
			} else if strings.Contains(arg, "://") {
				return fmt.Errorf("%s is not on a server that this page has started", arg)
			}
		}
		return runTool(ctx, command)
	}
}

func (s *shell) runFlowcast(call interp.HandlerContext, args []string) error {
	if slices.Contains(args, "--listen") || slices.Contains(args, "--nats") {
		return fmt.Errorf("%q names an address: mark the block as not run", args)
	}
	if args[0] == "serve" {
		return s.startServer(args)
	}
	if s.hurry && args[0] == "solve" {
		args = append(args, "--effort", "0.01")
	}
	if s.hurry && (args[0] == "solve" || args[0] == "evaluate") {
		args = append(args, "--runs", "200")
	}
	cmd := flowcastCommand(s.t, args...)
	cmd.Dir = call.Dir
	cmd.Stdin, cmd.Stdout, cmd.Stderr = call.Stdin, call.Stdout, call.Stderr
	err := cmd.Run()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return interp.ExitStatus(exit.ExitCode())
	}
	return err
}

// startServer leaves flowcast serve running on a free port of loopback until the page's test ends.
func (s *shell) startServer(args []string) error {
	cmd := flowcastCommand(s.t, append(args, "--listen", "127.0.0.1:0")...)
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	s.t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it, which is its error
	address, err := bufio.NewReader(stdout).ReadString('\n')
	if err != nil {
		return fmt.Errorf("%q printed no address: %w", args, err)
	}
	s.server = strings.TrimSpace(address)
	return nil
}
