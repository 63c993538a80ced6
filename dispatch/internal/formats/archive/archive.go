// Package archive unpacks gzip, bzip2 and zip within limits, so that a small file cannot fill the memory.
package archive

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"fmt"
	"io"
)

// Limits on size. A county's streets take a few megabytes, and its whole map as XML a few hundred.
const (
	MaxBytes         = 256 << 20
	maxUnpackedBytes = 512 << 20
	// Maps shrink 5 to 30 times. Up to anyRatioBytes, a file may have shrunk by more than maxRatio.
	maxRatio      = 100
	anyRatioBytes = 4 << 20
)

// ErrTooLarge is the error for a file of more than MaxBytes.
var ErrTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB", MaxBytes>>20)

var (
	errUnpacked = fmt.Errorf("the file is larger than the limit of %d MiB after decompression", maxUnpackedBytes>>20)
	errRatio    = fmt.Errorf("the file is over %d times larger after decompression, so it is mostly padding or repeats: if it is a network, unpack it first", maxRatio)
)

func isGzip(data []byte) bool { return bytes.HasPrefix(data, []byte("\x1f\x8b")) }

func isBzip2(data []byte) bool {
	return len(data) >= 10 && string(data[:3]) == "BZh" && (string(data[4:10]) == "1AY&SY" || string(data[4:10]) == "\x17rE8P\x90")
}

// IsCompressed reports whether data is gzip or bzip2.
func IsCompressed(data []byte) bool { return isGzip(data) || isBzip2(data) }

// Decompress undoes gzip or bzip2. Other data is returned as it is.
func Decompress(data []byte) ([]byte, error) {
	if len(data) > MaxBytes {
		return nil, ErrTooLarge
	}
	if !IsCompressed(data) {
		return data, nil
	}
	// Measuring first means that a file past the limit takes no memory.
	size, err := Stream(io.Discard, data)
	if err != nil {
		return nil, err
	}
	content := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = Stream(content, data)
	return content.Bytes(), err
}

// Stream writes the content of gzip or bzip2 data, and stops as soon as that is too large.
func Stream(w io.Writer, data []byte) (size int64, err error) {
	return stream(w, data, maxUnpackedBytes)
}

func stream(w io.Writer, data []byte, limit int64) (size int64, err error) {
	kind, r := "bzip2", bzip2.NewReader(bytes.NewReader(data))
	if isGzip(data) {
		kind = "gzip"
		r, err = gzip.NewReader(bytes.NewReader(data))
	}
	if err == nil {
		size, err = io.Copy(w, io.LimitReader(r, min(limit, plausibleSize(len(data)))+1))
	}
	switch {
	case err != nil:
		return 0, fmt.Errorf("the %s data is damaged or cut short: %w", kind, err)
	case size > limit:
		return 0, errUnpacked
	case size > plausibleSize(len(data)):
		return 0, errRatio
	}
	return size, nil
}

func plausibleSize(packed int) int64 { return max(maxRatio*int64(packed), anyRatioBytes) }
