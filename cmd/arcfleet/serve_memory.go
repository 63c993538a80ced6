package main

import (
	"errors"
	"math"
	"os"
	"runtime/debug"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/dispatch/service"
)

func init() { serveFlags = append(serveFlags, addMemoryFlag) }

func addMemoryFlag(cmd *cobra.Command, config *service.Config) {
	cmd.Flags().Var((*byteSize)(&config.MemoryBudget), "memory-budget",
		"memory for networks, shifts and uploads, such as 2GiB; work past it is refused (default: two thirds of the container's or machine's)")
	addEnvVariables(cmd, "memory-budget")
}

// limitGarbage has the collector work harder near the budget, where it would otherwise let the heap double.
func limitGarbage(budget int64) {
	if os.Getenv("GOMEMLIMIT") == "" {
		const leastRoom = 128 << 20
		debug.SetMemoryLimit(budget + max(budget/3, leastRoom))
	}
}

// byteSize is a flag's value in bytes.
type byteSize int64

func (s *byteSize) Set(text string) error {
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes < 1<<20 || bytes > math.MaxInt64/2 {
		return errors.New("give a size of 1MiB or more, such as 512MiB or 2GiB")
	}
	*s = byteSize(bytes)
	return nil
}

func (s *byteSize) String() string {
	if *s == 0 {
		return ""
	}
	return humanize.IBytes(uint64(*s))
}

func (*byteSize) Type() string { return "size" }
