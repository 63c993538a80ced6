package main

import (
	"errors"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/training/study"
)

func init() { subcommands = append(subcommands, workerCommand) }

func workerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "worker --nats URL",
		Short:   "Do the runs that arcfleet study --nats has queued",
		Long:    "Do queued runs until stopped. A run that a worker does not finish goes to another.",
		Example: "  arcfleet worker --nats nats://127.0.0.1:4222",
		Args:    cobra.NoArgs,
	}
	var w study.Worker
	cmd.Flags().StringVar(&w.NATS, "nats", "", "`URL` of the NATS server (required)")
	cmd.Flags().IntVar(&w.Workers, "workers", 0, "runs at once (default: all cores)")
	addEnvVariables(cmd, "nats")
	connection := addConnectionFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if w.NATS == "" {
			return errors.New("--nats is required: give the URL that the study has")
		}
		if err := checkRange("workers", w.Workers, 0, maxWorkers); err != nil {
			return err
		}
		if w.NATS, err = connection.QueueURL(w.NATS); err != nil {
			return err
		}
		w.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
		return study.Work(cmd.Context(), w)
	}
	return cmd
}
