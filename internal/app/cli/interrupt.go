package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast/internal/maths/parallel"
)

const (
	// Signals this close together count as one: timeout(1) sends its signal both to
	// the program and to its group.
	repeatTime = 200 * time.Millisecond
	// quitTime is how long an interrupted command with nothing to keep has to end by itself.
	quitTime = 500 * time.Millisecond
	// saveTime is how long a second signal waits for a plan to reach its first file.
	saveTime = 3 * time.Second
)

var errInterrupted = errors.New("interrupted before it was done")

// interrupts says what would be lost if the command were cut off now.
type interrupts struct {
	// handled says that the command answers an interrupt itself, by keeping what it has.
	handled atomic.Bool
	// unsaved says that a plan is meant for a file, and is in none yet.
	unsaved atomic.Bool
}

type interruptsKey struct{}

// interruptsOf returns the state that the watcher of signals consults, or a new one if ctx has no watcher.
func interruptsOf(ctx context.Context) *interrupts {
	if s, ok := ctx.Value(interruptsKey{}).(*interrupts); ok {
		return s
	}
	return new(interrupts)
}

// handlesInterrupts marks a command that answers an interrupt itself from its beginning.
func handlesInterrupts(c *console, cmd *cobra.Command) *cobra.Command {
	cmd.PreRun = func(*cobra.Command, []string) { c.interrupts.handled.Store(true) }
	return cmd
}

// Main is Run for the program's own arguments, streams and signals.
func Main() int { return Run(watchSignals(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr) }

// watchSignals returns a context that the first signal ends. A later one ends the
// program, unless it is a hang-up, which both the terminal and the shell send.
func watchSignals() context.Context {
	// A write to a closed pipe then fails, and does not end the program.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	s := new(interrupts)
	ctx, interrupt := context.WithCancel(context.WithValue(context.Background(), interruptsKey{}, s))
	go func() {
		<-signals
		interrupt()
		first := time.Now()
		for later := range signals {
			if later != syscall.SIGHUP && time.Since(first) > repeatTime {
				s.quit(later)
			}
		}
	}()
	return ctx
}

// quit ends the program by the signal itself where the system allows, so that a shell's loop ends too.
func (s *interrupts) quit(by os.Signal) {
	for began := time.Now(); s.unsaved.Load() && time.Since(began) < saveTime; {
		time.Sleep(10 * time.Millisecond)
	}
	signal.Reset(by)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(by) == nil {
		time.Sleep(time.Second)
	}
	os.Exit(exitFailed)
}

// await returns the command's error. Once ctx has ended it leaves behind a command
// that has nothing to keep, so reading, converting and drawing need not watch ctx.
func (s *interrupts) await(ctx context.Context, command func() error) error {
	done := make(chan error, 1)
	go func() { done <- parallel.Catch(command) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	for {
		select {
		case err := <-done:
			return err
		case <-time.After(quitTime):
			if !s.handled.Load() {
				return errInterrupted
			}
		}
	}
}
