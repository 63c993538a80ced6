package formats

import (
	"fmt"
	"io"
	"os"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/archive"
)

// ReadFile reads a file up to the limit on size. Of a pipe or device with no end it reads one
// byte more, so that Recognise refuses it.
func ReadFile(path string) ([]byte, error) {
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
