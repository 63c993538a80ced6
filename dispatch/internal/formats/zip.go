package formats

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/archive"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/kml"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/shapefile"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/xlsx"
)

// zippedKinds is the extensions of files in a zip archive that may be its streets. The first group that
// it has is the one that counts, so that notes and metadata beside a map are passed over.
var zippedKinds = [][]string{{".shp"}, {".gpkg"}, {".kml"}, {".geojson", ".osm", ".pbf"}, {".csv", ".tsv"}, {".json"}, {".dat", ".txt", ".xml"}}

// candidates is the files in an archive that may be read as its streets.
func candidates(z *archive.Zip) (files []*archive.File, err error) {
	for i, extensions := range zippedKinds {
		if i == len(zippedKinds)-1 {
			if err := refuseArchive(z); err != nil {
				return nil, err
			}
		}
		for _, f := range z.Files {
			if slices.Contains(extensions, f.Extension()) {
				files = append(files, f)
			}
		}
		if len(files) > 0 {
			return files, nil
		}
	}
	return nil, fmt.Errorf("the zip archive holds no map that is read, and archives inside it are not opened: it has %s", fileNames(z.Files))
}

func fileNames(files []*archive.File) string {
	const most = 20
	var names []string
	for _, f := range files[:min(len(files), most)] {
		names = append(names, f.Name)
	}
	return fmt.Sprintf("%.60q", names)
}

func openZip(data []byte, codePage encoding.Encoding, layers []string) (*File, error) {
	z, err := archive.OpenZip(data)
	if err != nil {
		return nil, err
	}
	if xlsx.Recognise(z) {
		return openWorkbook(z, layers)
	}
	files, err := candidates(z)
	if err != nil {
		return nil, err
	}
	switch files[0].Extension() {
	case ".shp":
		sources, err := shapefile.InArchive(z, files, codePage)
		return &File{Format: shapefileFormat, sources: sources, wanted: layers}, err
	case ".gpkg", ".kml":
		return openLayered(files, codePage, layers)
	}
	if len(layers) > 0 {
		files = slices.DeleteFunc(slices.Clone(z.Files), func(f *archive.File) bool {
			return !slices.Contains(layers, f.Name) && !slices.Contains(layers, path.Base(f.Name))
		})
	}
	if len(files) != 1 {
		return nil, fmt.Errorf("--layer must name the one file in the zip archive that has the streets: it has %s", fileNames(z.Files))
	}
	f, err := openZipped(files[0], codePage)
	if err == nil && len(z.Files) > 1 && len(layers) == 0 {
		f.Notes = append(f.Notes, fmt.Sprintf("of the files in the zip archive, %.60q was read (--layer NAME for another)", files[0].Name))
	}
	return f, err
}

func openZipped(file *archive.File, codePage encoding.Encoding) (*File, error) {
	content, err := file.Read()
	if err != nil {
		return nil, err
	}
	f, err := openUnpacked(content, codePage)
	if err != nil {
		return nil, fmt.Errorf("%.60q in the zip archive: %w", file.Name, err)
	}
	return f, nil
}

// openLayered pools the layers of several files.
func openLayered(files []*archive.File, codePage encoding.Encoding, layers []string) (*File, error) {
	all := &File{wanted: layers}
	var onlyLinks error
	for _, file := range files {
		f, err := openZipped(file, codePage)
		if errors.Is(err, kml.ErrOnlyLinks) { // GDAL writes a file for each layer, and one that lists them
			onlyLinks = err
			continue
		}
		if err != nil {
			return nil, err
		}
		if f.layers == nil {
			return nil, fmt.Errorf("%.60q in the zip archive is %s: unpack it", file.Name, f.Title)
		}
		for _, source := range f.sources {
			if len(files) > 1 {
				source.Name = strings.TrimSuffix(file.Name, path.Ext(file.Name)) + "/" + source.Name
			}
			all.sources = append(all.sources, source)
		}
		all.Format, all.Notes = f.Format, append(all.Notes, f.Notes...)
	}
	if all.layers == nil {
		return nil, onlyLinks
	}
	return all, nil
}

func openWorkbook(z *archive.Zip, sheets []string) (*File, error) {
	if len(sheets) > 1 {
		return nil, errors.New("--layer can name only one sheet of a workbook")
	}
	content, notes, err := xlsx.CSV(z, strings.Join(sheets, ""), func(heading string) bool { return value.Role(heading) != "" })
	for i := range notes {
		notes[i] += " (--layer NAME for another)"
	}
	return &File{Format: workbookFormat, Notes: notes, content: content}, err
}
