// Package cli is the command line: flags in, the library called, results out.
//
// The flags that say what to plan come from the table of package request. Those
// that say where the result goes are outputFlags.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/problem"
)

const (
	exitDone     = 0
	exitFailed   = 1
	exitBadInput = 2
)

// Run carries out one command line, without the program's name, and returns the
// exit status. When ctx ends, a search stops and its best plan is still given.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	messages := &messageQueue{out: stderr}
	defer messages.flush(ctx)
	c := &console{stdin: stdin, stdout: resultStream{stdout, messages}, stderr: messages, interrupts: interruptsOf(ctx)}
	err := c.interrupts.await(ctx, func() error { return execute(ctx, c, args) })
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, errReaderGone):
		return exitFailed
	case errors.Is(err, context.Canceled):
		err = errors.New("interrupted before there was a result")
	}
	c.fail(err)
	if usage, ok := errors.AsType[usageError](err); ok {
		c.note("Run '%s --help' for the usage.", usage.command)
		return exitBadInput
	}
	if errors.Is(err, problem.ErrInput) {
		return exitBadInput
	}
	return exitFailed
}

// usageError is a fault that was found before the command began.
type usageError struct {
	error
	command string
}

func (e usageError) Unwrap() error { return e.error }

func execute(ctx context.Context, c *console, args []string) error {
	root := rootCommand(c)
	root.SetArgs(append([]string{}, args...)) // for nil, cobra would read os.Args
	started := false
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !started && !errors.Is(err, errReaderGone) {
		return usageError{err, cmd.CommandPath()}
	}
	return err
}

func rootCommand(c *console) *cobra.Command {
	root := &cobra.Command{
		Use:   "flowcast",
		Short: "Order the jobs of a flow shop whose times are uncertain",
		Long: `flowcast orders the jobs of a flow shop whose times are uncertain, and says how
far the plan can be trusted.

The simplest input is a CSV table with a row for each job and a column for each
stage, in the order of the route:

  job,Cut,Weld,Paint
  Gate,12,30,18
  Rail,20,14,25

Exit status: 0 done, 2 bad input or usage, 1 anything else.`,
		Example: `  flowcast solve jobs.csv --times lognormal:cv=0.25
  flowcast evaluate jobs.csv --sequence Rail,Gate
  flowcast solve taillard:1 --times exponential`,
		Version:       flowcast.Version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetIn(c.stdin)
	root.SetOut(c.stdout)
	root.SetErr(c.stderr)
	root.SetVersionTemplate("flowcast {{.Version}}\n")
	root.SetFlagErrorFunc(flagError)
	root.AddCommand(
		solveCommand(c), evaluateCommand(c), chooseCommand(c), reportCommand(c), convertCommand(c), generateCommand(c), fitCommand(c),
		experimentCommand(c), handlesInterrupts(c, workerCommand(c)), handlesInterrupts(c, serveCommand(c)), versionCommand(c),
	)
	root.InitDefaultHelpCmd()
	for _, cmd := range root.Commands() {
		cmd.Flags().SortFlags = false
		if cmd.Name() == "help" { // by itself it takes an unknown topic for a success
			cmd.Args = func(_ *cobra.Command, topic []string) error {
				_, _, err := root.Find(topic)
				return err
			}
		}
	}
	return root
}

// arguments asks for one argument for each of the descriptions.
func arguments(descriptions ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch n := len(descriptions); {
		case len(args) < n:
			return fmt.Errorf("%s needs %s", cmd.Name(), strings.Join(descriptions[len(args):], ", and "))
		case len(args) > n:
			return fmt.Errorf("%q is one argument too many; put quotes around a name or list that holds spaces", args[n])
		}
		return nil
	}
}

// atLeast is arguments for a command that takes several shops.
func atLeast(descriptions ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		return arguments(descriptions...)(cmd, args[:min(len(args), len(descriptions))])
	}
}

// badInput is a fault of the flags that only the command line has.
func badInput(format string, args ...any) error { return problem.New("", "", format, args...) }

// console holds the standard streams. Its methods write to standard error, and
// keep users' text from sending control codes there.
type console struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	interrupts     *interrupts
}

func (c *console) note(format string, args ...any) {
	fmt.Fprintln(c.stderr, prose.Plain(fmt.Sprintf(format, args...)))
}

func (c *console) warn(warnings ...string) {
	for _, w := range warnings {
		c.note("warning: %s", w)
	}
}

// fail indents an error's later lines, so that none can pass for a message of its own.
func (c *console) fail(err error) {
	prefix := "flowcast: "
	for line := range strings.SplitSeq(problem.Word(err, problem.Setting.Flag), "\n") {
		line = strings.TrimSpace(line)
		if line != "" {
			c.note("%s%s", prefix, line)
			prefix = "  "
		}
	}
}

func versionCommand(c *console) *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  arguments(),
		RunE: func(*cobra.Command, []string) error {
			_, err := fmt.Fprintln(c.stdout, "flowcast", flowcast.Version())
			return err
		},
	}
}
