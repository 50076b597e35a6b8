//go:build unix

package rawfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

// The folder of a new collection is published even after an error, so it must
// not hold half an item.
func TestAFailedWriteLeavesNoFile(t *testing.T) {
	name := filepath.Join(t.TempDir(), "item.json")
	var usual syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual); err != nil {
		t.Fatal(err)
	}
	if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: usual.Max}); err != nil {
		t.Fatal(err)
	}
	defer syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual)

	if err := Write(name, make([]byte, 2<<20)); !errors.Is(err, syscall.EFBIG) {
		t.Errorf("the write gives %v", err)
	}
	if _, err := os.Stat(name); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a part of the file is left: %v", err)
	}
}
