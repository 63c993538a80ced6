// Package storetest is a database in memory that can fail at any step and lose its last
// writes, for seeded simulations.
package storetest

import (
	"bytes"
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/kv"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

type contents struct {
	fields map[string][]byte
	log    [][]byte
}

// Memory is not safe for concurrent use.
type Memory struct {
	// KeepsEpoch and ForgetsEvents inject bugs, to show that a test detects them: a failover that does not
	// change the epoch, and an index of events that is never written.
	KeepsEpoch, ForgetsEvents bool

	records map[string]contents
	undo    []func()
	epoch   int
}

// Lose undoes up to n of the last writes, as a failover can.
func (m *Memory) Lose(n int) {
	for ; n > 0 && len(m.undo) > 0; n-- {
		m.undo[len(m.undo)-1]()
		m.undo = m.undo[:len(m.undo)-1]
	}
	if !m.KeepsEpoch {
		m.epoch++
	}
}

func (m *Memory) epochName() string { return "e" + strconv.Itoa(m.epoch) + "." }

func (m *Memory) write(name string, change func(*contents)) {
	if m.records == nil {
		m.records = map[string]contents{}
	}
	old := m.records[name]
	m.undo = append(m.undo, func() { m.records[name] = old })
	c := contents{map[string][]byte{}, slices.Clip(old.log)}
	maps.Copy(c.fields, old.fields)
	change(&c)
	m.records[name] = c
}

// Step is a hook that is called before every operation and after every write. If it returns an error, the
// operation returns that error. committed is true just after an Append.
type Step func(committed bool) error

// Connect returns a new client of the database, whose operations call step.
func (m *Memory) Connect(step Step) *store.Store { return store.New(client{m, step}) }

type client struct {
	*Memory
	step Step
}

func (c client) change(name string, f func(*contents)) error {
	if err := c.step(false); err != nil {
		return err
	}
	c.write(name, f)
	return c.step(false)
}

func (c client) Get(_ context.Context, name, field string) ([]byte, error) {
	err := c.step(false)
	return c.records[name].fields[field], err
}

func (c client) GetEach(_ context.Context, names []string, field string) (values [][]byte, err error) {
	err = c.step(false)
	for _, name := range names {
		values = append(values, c.records[name].fields[field])
	}
	return values, err
}

func (c client) Set(_ context.Context, name string, f kv.Field) error {
	return c.change(name, func(r *contents) { r.fields[f.Name] = f.Value })
}

func (c client) Create(_ context.Context, name string, f kv.Field) (value []byte, err error) {
	err = c.change(name, func(r *contents) {
		if r.fields[f.Name] == nil {
			r.fields[f.Name] = f.Value
		}
		value = r.fields[f.Name]
	})
	return value, err
}

func (c client) Delete(_ context.Context, name, field string) error {
	return c.change(name, func(r *contents) { delete(r.fields, field) })
}

func (c client) Drop(_ context.Context, name string) error {
	return c.change(name, func(r *contents) { *r = contents{} })
}

func (c client) Names(_ context.Context, name string) ([]string, error) {
	err := c.step(false)
	return slices.Sorted(maps.Keys(c.records[name].fields)), err
}

func (c client) Append(_ context.Context, name, savedEpoch string, n uint64, entry []byte, fields ...kv.Field) (bool, error) {
	if err := c.step(false); err != nil {
		return false, err
	}
	switch r := c.records[name]; {
	case uint64(len(r.log)) >= n && bytes.Equal(r.log[n-1], entry):
		return true, nil
	case savedEpoch != "" && (savedEpoch != string(r.fields[kv.EpochField]) || !strings.HasPrefix(savedEpoch, c.epochName())):
		return false, kv.ErrStale
	case uint64(len(r.log)) != n-1:
		return false, nil
	}
	c.write(name, func(r *contents) {
		r.log = append(r.log, entry)
		for _, f := range fields {
			if !c.ForgetsEvents || !strings.HasPrefix(f.Name, "event:") {
				r.fields[f.Name] = f.Value
			}
		}
	})
	return true, c.step(true)
}

func (c client) Entries(_ context.Context, name string, n uint64, limit int) ([][]byte, error) {
	err := c.step(false)
	log := c.records[name].log
	log = log[min(int(n-1), len(log)):]
	return log[:min(limit, len(log))], err
}

func (c client) Length(_ context.Context, name string) (uint64, error) {
	err := c.step(false)
	return uint64(len(c.records[name].log)), err
}

func (c client) Epoch(_ context.Context, name string) (epoch, savedEpoch string, err error) {
	err = c.step(false)
	return c.epochName(), string(c.records[name].fields[kv.EpochField]), err
}

func (client) Warnings(context.Context) []string { return nil }
func (c client) Ping(context.Context) error      { return c.step(false) }
func (client) Close() error                      { return nil }
