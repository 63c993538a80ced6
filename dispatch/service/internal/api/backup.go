package api

import (
	"errors"
	"io"
	"net/http"
	"strconv"
)

// backup sends a copy of the state file. Its length is declared, so that a client notices a broken download.
func (a *API) backup(w http.ResponseWriter, r *http.Request) {
	copied, size, err := a.Backup()
	if errors.Is(err, errors.ErrUnsupported) {
		err = problem(http.StatusConflict, "", "this dispatcher keeps its state in Redis: back that up instead, as with redis-cli --rdb FILE")
	}
	if err != nil {
		a.fail(w, r, err)
		return
	}
	defer copied.Close()
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Length", strconv.FormatInt(size, 10))
	w.Header().Set("Cache-Control", "no-store")
	if _, err := io.Copy(w, copied); err != nil {
		a.Logger.Warn("a backup was not sent whole", "error", err)
	}
}
