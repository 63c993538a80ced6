//go:build unix

package examples

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
)

var ways = []string{"curl", "nats", "mqtt"}

func eachWay(t *testing.T, test func(t *testing.T, way string)) {
	for _, way := range ways {
		t.Run(way, func(t *testing.T) {
			t.Parallel()
			test(t, way)
		})
	}
}

func TestEveryWayDrivesTheSameShift(t *testing.T) {
	var first string
	for _, way := range ways {
		for _, guarded := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s,guarded=%t", way, guarded), func(t *testing.T) {
				d := newDepot(t, guarded, "v1")
				v := d.signOn(way, "v1")
				v.finishes()
				if shift := d.finished(); shift.RouteFailures == 0 || shift.Books.PartialServes == 0 {
					t.Errorf("the village should bring out both kinds of collaboration: %+v", shift.Books)
				}
				if first == "" {
					first = v.said.String()
				}
				if diff := cmp.Diff(first, v.said.String()); diff != "" {
					t.Error(diff)
				}
			})
		}
	}
}

func TestAllWaysShareAShift(t *testing.T) {
	d := newDepot(t, true, ways...)
	var fleet []*vehicle
	for _, way := range ways {
		fleet = append(fleet, d.signOn(way, way))
	}
	for _, v := range fleet {
		v.finishes()
	}
	d.finished()
}

func TestAPlannedBreakIsTaken(t *testing.T) {
	eachWay(t, func(t *testing.T, way string) {
		d := newDepot(t, false, "v1")
		rests := contracts.Vehicle{ID: "v2", Break: contracts.Break{Length: 30, Latest: 1}}
		must(d.operator.PostCommand(t.Context(), "mon", contracts.Command{Type: contracts.AddVehicle, Joins: &rests}))
		v := d.signOn(way, "v2")
		v.says("is told: take_break")
		v.says("reports: break_end")
		v.finishes()
		if got := d.finished().Vehicles[1].Break; got != contracts.BreakTaken {
			t.Errorf("its break is %q", got)
		}
	})
}

// The call-out comes while the vehicle is cut off, or just as it connects again.
func TestAVehicleIsCalledOutAfterARestart(t *testing.T) {
	eachWay(t, func(t *testing.T, way string) {
		d := newDepot(t, true, "v1", "v2")
		// v2 takes a task and never does it, so v1 does the rest and stands by.
		must(d.operator.PostEvent(t.Context(), "mon", contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v2", Seq: 1, Node: "yard"}))
		must(d.operator.PostCommand(t.Context(), "mon", contracts.Command{Type: contracts.PinTask, Task: "river-walk", Vehicle: "v2"}))
		v := d.signOn(way, "v1")
		v.says("is told: stand_by")

		hostOf := func(url string) string { return url[strings.LastIndex(url, "/")+1:] }
		d.config.Listen, d.config.NATSListen, d.config.MQTTListen = hostOf(d.server.URL()), hostOf(d.server.NATSURL()), hostOf(d.server.MQTTURL())
		must(0, d.server.Close())
		d.start()
		must(d.operator.PostCommand(t.Context(), "mon", contracts.Command{Type: contracts.RemoveVehicle, Vehicle: "v2"}))
		v.says("is told: serve")
		v.finishes()
		d.finished()
	})
}

func TestARefusalEndsItWithTheReason(t *testing.T) {
	eachWay(t, func(t *testing.T, way string) {
		d := newDepot(t, true, "v1", "v2")
		own := d.token(contracts.Session{Role: contracts.RoleVehicle, Name: "v1"})
		for _, c := range []struct {
			id, at, token string
			want          map[string]string
		}{
			{"v1", "nowhere", own, map[string]string{"curl": `\"nowhere\"`, "nats": `"nowhere"`, "mqtt": `"nowhere"`}},
			{"v1", "yard", "", map[string]string{"curl": "token", "nats": "token", "mqtt": "not Authorized"}},
			{"v2", "yard", own, map[string]string{"curl": "holds only for v1", "nats": "not those of vehicle", "mqtt": "not those of vehicle"}},
		} {
			v := d.run(way, c.id, c.at, c.token)
			if v.says(c.want[way]); v.wait() == nil {
				t.Errorf("it ended well:\n%s", &v.said)
			}
		}
		if shift := must(d.operator.Shift(t.Context(), "mon")); shift.Entries != 0 {
			t.Errorf("%d refused events were journalled", shift.Entries)
		}
	})
}
