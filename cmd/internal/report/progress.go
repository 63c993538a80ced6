package report

import (
	"fmt"
	"io"

	"github.com/schollz/progressbar/v3"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/training"
	"github.com/arcfleet/arcfleet/training/study"
)

// TrainingProgress shows progress as a bar on a terminal, and elsewhere as a line per generation.
type TrainingProgress struct {
	w           io.Writer
	generations int
	bar         *progressbar.ProgressBar
	// relative is set when training on several networks or fleet sizes, whose costs cannot be added.
	relative bool
}

// NewTrainingProgress starts showing progress on w. With relative, costs are shown as a share of ps1's.
func NewTrainingProgress(w io.Writer, p contracts.TrainingParameters, relative bool) *TrainingProgress {
	m := &TrainingProgress{w: w, generations: p.Generations, relative: relative}
	if p.Generations == training.MaxCount {
		m.generations = -1 // a time limit ends the run, so the total is unknown
	}
	if output.IsTerminal(w) {
		m.bar = progressbar.NewOptions(m.generations,
			progressbar.OptionSetWriter(output.Unescaped(w)), progressbar.OptionSetDescription("training"), progressbar.OptionSetWidth(20),
			progressbar.OptionShowCount(), progressbar.OptionSetRenderBlankState(true))
	}
	return m
}

// Show reports a finished generation.
func (m *TrainingProgress) Show(p training.Progress) {
	best := fmt.Sprintf("best cost %.2f", p.MeanCost)
	if m.relative {
		best = fmt.Sprintf("best cost %.1f%% of ps1's", 100*p.MeanCost)
	}
	if p.MeanUnserved > 0 {
		best += fmt.Sprintf(", %.3g tasks unserved", p.MeanUnserved)
	}
	if m.bar == nil {
		of := ""
		if m.generations > 0 {
			of = fmt.Sprintf("/%d", m.generations)
		}
		fmt.Fprintf(m.w, "generation %d%s: %s\n", p.Generation, of, best)
		return
	}
	m.bar.Describe(best)
	_ = m.bar.Set(p.Generation) // a broken terminal must not end the run
}

// Close ends the bar's line.
func (m *TrainingProgress) Close() {
	if m.bar != nil {
		fmt.Fprintln(m.w)
	}
}

// StudyProgress prints one line of a study's progress. queued says that workers do the runs.
func StudyProgress(w io.Writer, p study.Progress, queued bool) {
	switch {
	case p.Err != nil:
		fmt.Fprintf(w, "[%d/%d] %s failed: %v\n", p.Done, p.Total, p.Run, p.Err)
	case p.Run != "":
		fmt.Fprintf(w, "[%d/%d] %s: %.2f\n", p.Done, p.Total, p.Run, p.MeanCost)
	case queued && p.Done < p.Total:
		fmt.Fprintf(w, "%d of %d runs are stored; the rest wait for arcfleet worker\n", p.Done, p.Total)
	default:
		fmt.Fprintf(w, "%d of %d runs are stored\n", p.Done, p.Total)
	}
}
