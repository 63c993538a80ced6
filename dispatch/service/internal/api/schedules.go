package api

import (
	"context"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/decode"
)

func (a *API) schedules(ctx context.Context, _ *call) (*contracts.ScheduleList, error) {
	return a.Schedules.List(ctx)
}

func (a *API) schedule(ctx context.Context, c *call) (*contracts.StoredSchedule, error) {
	return a.Schedules.Get(ctx, c.schedule)
}

func (a *API) putSchedule(ctx context.Context, c *call) (stored *contracts.StoredSchedule, err error) {
	schedule, err := decode.Strict[contracts.Schedule](c.body)
	if err != nil {
		return nil, err
	}
	stored, c.created, err = a.Schedules.Put(ctx, c.schedule, schedule)
	return stored, err
}

func (a *API) deleteSchedule(ctx context.Context, c *call) (*contracts.StoredSchedule, error) {
	return a.Schedules.Delete(ctx, c.schedule)
}
