package client

import (
	"context"
	"io"
	"net/http"
)

// Backup writes a consistent copy of the dispatcher's state file to w, and returns its size. A copy can be
// large, so only the context limits the time. A dispatcher on Redis refuses with status 409.
func (c *Client) Backup(ctx context.Context, w io.Writer) (int64, error) {
	patient, untimed := *c, *c.http
	untimed.Timeout, patient.http = 0, &untimed
	answer, err := patient.open(ctx, http.MethodGet, route("backup"), "", nil)
	if err != nil {
		return 0, err
	}
	defer answer.Close()
	return io.Copy(w, answer)
}
