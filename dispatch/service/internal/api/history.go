package api

import (
	"context"
	"fmt"
	"math"
	"net/url"
	"strconv"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
)

const (
	defaultShifts = 100
	maxListed     = 1000
	maxWait       = time.Minute
	// pollEvery is how often a waiting request looks at the store, where every replica's entries land.
	pollEvery = 100 * time.Millisecond
)

func (c *call) parameter(name string) string {
	values, _ := url.ParseQuery(c.query) // a malformed pair counts as absent
	return values.Get(name)
}

// boolParam is false if the parameter is absent.
func (c *call) boolParam(name string) (bool, error) {
	text := c.parameter(name)
	value, err := strconv.ParseBool(text)
	if err != nil && text != "" {
		return false, contracts.Invalid(name, fmt.Sprintf("%.40q is neither true nor false", text))
	}
	return value, nil
}

// intParam parses a whole number within bounds. It returns the fallback if the text is empty.
func intParam(name, text string, fallback, lowest, highest int) (int, error) {
	if text == "" {
		return fallback, nil
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < lowest || n > highest {
		return 0, contracts.Invalid(name, fmt.Sprintf("%.40q is not a whole number from %d to %d", text, lowest, highest))
	}
	return n, nil
}

func (a *API) networks(ctx context.Context, _ *call) (*contracts.NetworkList, error) {
	return a.Engine.Catalogue.Networks(ctx)
}

func (a *API) policies(ctx context.Context, _ *call) (*contracts.PolicyList, error) {
	return a.Engine.Catalogue.Policies(ctx)
}

func (a *API) shifts(ctx context.Context, c *call) (*contracts.ShiftList, error) {
	limit, err := intParam("limit", c.parameter("limit"), defaultShifts, 1, maxListed)
	if err != nil {
		return nil, err
	}
	return a.Engine.Shifts(ctx, limit)
}

func (a *API) shiftNetwork(ctx context.Context, c *call) (*contracts.Network, error) {
	layout, err := c.boolParam("layout")
	if err != nil {
		return nil, err
	}
	return a.Engine.Network(ctx, c.shift, layout)
}

func (a *API) state(ctx context.Context, c *call) (*contracts.State, error) {
	return a.Engine.State(ctx, c.shift)
}

func (a *API) task(ctx context.Context, c *call) (*contracts.TaskReport, error) {
	return a.Engine.Task(ctx, c.shift, c.task)
}

func (a *API) journal(ctx context.Context, c *call) (*contracts.Journal, error) {
	after, err := intParam("after", c.parameter("after"), 0, 0, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	limit, err := intParam("limit", c.parameter("limit"), maxListed, 1, maxListed)
	if err != nil {
		return nil, err
	}
	text := c.parameter("wait")
	wait, err := time.ParseDuration(text)
	if text != "" && (err != nil || wait < 0 || wait > maxWait) {
		return nil, contracts.Invalid("wait", fmt.Sprintf("%.40q is not a time from 0s to %v, such as 20s", text, maxWait))
	}
	var page contracts.Journal
	if opening, err := a.Engine.Opening(ctx, c.shift); err != nil {
		return nil, err
	} else if after == 0 {
		page.Opening = opening
	}
	for {
		page.Entries, err = a.Engine.Entries(ctx, c.shift, uint64(after), limit)
		if err != nil || len(page.Entries) > 0 || time.Since(c.arrived) >= wait {
			return &page, err
		}
		select {
		case <-c.gone:
			return &page, nil
		case <-time.After(pollEvery):
		}
	}
}

func (a *API) why(ctx context.Context, c *call) (*contracts.Why, error) {
	entry, err := intParam("entry", c.entry, 1, 1, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	vehicle := c.parameter("vehicle")
	if err := contracts.CheckID("vehicle", vehicle); err != nil {
		return nil, err
	}
	return a.Engine.Why(ctx, c.shift, uint64(entry), vehicle, c.parameter("task"))
}
