package console

import (
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
)

// archiveRoute is where the pages read a PMTiles file, by ranges.
const archiveRoute = "console/background.pmtiles"

// archiveHeader is the start of a PMTiles file of version 3. The browser reads the rest.
type archiveHeader struct {
	Magic                             [7]byte
	Version                           uint8
	Root, Metadata, Leaves, Tiles     section
	_                                 [3]uint64
	_                                 uint8
	IndexCompression, TileCompression uint8
	TileType, MinZoom, MaxZoom        uint8
}

type section struct{ Offset, Length int64 }

func (s section) within(size int64) bool {
	return s.Offset >= 0 && s.Length >= 0 && s.Length <= size-s.Offset
}

// The codes of the header.
const (
	gzipped    = 2
	vectorTile = 1
	// lastImageTile is AVIF, after PNG, JPEG and WebP.
	lastImageTile = 5
)

// readArchive checks that browsers can show a PMTiles file, and finds its zoom levels and its credit.
func readArchive(name string) (mapSettings, error) {
	file, err := os.Open(name) //nolint:gosec // the operator's own flag
	if err != nil {
		return mapSettings{}, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return mapSettings{}, err
	}
	var h archiveHeader
	switch err := binary.Read(file, binary.LittleEndian, &h); {
	case err != nil, string(h.Magic[:]) != "PMTiles", h.Version != 3:
		return mapSettings{}, fmt.Errorf("%s is not a PMTiles file of version 3: `pmtiles convert` makes one from MBTiles", name)
	case h.Tiles.Offset+h.Tiles.Length > info.Size():
		return mapSettings{}, fmt.Errorf("%s is cut short: it has %d of %d bytes", name, info.Size(), h.Tiles.Offset+h.Tiles.Length)
	case !h.Root.within(info.Size()), !h.Metadata.within(info.Size()), !h.Leaves.within(info.Size()), !h.Tiles.within(info.Size()), h.MinZoom > h.MaxZoom:
		return mapSettings{}, fmt.Errorf("%s is damaged or cut short, as its header does not fit it: download it again", name)
	case h.IndexCompression > gzipped, h.TileCompression > gzipped:
		return mapSettings{}, fmt.Errorf("%s is compressed with Brotli or Zstandard, and the pages read only gzip", name)
	case h.TileType < vectorTile, h.TileType > lastImageTile:
		return mapSettings{}, fmt.Errorf("%s holds neither images nor Mapbox vector tiles", name)
	}
	return mapSettings{
		URL: archiveRoute, Archive: true, Vector: h.TileType == vectorTile, MinZoom: h.MinZoom, MaxZoom: h.MaxZoom,
		Attribution: h.attribution(file),
	}, nil
}

// attribution is "" if the file has none that can be read, in which case the operator is asked for one.
func (h *archiveHeader) attribution(file io.ReaderAt) string {
	const mostMetadata = 16 << 20
	var text io.Reader = io.NewSectionReader(file, h.Metadata.Offset, h.Metadata.Length)
	if h.IndexCompression == gzipped {
		var err error
		if text, err = gzip.NewReader(text); err != nil {
			return ""
		}
	}
	var metadata struct {
		Attribution string `json:"attribution"`
	}
	if err := json.NewDecoder(io.LimitReader(text, mostMetadata)).Decode(&metadata); err != nil {
		return ""
	}
	return metadata.Attribution
}

// serveArchive gives the file an ETag, by which a page notices that it has been replaced.
func serveArchive(w http.ResponseWriter, r *http.Request, name string) {
	if info, err := os.Stat(name); err == nil {
		w.Header().Set("ETag", fmt.Sprintf(`"%x-%x"`, info.Size(), info.ModTime().UnixNano()))
	}
	w.Header().Set("Content-Type", "application/vnd.pmtiles")
	http.ServeFile(w, r, name)
}
