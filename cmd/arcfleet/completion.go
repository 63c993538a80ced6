package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/arcfleet/arcfleet/cmd/internal/export"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/training/study"
)

// addCompletions tells the shell what the arguments and flags of a command and its subcommands
// take. Left alone, it would offer files for everything.
func addCompletions(cmd *cobra.Command) {
	if cmd.Args != nil && cmd.ValidArgs == nil && cmd.ValidArgsFunction == nil {
		cmd.ValidArgsFunction = completeArgument
	}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if _, has := cmd.GetFlagCompletionFunc(flag.Name); !has && flag.NoOptDefVal == "" {
			cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag.Name, flagCompletion(cmd, flag)))
		}
	})
	for _, subcommand := range cmd.Commands() {
		addCompletions(subcommand)
	}
}

// completeArgument offers files while the command would take another argument.
func completeArgument(cmd *cobra.Command, args []string, word string) ([]string, cobra.ShellCompDirective) {
	if cmd.Args(cmd, append(slices.Clip(args), word)) != nil {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return nil, cobra.ShellCompDirectiveDefault
}

func flagCompletion(cmd *cobra.Command, flag *pflag.Flag) cobra.CompletionFunc {
	// The kind is the word that the help puts after the flag.
	kind, _ := pflag.UnquoteUsage(flag)
	switch {
	case flag.Name == "policy" || kind == "policy":
		return completePolicy
	case flag.Name == "collaboration":
		return choices(contracts.CollaborateBoth, contracts.CollaborateFailure, contracts.CollaborateRefill, contracts.CollaborateNone)
	case flag.Name == "estimate":
		return choices(contracts.EstimateTruncated, contracts.EstimateActual)
	case flag.Name == "coordinates":
		return choices(contracts.LonLat, contracts.Plane, "feet", "mercator")
	case flag.Name == "decimal":
		return choices(".", ",")
	case flag.Name == "format":
		return choices(export.Formats...)
	case flag.Name == "methods":
		return completeMethods
	case kind == "folder" || flag.Name == "out" && cmd.Name() == "study":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	case kind == "file" || kind == "string" && slices.Contains([]string{"out", "routes", "incidents", "write-town"}, flag.Name):
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	}
	return cobra.NoFileCompletions
}

func choices[Name ~string](names ...Name) cobra.CompletionFunc {
	words := make([]string, len(names))
	for i, name := range names {
		words[i] = string(name)
	}
	return cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
}

// completePolicy offers the built-in names. Where none fits, the shell offers files.
func completePolicy(_ *cobra.Command, _ []string, word string) ([]string, cobra.ShellCompDirective) {
	return slices.DeleteFunc(policy.Builtins(), func(name string) bool { return !strings.HasPrefix(name, word) }), cobra.ShellCompDirectiveDefault
}

// completeMethods completes the last name of a list.
func completeMethods(_ *cobra.Command, _ []string, word string) (lists []string, _ cobra.ShellCompDirective) {
	given := word[:strings.LastIndex(word, ",")+1]
	for _, name := range study.Methods() {
		if !slices.Contains(strings.Split(given, ","), name) {
			lists = append(lists, given+name)
		}
	}
	return lists, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}
