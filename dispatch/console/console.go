// Package console is the web pages: the operations centre's, and the driver's. They hold no data of their own:
// they call the dispatcher's HTTP routes, with the user's token.
package console

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/json"
	"fmt"
	"net/http"
	"path"
	"strings"
	"time"
)

//go:embed page
var page embed.FS

// policy allows the pages' own files and routes, a tile server if there is one, and no markup made from strings.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src %[1]s; connect-src %[1]s; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// mediaTypes are fixed here because Windows may map .js to text/plain, which browsers refuse as a module.
var mediaTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".json": "application/json",
	".css":  "text/css; charset=utf-8",
	".svg":  "image/svg+xml",
	".txt":  "text/plain; charset=utf-8",
}

// Handler serves the console at /, the driver's page at /driver, and their files under /console/.
func Handler() http.Handler { return site{}.routes() }

// HandlerWith is Handler with a background map.
func HandlerWith(b Background) (http.Handler, error) {
	settings, err := b.settings()
	if err != nil {
		return nil, err
	}
	mux := site{settings}.routes()
	if settings.Archive {
		mux.HandleFunc("GET /"+archiveRoute, func(w http.ResponseWriter, r *http.Request) { serveArchive(w, r, b.Tiles) })
	}
	return mux, nil
}

type site struct{ background mapSettings }

func (s site) routes() *http.ServeMux {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) { s.serveFile(w, r, "index.html") })
	mux.HandleFunc("GET /driver", func(w http.ResponseWriter, r *http.Request) { s.serveFile(w, r, "driver/index.html") })
	mux.HandleFunc("GET /console/{file...}", func(w http.ResponseWriter, r *http.Request) { s.serveFile(w, r, r.PathValue("file")) })
	mux.HandleFunc("GET /console/background.json", func(w http.ResponseWriter, r *http.Request) {
		settings, _ := json.Marshal(s.background) // strings and numbers cannot fail
		s.serve(w, r, "background.json", settings)
	})
	return mux
}

func (s site) serveFile(w http.ResponseWriter, r *http.Request, name string) {
	content, err := page.ReadFile("page/" + name)
	if err != nil || mediaTypes[path.Ext(name)] == "" {
		http.NotFound(w, r)
		return
	}
	if name == "driver/worker.js" {
		// A service worker may otherwise answer only for its own folder.
		w.Header().Set("Service-Worker-Allowed", "../../driver")
	}
	s.serve(w, r, name, content)
}

func (s site) serve(w http.ResponseWriter, r *http.Request, name string, content []byte) {
	header := w.Header()
	header.Set("Content-Type", mediaTypes[path.Ext(name)])
	header.Set("Content-Security-Policy", fmt.Sprintf(policy, strings.TrimSpace("'self' "+s.background.origin)))
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "no-referrer")
	// Asking each time keeps a browser from mixing the modules of two releases.
	header.Set("Cache-Control", "no-cache")
	header.Set("ETag", fmt.Sprintf(`"%x"`, sha256.Sum256(content)))
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
}
