package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Config says what to study.
type Config struct {
	// Folder keeps the runs. Those already in it are not done again.
	Folder    string
	Instances []*roads.Graph
	// Methods is every method of the paper if empty.
	Methods []string
	// Run n, from 0, has the seed Seed + n.
	Runs int
	Seed uint64
	// Samples is the number of unseen shifts that each run is tested on.
	Samples int
	// Generations and Population are 0 for each method's own.
	Generations, Population int
	// Workers is the number of runs at once; all cores if 0.
	Workers int
	// NATS, if set, is the URL of the server whose workers do the runs. See Work.
	NATS string
	// Progress is called once before the first run and then after each, one call at a time.
	Progress func(Progress)
}

// Progress is how far a study has come.
type Progress struct {
	// Done counts failed runs, and those that were stored already.
	Done, Total int
	// Run names the run that has just ended. It is empty in the first call.
	Run      string
	MeanCost float64
	// Err is why that run failed.
	Err error
}

// maxRuns bounds the memory that a study's list of runs takes.
const maxRuns = 1_000_000

// ErrFailed is wrapped in the error of a study that came to its end with some runs failed.
var ErrFailed = errors.New("failed")

// Run does the runs that the folder lacks. A run that fails does not stop the others. If
// ctx ends first, Run returns its error, and the finished runs are stored.
func Run(ctx context.Context, c Config) error {
	jobs, total, err := c.missing()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(folder(c.Folder).runs(), 0o755); err != nil {
		return err
	}
	t := &recorder{folder: folder(c.Folder), show: c.Progress, done: total - len(jobs), total: total}
	t.reportProgress(Progress{})
	if c.NATS != "" && len(jobs) > 0 {
		err = runOnQueue(ctx, c.NATS, jobs, t)
	} else {
		err = runLocally(ctx, c.Workers, jobs, t)
	}
	if err := cmp.Or(ctx.Err(), err); err != nil || t.failed == 0 {
		return err
	}
	return fmt.Errorf("%d of %d runs %w; the first was %w", t.failed, total, ErrFailed, t.firstFailure)
}

// job is a run still to do.
type job struct {
	key
	graph *roads.Graph
}

// instances pairs each different instance with the study's settings.
func (c Config) instances() (list []job, err error) {
	if c.Folder == "" || len(c.Instances) == 0 || c.Samples < 1 || min(c.Runs, c.Generations, c.Population, c.Workers) < 0 {
		return nil, errors.New("a study needs a folder, an instance and a sample, and no negative count")
	}
	if info, err := os.Stat(c.Folder); err == nil && !info.IsDir() {
		return nil, fmt.Errorf("%s is a file, and a study needs a folder", c.Folder)
	}
	named := map[string]string{}
	for _, g := range c.Instances {
		k := key{Instance: g.Network().Name, Fingerprint: g.Network().Fingerprint(), Samples: c.Samples, Generations: c.Generations, Population: c.Population}
		if other, seen := named[k.Instance]; !seen {
			named[k.Instance] = k.Fingerprint
			list = append(list, job{k, g})
		} else if other != k.Fingerprint {
			return nil, fmt.Errorf("two different networks are named %.80q: rename one", k.Instance)
		}
	}
	return list, nil
}

// missing lists the runs that are not stored yet. Every first run comes before any second run, so that
// a study stopped early covers as many methods and instances as possible.
func (c Config) missing() (jobs []job, total int, err error) {
	instances, err := c.instances()
	if err != nil {
		return nil, 0, err
	}
	names := c.Methods
	if len(names) == 0 {
		names = paperMethods()
	}
	for _, name := range names {
		if all := Methods(); !slices.Contains(all, name) {
			return nil, 0, fmt.Errorf("%.80q is not a method: choose from %s", name, strings.Join(all, ", "))
		}
	}
	if c.Runs > maxRuns/len(instances)/len(names) {
		return nil, 0, fmt.Errorf("methods x instances x runs is more than %d: study them in parts", maxRuns)
	}
	seen := map[string]bool{}
	for run := range c.Runs {
		for _, j := range instances {
			for _, name := range names {
				j.Method, j.Seed = name, c.Seed+uint64(run)
				if seen[j.id()] {
					continue
				}
				seen[j.id()] = true
				if _, found, err := folder(c.Folder).load(j.key); err != nil {
					return nil, 0, err
				} else if !found {
					jobs = append(jobs, j)
				}
			}
		}
	}
	return jobs, len(seen), nil
}

func runLocally(ctx context.Context, workers int, jobs []job, t *recorder) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(workers, runtime.GOMAXPROCS(0)))
	for _, j := range jobs {
		if ctx.Err() != nil {
			break
		}
		group.Go(func() error {
			r, err := perform(ctx, j.key, j.graph)
			if err != nil && ctx.Err() != nil {
				return ctx.Err()
			}
			return t.record(j.key, r, err)
		})
	}
	return group.Wait()
}

// recorder stores and counts the runs as they end.
type recorder struct {
	folder folder
	show   func(Progress)

	mu                  sync.Mutex
	done, failed, total int
	firstFailure        error
}

// record returns an error only if a result cannot be stored.
func (t *recorder) record(k key, r result, failure error) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if failure != nil {
		t.failed++
		t.firstFailure = cmp.Or(t.firstFailure, fmt.Errorf("%s: %w", k, failure))
	} else if err := t.folder.save(r); err != nil {
		return fmt.Errorf("cannot store %s: %w", k, err)
	}
	t.done++
	t.reportProgress(Progress{Run: k.String(), MeanCost: r.MeanCost, Err: failure})
	return nil
}

func (t *recorder) reportProgress(p Progress) {
	if p.Done, p.Total = t.done, t.total; t.show != nil {
		t.show(p)
	}
}
