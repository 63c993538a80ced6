package trace_test

import (
	"strings"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/dispatch/gps/trace"
)

func TestOneDriveWrittenInManyWays(t *testing.T) {
	for name, content := range map[string]string{
		"seconds":      "time,lon,lat\n0,24.5,60.125\n30,24.75,60.25\n",
		"milliseconds": "lat,lng,timestamp\n60.125,24.5,1767592800000\n60.25,24.75,1767592830000\n",
		"zones":        "time,lon,lat\n2026-01-05T06:00:00Z,24.5,60.125\n2026-01-05T08:00:30+02:00,24.75,60.25\n",
		"newest first": "local_time,lon,lat\n2026-01-05 06:00:30,24.75,60.25\n2026-01-05 06:00:00,24.5,60.125\n",
		"continental":  "\ufeffDate;Time;Longitude (°);Latitude (°)\r\n05.01.2026;23:59:45;24,5;60,125\r\n06.01.2026;00:00:15;24,75;60,25\r\n",
		"American":     "Time,Lon,Lat\n1/5/2026 11:59:45 PM,24.5,60.125\n1/6/2026 12:00:15 AM,24.75,60.25\n",
		"month names":  "time,lon,lat\n15 Jan 2026 06:00:00,24.5,60.125\n15 Jan 2026 06:00:30,24.75,60.25\n",
		"clock only":   "time\tlon\tlat\n23:59:45\t24.5\t60.125\n00:00:15\t24.75\t60.25\n",
		"lost fixes":   "time,lon,lat\n0,24.5,60.125\n0,24.5,60.125\n10,,\n20,0,0\n30,24.75,60.25\n",
		"GPX": `<?xml version="1.0" encoding="ISO-8859-1"?><gpx xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="1" lon="1"/>
			<trk><name>a</name><trkseg><trkpt lat="60.125" lon="24.5"><time>2026-01-05T06:00:00.000Z</time></trkpt></trkseg></trk>
			<trk><name>b</name><trkseg><trkpt lat="60.25" lon="24.75"><time>2026-01-05T06:00:30Z</time></trkpt></trkseg></trk></gpx>`,
	} {
		file, err := trace.Read([]byte(content))
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		fixes, err := file.Fixes("")
		if err != nil || len(fixes) != 2 || fixes[1].At.Sub(fixes[0].At) != 30*time.Second || fixes[0].Lon != 24.5 || fixes[1].Lat != 60.25 {
			t.Errorf("%s: %+v, %v", name, fixes, err)
		}
	}
}

func TestFixesThatShareATimeKeepTheirOrder(t *testing.T) {
	file, err := trace.Read([]byte("time,lon,lat\n2026-01-05 06:00,1,1\n2026-01-05 06:00,2,1\n2026-01-05 06:01,3,1\n"))
	if err != nil {
		t.Fatal(err)
	}
	if fix := file.Tracks[0].Fixes[1]; fix.Lon != 2 || fix.At.Second() != 30 {
		t.Errorf("the second fix is %+v", fix)
	}
}

func TestAVehicleIsChosenByName(t *testing.T) {
	file, err := trace.Read([]byte("vehicle,time,lon,lat,working\nA,0,1,1,yes\nB,1,2,2,no\nA,2,1,1,\n"))
	if err != nil {
		t.Fatal(err)
	}
	if fixes, err := file.Fixes("A"); err != nil || len(fixes) != 2 || !*fixes[0].Working || fixes[1].Working != nil {
		t.Errorf("A has %+v, %v", fixes, err)
	}
	for _, name := range []string{"", "C"} {
		if _, err := file.Fixes(name); err == nil || !strings.Contains(err.Error(), `"A", "B"`) {
			t.Errorf("%q gave %v", name, err)
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	for content, want := range map[string]string{
		"time,lon\n1,2\n":                  "no column is named lat",
		"time,lon,lat\n":                   "no positions",
		"time,lon,lat\n1,2,3\nnoon,2,3\n":  `line 3: the time "noon"`,
		"time,lon,lat\n1,385000,6672000\n": "line 2: 385000",
		"time,lon,lat\n1,east,3\n":         `lon "east" is not a number`,
		"<kml></kml>":                      "not GPX",
		"<gpx><trk><trkseg>":               "not whole GPX",
	} {
		if _, err := trace.Read([]byte(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", content, err, want)
		}
	}
}
