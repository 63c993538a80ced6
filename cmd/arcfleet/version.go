package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
)

// version is set by a release build: -ldflags "-X main.version=v1.2.3".
var version string

func init() { subcommands = append(subcommands, versionCommand) }

// buildVersion is the release's version, or else what the Go toolchain recorded.
func buildVersion() string {
	var recorded string
	if info, ok := debug.ReadBuildInfo(); ok {
		recorded = info.Main.Version
	}
	return cmp.Or(version, recorded, "(devel)")
}

func versionCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "version", Short: "Print the version", Args: cobra.NoArgs}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		build := struct {
			Version  string `json:"version"`
			Go       string `json:"go"`
			Platform string `json:"platform"`
		}{buildVersion(), runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH}
		if *asJSON {
			return output.PrintJSON(cmd.OutOrStdout(), build)
		}
		_, err := fmt.Fprintln(cmd.OutOrStdout(), "arcfleet", build.Version, build.Go, build.Platform)
		return err
	}
	return cmd
}
