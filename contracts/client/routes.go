package client

import (
	"context"
	"io"
	"net/http"
	"net/url"

	"github.com/arcfleet/arcfleet/contracts"
)

// System describes the running system.
func (c *Client) System(ctx context.Context) (contracts.System, error) {
	return get[contracts.System](ctx, c, route("system"))
}

// Session says who the dispatcher takes this client to be.
func (c *Client) Session(ctx context.Context) (contracts.Session, error) {
	return get[contracts.Session](ctx, c, route("session"))
}

// Healthy returns nil if the dispatcher is alive.
func (c *Client) Healthy(ctx context.Context) error {
	_, err := c.exchange(ctx, http.MethodGet, "/healthz", "", nil)
	return err
}

// Ready returns nil if the dispatcher can work, and otherwise says why not.
func (c *Client) Ready(ctx context.Context) error {
	_, err := c.exchange(ctx, http.MethodGet, "/readyz", "", nil)
	return err
}

// Metrics returns the dispatcher's metrics in Prometheus's text format.
func (c *Client) Metrics(ctx context.Context) (string, error) {
	text, err := c.exchange(ctx, http.MethodGet, "/metrics", "", nil)
	return string(text), err
}

// PutNetwork stores a network document.
func (c *Client) PutNetwork(ctx context.Context, id string, network *contracts.Network) (contracts.StoredNetwork, error) {
	return send[contracts.StoredNetwork](ctx, c, http.MethodPut, route("networks", id), network)
}

// ImportOption is a flag of `arcfleet import`, such as {"capacity", "12"}. Where the flag
// names a file, the value is its content.
type ImportOption struct{ Name, Value string }

// PutNetworkFile stores a network from a file in any format that the dispatcher reads.
func (c *Client) PutNetworkFile(ctx context.Context, id string, file io.Reader, options ...ImportOption) (contracts.StoredNetwork, error) {
	return c.putFile(ctx, route("networks", id), file, options)
}

func (c *Client) putFile(ctx context.Context, path string, file io.Reader, options []ImportOption) (contracts.StoredNetwork, error) {
	query := url.Values{}
	for _, option := range options {
		query.Add(option.Name, option.Value)
	}
	if len(query) > 0 {
		path += "?" + query.Encode()
	}
	return call[contracts.StoredNetwork](ctx, c, http.MethodPut, path, "application/octet-stream", file)
}

// Network returns a stored network as a network document.
func (c *Client) Network(ctx context.Context, id string) (*contracts.Network, error) {
	return get[*contracts.Network](ctx, c, route("networks", id))
}

// PutPolicy publishes a policy as the name's next version, unless it is the latest already.
func (c *Client) PutPolicy(ctx context.Context, name string, policy contracts.Policy) (contracts.PolicyVersion, error) {
	return send[contracts.PolicyVersion](ctx, c, http.MethodPut, route("policies", name), policy)
}

// Policy returns the latest version of a policy, or the one given as in "winter@3".
func (c *Client) Policy(ctx context.Context, name string) (contracts.PolicyVersion, error) {
	return get[contracts.PolicyVersion](ctx, c, route("policies", name))
}

// PolicyVersions lists every version of a published policy, oldest first.
func (c *Client) PolicyVersions(ctx context.Context, name string) ([]contracts.PolicyVersion, error) {
	return get[[]contracts.PolicyVersion](ctx, c, route("policies", name, "versions"))
}

// OpenShift opens a shift. Repeating the request changes nothing.
func (c *Client) OpenShift(ctx context.Context, id string, request contracts.ShiftRequest) (contracts.Shift, error) {
	return send[contracts.Shift](ctx, c, http.MethodPut, route("shifts", id), request)
}

// Shift says how a shift stands.
func (c *Client) Shift(ctx context.Context, id string) (contracts.Shift, error) {
	return get[contracts.Shift](ctx, c, route("shifts", id))
}

// DeleteShift deletes a shift with its journal, and returns how it stood. A running one is ended at once.
func (c *Client) DeleteShift(ctx context.Context, id string) (contracts.ShiftSummary, error) {
	return call[contracts.ShiftSummary](ctx, c, http.MethodDelete, route("shifts", id), "", nil)
}

// SwitchPolicy changes the policy of a running shift. Naming an older version rolls back.
func (c *Client) SwitchPolicy(ctx context.Context, shift, policy string) (contracts.Shift, error) {
	return send[contracts.Shift](ctx, c, http.MethodPut, route("shifts", shift, "policy"), contracts.PolicySwitch{Policy: policy})
}

// PostEvent reports a vehicle's event, and returns all that it caused, for any vehicle.
func (c *Client) PostEvent(ctx context.Context, shift string, event contracts.Event) ([]contracts.Instruction, error) {
	answer, err := send[contracts.Answer](ctx, c, http.MethodPost, route("shifts", shift, "events"), event)
	return answer.Instructions, err
}

// PostCommand gives an operator's command, and returns the instructions that it caused.
func (c *Client) PostCommand(ctx context.Context, shift string, command contracts.Command) ([]contracts.Instruction, error) {
	answer, err := send[contracts.Answer](ctx, c, http.MethodPost, route("shifts", shift, "commands"), command)
	return answer.Instructions, err
}

// Instruction returns a vehicle's instruction in force.
func (c *Client) Instruction(ctx context.Context, shift, vehicle string) (contracts.Instruction, error) {
	return get[contracts.Instruction](ctx, c, route("shifts", shift, "vehicles", vehicle, "instruction"))
}

// Plan returns a vehicle's planned tasks. A shift that has no plan, as under a rule, answers 404.
func (c *Client) Plan(ctx context.Context, shift, vehicle string) (contracts.VehiclePlan, error) {
	return get[contracts.VehiclePlan](ctx, c, route("shifts", shift, "vehicles", vehicle, "plan"))
}
