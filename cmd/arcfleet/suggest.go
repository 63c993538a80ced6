package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// suggestFlag adds the nearest of a command's flags to the error for an unknown one.
func suggestFlag(cmd *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) {
		return err
	}
	// A long flag typed with one dash is read as a run of short ones.
	typed, _, _ := strings.Cut(cmp.Or(unknown.GetSpecifiedShortnames(), unknown.GetSpecifiedName()), "=")

	// Cobra finds near names only among commands, so each flag stands in as one.
	names := &cobra.Command{}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		names.AddCommand(&cobra.Command{Use: flag.Name, Hidden: flag.Hidden, Run: func(*cobra.Command, []string) {}})
	})
	// Two edits would turn a very short name into almost any other.
	for edits := range min(2, len(typed)/2) + 1 {
		names.SuggestionsMinimumDistance = edits
		if near := names.SuggestionsFor(typed); len(near) > 0 {
			return fmt.Errorf("%w (did you mean --%s?)", err, strings.Join(near, " or --"))
		}
	}
	return fmt.Errorf("%w (%s --help lists the flags)", err, cmd.CommandPath())
}
