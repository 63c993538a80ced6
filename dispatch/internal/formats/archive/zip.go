package archive

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

const maxFiles = 10_000

// Zip is an open archive. The limits apply to all that is read from it together, so a large file
// that is never read does no harm. Nothing is written to disk.
type Zip struct {
	// Files leaves out folders, and the hidden files that macOS adds.
	Files []*File
	// left is what the limit on size still allows, and plausible what the limit on the ratio does.
	left, plausible int64
}

// File is a file in a Zip.
type File struct {
	// Name is its path, with forward slashes.
	Name  string
	entry *zip.File
	in    *Zip
}

// IsZip reports whether data begins as a zip archive.
func IsZip(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("PK\x05\x06"))
}

// OpenZip lists an archive's files.
func OpenZip(data []byte) (*Zip, error) {
	// Counting the signatures of entries comes first, as the list itself takes memory.
	if bytes.Count(data, []byte("PK\x01\x02")) > maxFiles {
		return nil, fmt.Errorf("the zip archive has more than the limit of %d files", maxFiles)
	}
	r, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, fmt.Errorf("the zip archive is damaged or cut short: %w", err)
	}
	z := &Zip{left: maxUnpackedBytes, plausible: plausibleSize(len(data))}
	for _, entry := range r.File {
		name := entry.Name
		if !utf8.ValidString(name) {
			name, _ = charmap.CodePage437.NewDecoder().String(name) // every byte has a meaning in it
		}
		name = norm.NFC.String(strings.ReplaceAll(name, `\`, "/"))
		if !strings.HasSuffix(name, "/") && !strings.HasPrefix(path.Base(name), ".") && !strings.Contains(name, "__MACOSX/") {
			z.Files = append(z.Files, &File{name, entry, z})
		}
	}
	return z, nil
}

// Find returns the file of that name, whatever its case, or nil.
func (z *Zip) Find(name string) *File {
	for _, f := range z.Files {
		if strings.EqualFold(f.Name, name) {
			return f
		}
	}
	return nil
}

// Extension is the end of the file's name in lower case, such as ".shp".
func (f *File) Extension() string { return strings.ToLower(path.Ext(f.Name)) }

// Size is the unpacked size that the archive declares. Reading fails if there is more.
func (f *File) Size() int64 { return int64(min(f.entry.UncompressedSize64, 1<<40)) }

// Start returns up to n of the file's first bytes.
func (f *File) Start(n int64) ([]byte, error) {
	var start bytes.Buffer
	err := f.copy(&start, n)
	return start.Bytes(), err
}

// Read returns the file's content.
func (f *File) Read() ([]byte, error) {
	if err := f.charge(); err != nil {
		return nil, err
	}
	content := bytes.NewBuffer(make([]byte, 0, f.Size()+bytes.MinRead))
	err := f.copy(content, f.Size()+1)
	return content.Bytes(), err
}

// Stream is Read into a writer.
func (f *File) Stream(w io.Writer) error {
	if err := f.charge(); err != nil {
		return err
	}
	return f.copy(w, f.Size()+1)
}

func (f *File) charge() error {
	size, dense := f.Size(), f.Size()
	if f.Extension() == ".dbf" {
		dense /= 10 // its text is padded to a fixed width, so real ones shrink by more than maxRatio
	}
	switch {
	case size > f.in.left:
		return errUnpacked
	case dense > f.in.plausible:
		return errRatio
	}
	f.in.left, f.in.plausible = f.in.left-size, f.in.plausible-dense
	return nil
}

func (f *File) copy(w io.Writer, limit int64) error {
	const encrypted = 1
	if f.entry.Flags&encrypted != 0 {
		return errors.New("the zip archive has a password: unpack it first")
	}
	r, err := f.entry.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return errors.New("the zip archive uses an unusual compression, such as Deflate64: unpack it first")
	}
	if err == nil {
		defer r.Close()
		_, err = io.Copy(w, io.LimitReader(r, limit))
	}
	if err != nil {
		return fmt.Errorf("%.80q in the zip archive is damaged or cut short: %w", f.Name, err)
	}
	return nil
}
