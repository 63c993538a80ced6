package main

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// The compatibility check builds this file into cmd/arcfleet, because --help does not give every flag's type.
func init() {
	subcommands = append(subcommands, func() *cobra.Command {
		return &cobra.Command{Use: "describe-commands", Run: func(self *cobra.Command, _ []string) {
			root := self.Root()
			root.RemoveCommand(self)
			root.InitDefaultVersionFlag()
			describeCommandTree(root)
		}}
	})
}

func describeCommandTree(cmd *cobra.Command) {
	path := cmd.CommandPath()
	var required []string
	cmd.InheritedFlags() // merges the parents' flags into Flags
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		fmt.Printf("flag %s --%s %s default %q\n", path, f.Name, f.Value.Type(), f.DefValue)
		if f.Shorthand != "" {
			fmt.Printf("flag %s --%s shorthand -%s\n", path, f.Name, f.Shorthand)
		}
		if f.NoOptDefVal != "" && f.Value.Type() != "bool" {
			fmt.Printf("flag %s --%s alone means %s\n", path, f.Name, f.NoOptDefVal)
		}
		for _, variable := range regexp.MustCompile(`\$ARCFLEET_\w+`).FindAllString(f.Usage, -1) {
			fmt.Printf("flag %s --%s variable %s\n", path, f.Name, variable)
		}
		if f.Annotations[cobra.BashCompOneRequiredFlag] != nil {
			required = append(required, "--"+f.Name)
		}
	})
	fmt.Printf("command %s requires [%s]\n", path, strings.Join(required, " "))
	for _, alias := range cmd.Aliases {
		fmt.Printf("command %s alias %s\n", path, alias)
	}
	for _, child := range cmd.Commands() {
		describeCommandTree(child)
	}
}
