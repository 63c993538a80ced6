package console

import (
	"cmp"
	"errors"
	"fmt"
	"html"
	"net/url"
	"path"
	"regexp"
	"strings"
)

// Background is the map behind the streets. The zero value is none, and the pages then call nothing outside.
type Background struct {
	// Tiles is a URL with {z}, {x} and {y}, which browsers call, or the path of a PMTiles file, which the dispatcher serves.
	Tiles string
	// Attribution is the credit shown on the map. A URL needs one, and a file may have its own.
	Attribution string
}

// mapSettings is what the pages are told of the background.
type mapSettings struct {
	URL         string `json:"url,omitempty"`
	Archive     bool   `json:"archive,omitempty"`
	Vector      bool   `json:"vector,omitempty"`
	Attribution string `json:"attribution,omitempty"`
	MinZoom     uint8  `json:"min_zoom"`
	MaxZoom     uint8  `json:"max_zoom"`
	// origin is the tile server's, for the security policy.
	origin string
}

func (b Background) settings() (s mapSettings, err error) {
	switch {
	case b.Tiles == "":
		return s, nil
	case strings.Contains(b.Tiles, "://"):
		s, err = tileServer(b.Tiles)
	default:
		s, err = readArchive(b.Tiles)
	}
	if err != nil {
		return s, fmt.Errorf("--map-tiles: %w", err)
	}
	if s.Attribution = plainText(cmp.Or(b.Attribution, s.Attribution)); s.Attribution == "" {
		return s, errors.New(`--map-attribution: give the credit that the map's maker asks for, such as "© OpenStreetMap contributors"`)
	}
	return s, nil
}

var (
	// optional fills the other placeholders that providers print in their URLs: a subdomain, and a suffix for sharp screens.
	optional    = strings.NewReplacer("{s}", "a", "{r}", "", "{ratio}", "")
	placeholder = regexp.MustCompile(`\{[^}]*\}`)
	plainHost   = regexp.MustCompile(`^[\w.:\[\]-]+$`)
)

// tileServer's errors do not repeat the URL, which may hold a key.
func tileServer(template string) (mapSettings, error) {
	const finestZoom = 19
	template = optional.Replace(strings.TrimSpace(template))
	for _, name := range []string{"{z}", "{x}", "{y}"} {
		if !strings.Contains(template, name) {
			return mapSettings{}, fmt.Errorf("the URL has no %s: give one like https://tiles.example.org/{z}/{x}/{y}.png, or a PMTiles file on this machine", name)
		}
	}
	first := strings.NewReplacer("{z}", "0", "{x}", "0", "{y}", "0").Replace(template)
	if name := placeholder.FindString(first); name != "" {
		return mapSettings{}, fmt.Errorf("the URL has %s: put its value there", name)
	}
	u, err := url.Parse(first)
	if err != nil || (u.Scheme != "http" && u.Scheme != "https") || !plainHost.MatchString(u.Host) || u.User != nil {
		return mapSettings{}, errors.New("the URL must begin with https:// or http:// and a host, with no user or password")
	}
	kind := path.Ext(u.Path)
	return mapSettings{URL: template, Vector: kind == ".mvt" || kind == ".pbf", MaxZoom: finestZoom, origin: u.Scheme + "://" + u.Host}, nil
}

var markup = regexp.MustCompile(`<[^>]*>`)

// plainText drops the links in which providers wrap their credits.
func plainText(credit string) string {
	return strings.Join(strings.Fields(html.UnescapeString(markup.ReplaceAllString(credit, ""))), " ")
}
