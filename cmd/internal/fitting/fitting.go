// Package fitting does train --history: it reads journal files, fits a network's demands to them,
// and writes the fitted network.
package fitting

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/arcfleet/arcfleet/cmd/internal/input"
	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/cmd/internal/report"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator/replay"
	"github.com/arcfleet/arcfleet/training/history"
)

// History is the recorded shifts to fit to.
type History struct {
	// Paths are the journals and folders that --history names.
	Paths []string
	// Out is the file for the fitted network, if any: --fitted.
	Out string
	// Files are the journals that Gather found.
	Files []string
}

// Gather fills Files, and returns the arguments that are networks. Some arguments may be journals,
// because the shell expands --history days/*.jsonl to one flag value and many arguments.
func (h *History) Gather(args []string) (networks []string, err error) {
	if len(h.Paths) == 0 {
		if h.Out != "" {
			return nil, errors.New("--fitted needs --history")
		}
		return args, nil
	}
	for _, arg := range args {
		if input.IsJournalName(arg) || input.IsFolder(arg) {
			h.Paths = append(h.Paths, arg)
		} else {
			networks = append(networks, arg)
		}
	}
	if len(networks) == 0 {
		return nil, errors.New("expected a network file besides the journals: use arcfleet train NETWORK --history FOLDER")
	} else if len(networks) > 1 && h.Out != "" {
		return nil, fmt.Errorf("--fitted writes one network, and there are %d", len(networks))
	}
	for _, path := range h.Paths {
		found, err := input.Journals(path)
		if err != nil {
			return nil, fmt.Errorf("--history: %w", err)
		}
		h.Files = append(h.Files, found...)
	}
	return networks, nil
}

// CheckOut checks that Out can be written, and is neither an input nor another output.
func (h *History) CheckOut(inputs []string, outputs ...string) error {
	if h.Out == "" {
		return nil
	}
	fitted, err := filepath.Abs(h.Out)
	for _, path := range outputs {
		if other, _ := filepath.Abs(path); other == fitted {
			return fmt.Errorf("--fitted: %s is also the policy's or the checkpoint's file", h.Out)
		}
	}
	return cmp.Or(err, output.Check("fitted", h.Out, inputs...))
}

// Fit returns the network with its demands fitted, or unchanged if there are no journals.
// It prints a summary to w, and the journals and outliers that it skips to log.
func (h *History) Fit(ctx context.Context, w, log io.Writer, path string, g *roads.Graph) (*roads.Graph, error) {
	if len(h.Files) == 0 {
		return g, nil
	}
	observed, used := history.New(g), 0
	for _, file := range h.Files {
		r, err := replay.ReadFile(file)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return nil, fmt.Errorf("--history: %w", err)
		}
		if err := observed.Add(r); err != nil {
			fmt.Fprintf(log, "%s: skipped %s: %v\n", path, file, err)
		} else {
			used++
		}
	}
	if used == 0 {
		return nil, fmt.Errorf("--history: no journal is of %s", path)
	}
	fit, err := observed.Fit()
	if err != nil {
		return nil, fmt.Errorf("--history: %s: %w", path, err)
	}
	for _, o := range fit.Outliers {
		fmt.Fprintf(log, "%s: left out an outlier: shift %s has %.6g on street %.80q, where at most %.4g is believed\n",
			path, o.Shift, o.Amount, g.EdgeID(o.Edge), o.Limit)
	}
	return fit.Graph, report.Fit(w, path, g, fit)
}

// Write saves the fitted network to Out. Call it before training, so that the file exists
// even if the training is stopped.
func (h *History) Write(log io.Writer, g *roads.Graph) error {
	if len(h.Files) == 0 {
		return nil
	}
	if h.Out == "" {
		fmt.Fprintln(log, "the dispatcher should have the fitted demands too: --fitted FILE writes them as a network")
		return nil
	}
	if err := output.WriteNetwork(h.Out, g.Network()); err != nil {
		return err
	}
	fmt.Fprintf(log, "wrote %s: upload it, and open shifts on it\n", h.Out)
	return nil
}
