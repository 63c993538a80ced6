package formats

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/archive"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/geopackage"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/shapefile"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// ReadFile reads a file up to the limit on size. Of a pipe or device with no end it reads one
// byte more, so that Open refuses it. A loose Shapefile's files come as one zip archive.
func ReadFile(path string) ([]byte, error) {
	extension := strings.ToLower(filepath.Ext(filepath.Clean(path)))
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		if extension == ".gdb" {
			return nil, fmt.Errorf("%s: %w", path, notRead(geodatabase))
		}
		return readFolder(path)
	}
	data, err := readBounded(path)
	if err != nil {
		return nil, err
	}
	if slices.Contains(shapefile.Extensions, extension) && !archive.IsZip(data) {
		return withCompanions(path, data)
	}
	if log, err := os.Stat(path + "-wal"); err == nil && log.Size() > 0 && geopackage.Recognise(data) {
		return nil, fmt.Errorf("%s: its latest changes may still be in %s: close the program that has it open, or export a copy", path, log.Name())
	}
	return data, nil
}

// readFolder reads the one Shapefile in a folder, as GIS programs do.
func readFolder(path string) ([]byte, error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, e := range entries {
		if !e.IsDir() && strings.EqualFold(filepath.Ext(e.Name()), ".shp") && !strings.HasPrefix(e.Name(), "._") {
			names = append(names, e.Name())
		}
	}
	switch len(names) {
	case 0:
		return nil, fmt.Errorf("%s is a directory, with no Shapefile in it: name a file", path)
	case 1:
		return ReadFile(filepath.Join(path, names[0]))
	}
	return nil, fmt.Errorf("%s is a directory with several Shapefiles: name one of %s", path, value.Quoted(names, 20))
}

func readBounded(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() > archive.MaxBytes {
		return nil, fmt.Errorf("%s: %w", path, archive.ErrTooLarge)
	}
	return io.ReadAll(io.LimitReader(file, archive.MaxBytes+1))
}

// withCompanions zips the files of the Shapefile that path is one of. With no .shp among them, it returns data.
func withCompanions(path string, data []byte) ([]byte, error) {
	entries, err := os.ReadDir(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for _, extension := range shapefile.Extensions {
		i := slices.IndexFunc(entries, func(e os.DirEntry) bool { return e.Name() == stem+extension })
		if i < 0 {
			i = slices.IndexFunc(entries, func(e os.DirEntry) bool { return strings.EqualFold(e.Name(), stem+extension) })
		}
		if i < 0 && extension == ".shp" {
			return data, nil
		} else if i < 0 {
			continue
		}
		content, err := readBounded(filepath.Join(filepath.Dir(path), entries[i].Name()))
		if err != nil {
			return nil, err
		}
		file, err := w.CreateHeader(&zip.FileHeader{Name: "streets" + extension, Method: zip.Store})
		if err == nil {
			_, err = file.Write(content)
		}
		if err != nil {
			return nil, err
		}
	}
	err = w.Close()
	return packed.Bytes(), err
}
