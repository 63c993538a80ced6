package main

import (
	"errors"
	"regexp"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// acceptDays lets every duration flag of a command and its subcommands take days, as in 30d or 1d12h.
func acceptDays(cmd *cobra.Command) {
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		if flag.Value.Type() == "duration" {
			flag.Value = durationWithDays{flag.Value}
		}
	})
	for _, subcommand := range cmd.Commands() {
		acceptDays(subcommand)
	}
}

// hideZeroDurations keeps "(default 0s)" out of the help, which pflag does only for its own type.
func hideZeroDurations(root *cobra.Command) {
	usage := root.UsageFunc()
	root.SetUsageFunc(func(cmd *cobra.Command) error {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if flag.Value.Type() == "duration" && flag.DefValue == "0s" {
				flag.DefValue = "0"
			}
		})
		return usage(cmd)
	})
}

type durationWithDays struct{ pflag.Value }

var days = regexp.MustCompile(`[0-9.]+d`)

func (d durationWithDays) Set(text string) error {
	inHours := days.ReplaceAllStringFunc(text, func(part string) string {
		n, err := strconv.ParseFloat(part[:len(part)-1], 64)
		if err != nil {
			return part
		}
		return strconv.FormatFloat(24*n, 'f', -1, 64) + "h"
	})
	if d.Value.Set(inHours) != nil {
		return errors.New("give a duration with its unit, such as 90s, 15m, 12h or 30d, of less than 292 years")
	}
	return nil
}
