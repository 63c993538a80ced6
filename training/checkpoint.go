package training

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/rule"
)

const checkpointFormat = "arcfleet.checkpoint/1"

// checkpoint is the stored state of a search after a complete generation, with the run's settings.
type checkpoint struct {
	Format   string             `json:"format"`
	Options  contracts.Options  `json:"options"`
	Training contracts.Training `json:"training"`
	// Random is the state of the breeder's generator.
	Random     []byte   `json:"random"`
	Population []string `json:"population"`
	// Places is the rank of each rule. Rules of equal fitness have the same rank.
	Places    []int    `json:"places,omitempty"`
	Finalists []string `json:"finalists,omitempty"`
}

func (r *run) save() error {
	if r.Checkpoint == "" {
		return nil
	}
	random, err := r.random.MarshalBinary()
	if err != nil {
		return err
	}
	c := checkpoint{Format: checkpointFormat, Options: r.Options, Training: r.record, Random: random, Population: texts(r.ranked), Places: r.ranks, Finalists: texts(r.finalists)}
	c.Training.GenerationsDone = r.done
	data, err := json.MarshalIndent(c, "", "  ")
	if err == nil {
		err = replaceFile(r.Checkpoint, append(data, '\n'))
	}
	if err != nil {
		return fmt.Errorf("cannot save generation %d in %s: %w", r.done, r.Checkpoint, err)
	}
	return nil
}

// replaceFile writes a file atomically: even if the power fails, the old or the new one remains.
func replaceFile(path string, data []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	f, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(f.Name()) }()
	_, err = f.Write(data)
	if err := cmp.Or(err, f.Sync(), f.Close()); err != nil {
		return err
	}
	return os.Rename(f.Name(), path)
}

// resume restores the search from the checkpoint file, if it exists.
func (r *run) resume() error {
	if r.Checkpoint == "" {
		return nil
	}
	data, err := os.ReadFile(r.Checkpoint)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	var c checkpoint
	err = json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &c)
	// A file of another format may also fail to decode. The format is then the more useful error.
	if c.Format != checkpointFormat && (err == nil || c.Format != "") {
		return fmt.Errorf("its format is %.80q, not %s", c.Format, checkpointFormat)
	}
	if err != nil {
		return fmt.Errorf("it is not a checkpoint, which is JSON in UTF-8: %w", err)
	}
	if err := r.checkSettings(c); err != nil {
		return err
	}
	r.done = c.Training.GenerationsDone
	if r.done > r.Parameters.Generations {
		return fmt.Errorf("it has done %d generations, and this run has only %d", r.done, r.Parameters.Generations)
	}
	if err := cmp.Or(between("generations_done", r.done, 1, MaxCount), differ("number of rules", len(c.Population), r.Parameters.Population)); err != nil {
		return err
	}
	if err := r.random.UnmarshalBinary(c.Random); err != nil {
		return fmt.Errorf("random: %w", err)
	}
	if r.ranked, err = parseRules("population", c.Population); err != nil {
		return err
	}
	if r.ranks = c.Places; r.ranks == nil {
		for i := range r.ranked {
			r.ranks = append(r.ranks, i)
		}
	}
	if err := differ("number of places", len(r.ranks), len(r.ranked)); err != nil {
		return err
	}
	r.finalists, err = parseRules("finalists", c.Finalists)
	return err
}

// checkSettings names the first setting in which the checkpoint differs from the run.
func (r *run) checkSettings(c checkpoint) error {
	theirs, ours := c.Training, r.record
	if err := differ("number of networks times fleet sizes", len(theirs.Networks), len(ours.Networks)); err != nil {
		return err
	}
	for i, our := range ours.Networks {
		their := theirs.Networks[i]
		if their.Fingerprint != our.Fingerprint {
			return fmt.Errorf("it is of another network: %.80q (%.32s), not %q (%s)", their.Name, their.Fingerprint, our.Name, our.Fingerprint)
		}
		if err := differ("vehicles", their.Vehicles, our.Vehicles); err != nil {
			return err
		}
	}
	// The number of generations may differ, since it does not affect the generations already done.
	theirs.Parameters.Generations = ours.Parameters.Generations
	return cmp.Or(differ("seed", theirs.Seed, ours.Seed), differ("from", cmp.Or(theirs.From, "none"), cmp.Or(ours.From, "none")),
		differInField(theirs.Parameters, ours.Parameters), differInField(c.Options, r.Options))
}

func differ[T comparable](name string, theirs, ours T) error {
	if theirs == ours {
		return nil
	}
	return fmt.Errorf("it has other settings: %s is %v there and %v here", name, theirs, ours)
}

// differInField compares structs by reflection, so that a new setting cannot be forgotten.
func differInField[T contracts.TrainingParameters | contracts.Options](theirs, ours T) error {
	a, b := reflect.ValueOf(theirs), reflect.ValueOf(ours)
	for i := range a.NumField() {
		name, _, _ := strings.Cut(a.Type().Field(i).Tag.Get("json"), ",")
		if err := differ(name, a.Field(i).Interface(), b.Field(i).Interface()); err != nil {
			return err
		}
	}
	return nil
}

func texts(rules []rule.Rule) []string {
	all := make([]string, len(rules))
	for i, r := range rules {
		all[i] = r.String()
	}
	return all
}

func parseRules(field string, all []string) ([]rule.Rule, error) {
	rules := make([]rule.Rule, len(all))
	for i, text := range all {
		var err error
		if rules[i], err = rule.Parse(text); err != nil {
			return nil, fmt.Errorf("%s[%d]: %w", field, i, err)
		}
	}
	return rules, nil
}
