// Package incidents reads the file that --incidents names: a JSON list of timed commands,
// unannounced closures and breakdowns for a simulated shift.
package incidents

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
)

const maxBytes = 16 << 20

// incident is one element of an incidents file.
type incident struct {
	contracts.Command
	Unannounced  bool     `json:"unannounced"`
	ActualDemand *float64 `json:"actual_demand"`
	// number is the incident's position in the file, counted from 1, for error messages.
	number int
}

// breakdown is short for an unannounced removal.
const breakdown = contracts.CommandType(contracts.Breakdown)

// Read reads an incidents file, in order of time, and checks its ids against the setup's network
// and fleet. An empty path gives no incidents.
func Read(path string, s simulator.Setup) ([]simulator.Incident, error) {
	if path == "" {
		return nil, nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("--incidents: %w", err)
	}
	defer f.Close()
	list, err := parseList(f)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	slices.SortStableFunc(list, func(a, b incident) int { return cmp.Compare(*a.Time, *b.Time) })
	shift := wire.Open(dispatch.Config{Graph: s.Graph, Fleet: s.Vehicles})
	out := make([]simulator.Incident, len(list))
	for i := range list {
		if out[i], err = list[i].resolve(shift); err != nil {
			return nil, fmt.Errorf("%s: incident %d: %w", path, list[i].number, err)
		}
	}
	return out, nil
}

func parseList(r io.Reader) ([]incident, error) {
	data, err := io.ReadAll(io.LimitReader(transform.NewReader(r, unicode.BOMOverride(transform.Nop)), maxBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxBytes {
		return nil, fmt.Errorf("is larger than the limit of %d MiB", maxBytes>>20)
	}
	var elements []json.RawMessage
	err = json.Unmarshal(data, &elements)
	if e, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("line %d: is not JSON: %w", 1+bytes.Count(data[:min(int(e.Offset), len(data))], []byte("\n")), e)
	} else if err != nil || elements == nil {
		return nil, errors.New(`must be a JSON list, such as [{"time": 60, "type": "breakdown", "vehicle": "v1"}]`)
	}
	list := make([]incident, len(elements))
	for i, element := range elements {
		list[i].number = i + 1
		if err := list[i].parse(element); err != nil {
			return nil, fmt.Errorf("incident %d: %w", i+1, err)
		}
	}
	return list, nil
}

func (in *incident) parse(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(in)
	if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if e.Field == "" {
			return errors.New("must be a JSON object")
		}
		rule := "ids are strings, and amounts numbers"
		if e.Type.Kind() == reflect.Int {
			rule = "it must be a whole number with no decimal point, such as 1"
		}
		return contracts.Invalid(strings.TrimPrefix(e.Field, "Command."), fmt.Sprintf("cannot be the JSON %.40s: %s", e.Value, rule))
	} else if err != nil {
		return errors.New(strings.TrimPrefix(err.Error(), "json: "))
	}
	if in.Type == breakdown {
		in.Type, in.Unannounced = contracts.RemoveVehicle, true
	}
	switch actual := in.ActualDemand; {
	case in.At != nil:
		return contracts.Invalid("at", "has no meaning on a simulated day: give time, in units of cost")
	case in.Until != nil:
		return contracts.Invalid("until", "has no meaning on a simulated day: add a reopen_street with its time")
	case in.Time == nil:
		return contracts.Invalid("time", "is required")
	case in.Unannounced && in.Type != contracts.CloseStreet && in.Type != contracts.RemoveVehicle:
		return contracts.Invalid("unannounced", "is only for close_street and remove_vehicle")
	case actual != nil && in.Type != contracts.AddTask:
		return contracts.Invalid("actual_demand", "is only for add_task")
	case actual != nil && (*actual < 0 || *actual > contracts.MaxAmount):
		return contracts.Invalid("actual_demand", fmt.Sprintf("%v is not between 0 and %v", *actual, contracts.MaxAmount))
	}
	return in.Validate()
}

// resolve turns an incident's ids into indices. It adds a joining vehicle to the shift, so that
// later incidents can name it, and takes one that leaves out of service, so that it can rejoin.
func (in *incident) resolve(shift *wire.Shift) (simulator.Incident, error) {
	if _, known := shift.FindVehicle(in.Vehicle); in.Vehicle != "" && !known {
		return simulator.Incident{}, contracts.Invalid("vehicle", fmt.Sprintf("%.80q is not in the fleet at time %v", in.Vehicle, *in.Time))
	}
	c, err := shift.DecodeCommand(&in.Command)
	if err == nil && in.Type == contracts.AddVehicle {
		_, err = shift.Command(&in.Command)
	} else if err == nil && (in.Type == contracts.RemoveVehicle || in.Type == contracts.ReleaseVehicle) {
		// The command itself would finish a shift that has no other vehicle.
		out := contracts.VehicleState{ID: in.Vehicle, Activity: contracts.Removed, Node: shift.SCP().Graph().Network().Depot}
		err = shift.Restore(&contracts.Changes{Vehicles: []contracts.VehicleState{out}})
	}
	// A live dispatcher gives a stated demand the default spread. Doing the same here makes
	// in-process and live shifts agree.
	c.DemandSD = contracts.DefaultSpread * c.Demand
	return simulator.Incident{At: *in.Time, Command: c, Unannounced: in.Unannounced, Demand: *cmp.Or(in.ActualDemand, &c.Demand)}, err
}
