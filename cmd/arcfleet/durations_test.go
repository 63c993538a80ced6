package main

import (
	"testing"
	"time"

	"github.com/spf13/cobra"
)

func TestADayIs24Hours(t *testing.T) {
	cmd := &cobra.Command{}
	got := cmd.Flags().Duration("for", 0, "")
	acceptDays(cmd)
	for text, want := range map[string]time.Duration{
		"30d": 720 * time.Hour, "1d12h": 36 * time.Hour, ".5d": 12 * time.Hour, "-1d": -24 * time.Hour, "90s": 90 * time.Second, "0": 0,
	} {
		if err := cmd.Flags().Set("for", text); err != nil || *got != want {
			t.Errorf("%s is %v (%v), want %v", text, *got, err, want)
		}
	}
}
