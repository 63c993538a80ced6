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
	// Maps shrink 5 to 30 times under gzip. Up to anyRatioBytes, a file may have shrunk by more than maxRatio.
	maxRatio      = 100
	anyRatioBytes = 4 << 20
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
	if !isGzip(data) {
		return data, nil
	}
	// Measuring first means that a file past the limit takes no memory.
	size, err := inflate(io.Discard, data, limit)
	if err != nil {
		return nil, err
	}
	content := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = inflate(content, data, limit)
	return content.Bytes(), err
}

func isGzip(data []byte) bool { return bytes.HasPrefix(data, []byte("\x1f\x8b")) }

// inflate writes gzip data's content, and stops as soon as that is too large.
func inflate(w io.Writer, data []byte, limit int64) (size int64, err error) {
	plausible := max(maxRatio*int64(len(data)), anyRatioBytes)
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		size, err = io.Copy(w, io.LimitReader(r, min(limit, plausible)+1))
	}
	switch {
	case err != nil:
		return 0, fmt.Errorf("the gzip data is damaged or cut short: %w", err)
	case size > limit:
		return 0, fmt.Errorf("the file is larger than the limit of %d MiB after decompression", limit>>20)
	case size > plausible:
		return 0, fmt.Errorf("the file is over %d times larger after decompression, so it is mostly padding or repeats: if it is a network, unpack it first", maxRatio)
	}
	return size, nil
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
