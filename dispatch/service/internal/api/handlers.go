package api

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/decode"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
)

type health struct {
	Status string `json:"status"`
}

func (*API) health(context.Context, *call) (health, error) { return health{"ok"}, nil }

func (a *API) ready(ctx context.Context, _ *call) (health, error) {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	return health{"ok"}, unavailable(errors.Join(a.StoreReady(ctx), a.BusReady()))
}

func unavailable(err error) error {
	if err == nil {
		return nil
	}
	return problem(http.StatusServiceUnavailable, "", err.Error())
}

func (a *API) system(context.Context, *call) (contracts.System, error) { return a.System, nil }

func (a *API) putNetwork(ctx context.Context, c *call) (stored *contracts.StoredNetwork, err error) {
	options, err := networkOptions(c.query)
	if err != nil {
		return nil, err
	}
	need, err := formats.Memory(c.body)
	if err == nil {
		err = c.memory.Grow(need, "reading the network")
	}
	if err != nil {
		return nil, badDocument(err)
	}
	read, err := importer.Read(c.body, options)
	if err != nil {
		return nil, badDocument(err)
	}
	if stored, c.created, err = a.Engine.Catalogue.PutNetwork(ctx, c.network, read.Network); err != nil {
		return nil, err
	}
	stored.Notes, stored.Warnings = append(stored.Notes, read.Notes...), append(stored.Warnings, read.Warnings...)
	return stored, nil
}

func (a *API) network(ctx context.Context, c *call) (*contracts.Network, error) {
	return a.Engine.Catalogue.Network(ctx, c.network)
}

func (a *API) putPolicy(ctx context.Context, c *call) (v *contracts.PolicyVersion, err error) {
	if err := contracts.CheckID("policy", c.policy); err != nil {
		return nil, err
	}
	doc, err := policy.Parse(c.body)
	if err == nil {
		err = policy.Check(doc)
	}
	if err != nil {
		return nil, badDocument(err)
	}
	v, c.created, err = a.Engine.Catalogue.PutPolicy(ctx, c.policy, doc)
	return v, err
}

func (a *API) policy(ctx context.Context, c *call) (*contracts.PolicyVersion, error) {
	return a.Engine.Catalogue.Policy(ctx, c.policy)
}

func (a *API) policyVersions(ctx context.Context, c *call) ([]*contracts.PolicyVersion, error) {
	if err := contracts.CheckID("policy", c.policy); err != nil {
		return nil, err
	}
	return a.Engine.Catalogue.PolicyVersions(ctx, c.policy)
}

func (a *API) putShift(ctx context.Context, c *call) (status *contracts.Shift, err error) {
	request, err := decode.Strict[contracts.ShiftRequest](c.body)
	if err != nil {
		return nil, err
	}
	status, c.created, err = a.Engine.Open(ctx, c.shift, request)
	return status, err
}

func (a *API) shift(ctx context.Context, c *call) (*contracts.Shift, error) {
	return a.Engine.Status(ctx, c.shift)
}

func (a *API) deleteShift(ctx context.Context, c *call) (*contracts.ShiftSummary, error) {
	if err := a.BusReady(); err != nil {
		return nil, unavailable(err)
	}
	return a.Engine.Delete(ctx, c.shift)
}

func (a *API) switchPolicy(ctx context.Context, c *call) (*contracts.Shift, error) {
	request, err := decode.Strict[contracts.PolicySwitch](c.body)
	if err != nil {
		return nil, err
	}
	return a.Engine.Switch(ctx, c.shift, request.Policy)
}

func (a *API) instruction(ctx context.Context, c *call) (*contracts.Instruction, error) {
	return a.Engine.InForce(ctx, c.shift, c.vehicle)
}

func (a *API) plan(ctx context.Context, c *call) (*contracts.VehiclePlan, error) {
	return a.Engine.Plan(ctx, c.shift, c.vehicle)
}

func (a *API) postEvent(ctx context.Context, c *call) (*contracts.Answer, error) {
	event, passedOver, err := decode.Tolerant(c.body)
	if err == nil {
		err = speaksFor(c.who, c.shift, event.Vehicle)
	}
	var out *contracts.Answer
	if err == nil {
		out, err = a.answer(func() ([]contracts.Instruction, error) {
			return a.Engine.Event(ctx, engine.Report{Shift: c.shift, Event: event, PassedOver: passedOver, Arrived: c.arrived})
		})
	}
	if err != nil && problemOf(err).Status != http.StatusServiceUnavailable {
		a.Engine.CountRejection(ctx, c.shift)
	}
	if err == nil && c.who.Role == contracts.RoleVehicle {
		out.Instructions = slices.DeleteFunc(out.Instructions, func(in contracts.Instruction) bool { return in.Vehicle != c.who.Name })
	}
	return out, err
}

func (a *API) postCommand(ctx context.Context, c *call) (*contracts.Answer, error) {
	command, err := decode.Strict[contracts.Command](c.body)
	if err != nil {
		return nil, err
	}
	return a.answer(func() ([]contracts.Instruction, error) { return a.Engine.Command(ctx, c.shift, command) })
}

// answer runs submit and returns its instructions. It refuses while NATS is down, because instructions for
// other vehicles could not be published.
func (a *API) answer(submit func() ([]contracts.Instruction, error)) (*contracts.Answer, error) {
	if err := a.BusReady(); err != nil {
		return nil, unavailable(err)
	}
	out, err := submit()
	return &contracts.Answer{Instructions: append([]contracts.Instruction{}, out...)}, err
}
