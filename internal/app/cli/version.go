package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast"
)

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
