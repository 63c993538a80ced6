package replay

import (
	"io"
	"strings"
	"testing"
)

func TestExportsNameTheVehicle(t *testing.T) {
	r := start(t).recordTuesday()
	for want, got := range map[string]string{
		"v1|'=Müll 1":              columnsOf(serviceRecord(r), "vehicles", "vehicle_names")[0],
		"'=Müll 1|v1":              columnsOf(textOf(r.WriteBreaks), "vehicle_name", "vehicle")[0],
		`"vehicle_name":"=Müll 1"`: textOf(r.WriteGeoJSON),
		"<name>=Müll 1</name>":     textOf(func(w io.Writer) error { return r.WriteGPX(w, "v1") }),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("want %s in %.500s", want, got)
		}
	}
}

func TestAVehicleIsFoundByIDOrName(t *testing.T) {
	r := start(t).recordTuesday()
	for called, want := range map[string]string{"v1": "v1", "=MÜLL 1": "v1", "Müll": "", "": ""} {
		if got := strings.Join(r.VehiclesCalled(called), " "); got != want {
			t.Errorf("%q gives %q, not %q", called, got, want)
		}
	}
}
