package archive

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"strings"
	"testing"
)

func TestStreamStopsAtTheLimit(t *testing.T) {
	content := bytes.Repeat([]byte("a"), 1<<20)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(content)
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	if got, err := Decompress(packed.Bytes()); err != nil || !bytes.Equal(got, content) {
		t.Errorf("got %d bytes, %v", len(got), err)
	}
	if _, err := stream(io.Discard, packed.Bytes(), 1<<20); err != nil {
		t.Errorf("at the limit: %v", err)
	}
	for want, data := range map[string][]byte{
		"after decompression": packed.Bytes(), "gzip data is damaged or cut short": packed.Bytes()[:50],
		"bzip2 data is damaged or cut short": []byte("BZh91AY&SY..."),
	} {
		if _, err := stream(io.Discard, data, 1<<20-1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestZipLimitsCoverAllItsFilesTogether(t *testing.T) {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for _, name := range []string{"a.csv", "__MACOSX/._a.csv", `folder\b.csv`} {
		file, err := w.Create(name)
		if err == nil {
			_, err = file.Write(make([]byte, 3<<20))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	_, err := w.CreateRaw(&zip.FileHeader{Name: "huge.csv", UncompressedSize64: 1 << 63})
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	z, err := OpenZip(packed.Bytes())
	if err != nil || len(z.Files) != 3 {
		t.Fatalf("got %v, %v", z, err)
	}
	for _, step := range []struct {
		name string
		want error
	}{{"A.CSV", nil}, {"folder/b.csv", errRatio}, {"huge.csv", errUnpacked}} {
		if _, err := z.Find(step.name).Read(); !errors.Is(err, step.want) {
			t.Errorf("%s: got %v, want %v", step.name, err, step.want)
		}
	}
}
