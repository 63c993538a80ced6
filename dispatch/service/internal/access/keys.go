// Package access makes and checks tokens, and says what their bearers may do.
package access

import (
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const keyBytes = 32

// Keys are shared by all dispatchers. A token signed with any of them is valid, and new tokens are signed
// with the last.
type Keys [][]byte

// ReadKeys reads a key in hexadecimal from each line. A # starts a comment.
func ReadKeys(path string) (Keys, error) {
	data, err := os.ReadFile(path)
	if cause, ok := errors.AsType[*os.PathError](err); ok {
		err = cause.Err // a key may have been given in place of the path
	}
	if err == nil {
		data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the keys file: %w", err)
	}
	var keys Keys
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data)), "\n") {
		line, _, _ = strings.Cut(line, "#")
		if line = strings.TrimSpace(line); line == "" {
			continue
		}
		key, err := hex.DecodeString(line)
		if err != nil || len(key) != keyBytes {
			return nil, fmt.Errorf("%s: line %d is not a key of %d hexadecimal digits", path, i+1, 2*keyBytes)
		}
		keys = append(keys, key)
	}
	if keys == nil {
		return nil, fmt.Errorf("%s holds no key: make one with arcfleet token key", path)
	}
	return keys, nil
}

// AddKey appends a new key to a keys file. A new file is readable only by its owner.
func AddKey(path string) error {
	key := make([]byte, keyBytes)
	_, _ = rand.Read(key) // never fails
	line := hex.EncodeToString(key) + "\n"
	if old, _ := os.ReadFile(path); len(old) > 0 {
		if _, err := ReadKeys(path); err != nil {
			return err
		}
		if strings.Contains(string(old), "\x00") {
			return fmt.Errorf("%s is in UTF-16: save it as UTF-8 to add a key", path)
		}
		if old[len(old)-1] != '\n' {
			line = "\n" + line
		}
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	_, err = file.WriteString(line)
	return errors.Join(err, file.Close())
}
