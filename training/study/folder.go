package study

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// folder keeps each finished run as a file of its own, written in one step, so a study
// that is killed loses only the runs under way.
type folder string

func (f folder) path(k key) string {
	return filepath.Join(f.runs(), k.id()+".json")
}

func (f folder) runs() string { return filepath.Join(string(f), "runs") }

// id names a run, in the folder and on the queue.
func (k key) id() string {
	return fmt.Sprintf("%s_%.12s_%d_%d_%d_%d", k.Method, k.Fingerprint, k.Seed, k.Samples, k.Generations, k.Population)
}

// matching returns the stored runs that differ from k only in method and seed, in order of seed.
func (f folder) matching(k key, files []os.DirEntry) (results []result, err error) {
	for _, file := range files {
		parts := strings.Split(file.Name(), "_")
		if len(parts) < 3 || !strings.HasPrefix(k.Fingerprint, parts[1]) {
			continue
		}
		k.Method = parts[0]
		if k.Seed, err = strconv.ParseUint(parts[2], 10, 64); err != nil || file.Name() != k.id()+".json" {
			continue
		}
		r, found, err := f.load(k)
		if err != nil {
			return nil, err
		}
		if found {
			results = append(results, r)
		}
	}
	slices.SortStableFunc(results, func(a, b result) int { return cmp.Compare(a.Seed, b.Seed) })
	return results, nil
}

func (f folder) load(k key) (r result, found bool, err error) {
	data, err := os.ReadFile(f.path(k))
	if errors.Is(err, os.ErrNotExist) {
		return r, false, nil
	}
	if err == nil {
		err = json.Unmarshal(data, &r)
	}
	if err == nil && r.Format != resultFormat {
		err = fmt.Errorf("the format is %.80q, and this release reads %q", r.Format, resultFormat)
	}
	if err == nil && r.MeanCost <= 0 && r.CostSD > 0 {
		err = errors.New("mean_cost is missing")
	}
	if err == nil && r.id() != k.id() {
		err = fmt.Errorf("it holds another run, %.80q", r.id())
	}
	if err != nil {
		return r, false, fmt.Errorf("%s: %w; delete it to do that run again", f.path(k), err)
	}
	r.Instance = k.Instance
	return r, true, nil
}

func (f folder) save(r result) error {
	data, err := json.Marshal(r)
	if err != nil {
		return err
	}
	path := f.path(r.key)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	if err := os.WriteFile(path+".part", data, 0o644); err != nil {
		return err
	}
	return os.Rename(path+".part", path)
}
