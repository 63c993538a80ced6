package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/connect"
	"github.com/arcfleet/arcfleet/cmd/internal/export"
	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator/replay"
)

func init() { subcommands = append(subcommands, exportCommand) }

type exportFlags struct {
	connection *connect.Options
	server     *string
	target     export.Target
}

func exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export SHIFT|FILE",
		Short: "Write a shift's journal, routes and service record",
		Long: "Write a shift's journal (JSON Lines), its service record and breaks (CSV) and its routes (GeoJSON, and GPX for each vehicle).\n" +
			"The shift is one of a running dispatcher, or a journal file from an earlier export.",
		Example: "  arcfleet export mon --out history\n  arcfleet export mon --out mon.csv\n  arcfleet export history/mon.jsonl --format gpx --vehicle v1",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("expected one shift or journal file, got %d: use %s", len(args), cmd.UseLine())
			}
			return nil
		},
	}
	f := &exportFlags{server: addServerFlag(cmd), connection: addConnectionFlags(cmd)}
	addEnvVariables(cmd, "server")
	cmd.Flags().StringVar(&f.target.Out, "out", "", "folder for all the files, or one file that ends in .jsonl, .csv, .geojson or .gpx (default: the current folder)")
	cmd.Flags().StringVar(&f.target.Format, "format", "", "write only jsonl, csv, geojson or gpx, to --out or else standard output")
	cmd.Flags().StringVar(&f.target.Vehicle, "vehicle", "", "the one vehicle to write GPX for, by id or name (default: all)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) }
	return cmd
}

func (f *exportFlags) run(cmd *cobra.Command, source string) error {
	if err := f.target.Check(source); err != nil {
		return err
	}
	r, err := f.record(cmd.Context(), source)
	if err != nil {
		return err
	}
	return f.target.Write(output.ForData(cmd.OutOrStdout()), cmd.ErrOrStderr(), r)
}

// record fetches a shift from the dispatcher, or reads a file if source is not a valid shift id.
// A file in the current folder that has no extension must therefore be written with "./".
func (f *exportFlags) record(ctx context.Context, source string) (*replay.Recording, error) {
	if contracts.CheckID("shift", source) != nil {
		return replay.ReadFile(source)
	}
	c, err := f.connection.Client(*f.server)
	if err != nil {
		return nil, err
	}
	return replay.Fetch(ctx, c, source)
}
