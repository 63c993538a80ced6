package client

import (
	"context"
	"net/url"
	"strconv"

	"github.com/arcfleet/arcfleet/contracts"
)

// Networks lists the ids of the stored networks.
func (c *Client) Networks(ctx context.Context) ([]string, error) {
	list, err := get[contracts.NetworkList](ctx, c, route("networks"))
	return list.Networks, err
}

// Policies lists the built-in and the published policies.
func (c *Client) Policies(ctx context.Context) ([]string, error) {
	list, err := get[contracts.PolicyList](ctx, c, route("policies"))
	return list.Policies, err
}

// Shifts lists the latest hundred shifts, the last one opened first.
func (c *Client) Shifts(ctx context.Context) ([]contracts.ShiftSummary, error) {
	list, err := get[contracts.ShiftList](ctx, c, route("shifts"))
	return list.Shifts, err
}

// ShiftNetwork returns the network that a shift opened with.
func (c *Client) ShiftNetwork(ctx context.Context, shift string) (*contracts.Network, error) {
	return get[*contracts.Network](ctx, c, route("shifts", shift, "network"))
}

// State returns every vehicle and task of a shift as they stand.
func (c *Client) State(ctx context.Context, shift string) (contracts.State, error) {
	return get[contracts.State](ctx, c, route("shifts", shift, "state"))
}

// Task returns one task's state, who served or skipped it, and why it cannot be done if that is so.
func (c *Client) Task(ctx context.Context, shift, task string) (contracts.TaskReport, error) {
	return get[contracts.TaskReport](ctx, c, route("shifts", shift, "tasks", task))
}

// Journal returns the next stretch of a shift's journal, which has no entries at its end.
func (c *Client) Journal(ctx context.Context, shift string, after uint64) (*contracts.Journal, error) {
	return get[*contracts.Journal](ctx, c, route("shifts", shift, "journal")+"?after="+strconv.FormatUint(after, 10))
}

// Why explains the task that an entry of the journal gave a vehicle.
func (c *Client) Why(ctx context.Context, shift string, entry uint64, vehicle string) (contracts.Why, error) {
	path := route("shifts", shift, "journal", strconv.FormatUint(entry, 10), "why")
	return get[contracts.Why](ctx, c, path+"?vehicle="+url.QueryEscape(vehicle))
}
