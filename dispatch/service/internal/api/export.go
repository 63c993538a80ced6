package api

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"net/http"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/memory"
)

// exportBytesPerEntry is about what an entry takes once it is decoded, traced and written.
const exportBytesPerEntry = 8 << 10

// export serves a shift's records as a file to save.
func (a *API) export(w http.ResponseWriter, r *http.Request) {
	reserved := &memory.Reservation{Budget: a.Engine.Catalogue.Budget()}
	defer reserved.Release()
	c, err := readCall(w, r, 0, reserved)
	if err != nil {
		a.fail(w, r, err)
		return
	}
	format := cmp.Or(c.parameter("format"), "csv")
	file, err := a.exported(r.Context(), c, format)
	if err != nil {
		a.fail(w, r, err)
		return
	}
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="%s.%s"`, c.shift, format))
	_, _ = w.Write(file) // the client has gone
}

func (a *API) exported(ctx context.Context, c *call, format string) ([]byte, error) {
	if a.Export == nil {
		return nil, problem(http.StatusNotImplemented, "", "this dispatcher was started without an exporter: use arcfleet export")
	}
	network, err := a.Engine.Network(ctx, c.shift, false)
	if err != nil {
		return nil, err
	}
	var journal contracts.Journal
	if journal.Opening, err = a.Engine.Opening(ctx, c.shift); err != nil {
		return nil, err
	}
	for more := true; more; {
		page, err := a.Engine.Entries(ctx, c.shift, uint64(len(journal.Entries)), maxListed)
		if err = cmp.Or(err, c.memory.Grow(int64(len(page))*exportBytesPerEntry, "the export")); err != nil {
			return nil, err
		}
		journal.Entries, more = append(journal.Entries, page...), len(page) == maxListed
	}
	var file bytes.Buffer
	err = a.Export(&file, format, c.shift, network, &journal)
	return file.Bytes(), err
}
