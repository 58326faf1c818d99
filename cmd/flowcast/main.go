// Command flowcast orders the jobs of a flow shop whose times are uncertain, and
// says how far the plan can be trusted. Run "flowcast --help" for its use.
package main

import (
	"os"

	"github.com/flowcast/flowcast/internal/app/cli"
)

func main() { os.Exit(cli.Main()) }
