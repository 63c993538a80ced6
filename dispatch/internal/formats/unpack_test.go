package formats

import (
	"bytes"
	"compress/gzip"
	"errors"
	"strings"
	"testing"
)

func TestUnpack(t *testing.T) {
	content := bytes.Repeat([]byte("a"), 1<<20)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(content)
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	if got, err := unpack(packed.Bytes(), 1<<20); err != nil || !bytes.Equal(got, content) {
		t.Errorf("at the limit: got %d bytes, %v", len(got), err)
	}
	for want, data := range map[string][]byte{
		"after decompression": packed.Bytes(), "cut short": packed.Bytes()[:50], "zip archive": []byte("PK\x03\x04..."),
	} {
		if _, err := unpack(data, 1<<20-1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
