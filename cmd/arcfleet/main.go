// Command arcfleet trains routing policies and dispatches street-service fleets with them.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
)

// subcommands is filled by each subcommand's own file.
var subcommands []func() *cobra.Command

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// The first signal asks for a clean end; a second one kills.
	context.AfterFunc(ctx, stop)

	root := rootCommand()
	root.SetOut(output.Escaping(os.Stdout))
	root.SetErr(output.Escaping(os.Stderr))
	if err := root.ExecuteContext(ctx); err != nil {
		fmt.Fprintln(root.ErrOrStderr(), "arcfleet:", err)
		return 1
	}
	return 0
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "arcfleet",
		Short:         "Give each vehicle of a street-service fleet its next street, live",
		Version:       buildVersion(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	for _, subcommand := range subcommands {
		root.AddCommand(subcommand())
	}
	addCompletions(root)
	acceptDays(root)
	hideZeroDurations(root)
	root.SetFlagErrorFunc(suggestFlag)
	return root
}
