package output

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Check checks that the file which a flag names can be written, and is not one of the
// inputs. Commands call it before any long work. It leaves nothing behind.
func Check(flag, path string, inputs ...string) error {
	if path == "" {
		return fmt.Errorf("--%s is required: name the file to write", flag)
	}
	if info, err := os.Stat(path); err == nil {
		for _, input := range inputs {
			if in, err := os.Stat(input); err == nil && info.Mode().IsRegular() && os.SameFile(info, in) {
				return fmt.Errorf("--%s: %s is also the input: choose another file", flag, path)
			}
		}
	}
	err := probeOutput(path)
	if fault, ok := errors.AsType[*fs.PathError](err); ok {
		err = fault.Err // the error's path may be that of the temporary file
	}
	if err != nil {
		return fmt.Errorf("--%s: cannot write %s: %w", flag, path, err)
	}
	return nil
}

func probeOutput(path string) error {
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		// Opening and closing a pipe would end its reader's input.
		if target, err := os.Stat(path); err == nil && target.Mode()&fs.ModeNamedPipe != 0 {
			return nil
		}
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return f.Close()
	}
	f, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	return errors.Join(f.Close(), os.Remove(f.Name()))
}

// SameFile reports whether two paths lead to one existing file.
func SameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// CheckCheckpoint is Check for train's --checkpoint, which must also differ from the policy's
// file. An empty path means that the flag was not given.
func CheckCheckpoint(path, policyFile string, inputs []string) error {
	if path == "" {
		return nil
	}
	checkpoint, errCheckpoint := filepath.Abs(path)
	out, errOut := filepath.Abs(policyFile)
	if err := cmp.Or(errCheckpoint, errOut); err != nil {
		return err
	}
	if checkpoint == out {
		return errors.New("--checkpoint and --out name the same file")
	}
	return Check("checkpoint", path, inputs...)
}
