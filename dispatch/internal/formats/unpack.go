package formats

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
)

// Limits on size. A county's streets take a few megabytes, and its whole map as XML a few hundred.
const (
	maxBytes         = 256 << 20
	maxUnpackedBytes = 512 << 20
)

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB", maxBytes>>20)

// archives are known by their first bytes, to say what to do with them.
var archives = map[string]string{
	"PK\x03\x04":       "a zip archive or a workbook: unpack it, or save the sheet as CSV",
	"\xd0\xcf\x11\xe0": "an Excel workbook: save the sheet as CSV",
	"BZh9":             "compressed with bzip2: unpack it, or use gzip",
	"\xfd7zX":          "compressed with xz: unpack it, or use gzip",
	"\x28\xb5\x2f\xfd": "compressed with zstd: unpack it, or use gzip",
	"\x00\x00\x27\x0a": "a shapefile: convert it to GeoJSON",
}

// unpack undoes gzip, to at most limit bytes.
func unpack(data []byte, limit int64) ([]byte, error) {
	if len(data) > maxBytes {
		return nil, errTooLarge
	}
	if what, known := archives[string(data[:min(len(data), 4)])]; known {
		return nil, fmt.Errorf("the format is not recognised: the file is %s", what)
	}
	if !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		return data, nil
	}
	inflate := func(w io.Writer) (size int64, err error) {
		r, err := gzip.NewReader(bytes.NewReader(data))
		if err == nil {
			size, err = io.Copy(w, io.LimitReader(r, limit+1))
		}
		if err != nil {
			return 0, fmt.Errorf("the gzip data is damaged or cut short: %w", err)
		}
		return size, nil
	}
	// Measuring first means that a file past the limit takes no memory.
	size, err := inflate(io.Discard)
	if err != nil {
		return nil, err
	}
	if size > limit {
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB after decompression", limit>>20)
	}
	content := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = inflate(content)
	return content.Bytes(), err
}

// ReadFile reads a file up to the limit on size. Of a pipe or device with no end it reads one
// byte more, so that Recognise refuses it.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() > maxBytes {
		return nil, fmt.Errorf("%s: %w", path, errTooLarge)
	}
	return io.ReadAll(io.LimitReader(file, maxBytes+1))
}
