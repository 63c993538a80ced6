package replay

import (
	"fmt"
	"io"

	"github.com/arcfleet/arcfleet/contracts"
)

// Export writes one file from a shift's whole journal: its service record (csv), its routes (geojson or gpx),
// or the journal itself (jsonl). A dispatcher serves downloads with it.
func Export(w io.Writer, format, shift string, network *contracts.Network, journal *contracts.Journal) error {
	r, err := newRecording(header{Format: journalFormat, Shift: shift, Opening: journal.Opening, Network: network}, journal.Entries)
	if err != nil {
		return err
	}
	if err := r.CheckPlaces(); err != nil && (format == "geojson" || format == "gpx") {
		return contracts.Invalid("format", err.Error())
	}
	switch format {
	case "csv":
		return r.WriteService(w)
	case "geojson":
		return r.WriteGeoJSON(w)
	case "gpx":
		return r.WriteGPX(w, r.Vehicles()...)
	case "jsonl":
		return r.Write(w)
	}
	return contracts.Invalid("format", fmt.Sprintf("%.40q is not one of csv, geojson, gpx and jsonl", format))
}
