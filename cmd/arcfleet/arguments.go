package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

// maxWorkers bounds --workers, as each worker holds a shift's memory.
const maxWorkers = 1024

func oneFile(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("expected one file, got %d: use %s", len(args), cmd.UseLine())
	}
	return nil
}
