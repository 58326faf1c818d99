// Command flowcast orders the jobs of a flow shop whose times are uncertain, and
// says how far the plan can be trusted. Run "flowcast --help" for its use.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/flowcast/flowcast/internal/cli"
)

// Signals this close together count as one: timeout(1) sends its signal both to
// the program and to its group.
const signalEcho = 200 * time.Millisecond

func main() {
	// The first signal ends the search. After stop, the next ends the program.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() { time.AfterFunc(signalEcho, stop) })
	os.Exit(cli.Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
