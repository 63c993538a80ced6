// A command with one flag, which changes in the way that $CHANGE names.
package main

import (
	"os"

	"github.com/spf13/cobra"
)

var subcommands []func() *cobra.Command

func choose[T any](change string, before, after T) T {
	if os.Getenv("CHANGE") == change {
		return after
	}
	return before
}

func main() {
	serve := &cobra.Command{Use: choose("command", "serve", "run")}
	name, shorthand, usage := choose("name", "port", "listen"), choose("shorthand", "p", ""), choose("variable", "[$ARCFLEET_PORT]", "")
	if os.Getenv("CHANGE") == "type" {
		serve.Flags().StringP(name, shorthand, "80", usage)
	} else {
		serve.Flags().IntP(name, shorthand, choose("default", 80, 81), usage)
	}
	switch os.Getenv("CHANGE") {
	case "addition":
		serve.Flags().Bool("new", false, "")
	case "required":
		cobra.CheckErr(serve.MarkFlagRequired(name))
	}
	root := &cobra.Command{Use: "arcfleet"}
	root.AddCommand(serve, subcommands[0]())
	cobra.CheckErr(root.Execute())
}
