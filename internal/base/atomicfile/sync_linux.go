package atomicfile

import (
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

// Sync returns once all that was written under dir would outlast a power cut.
// Linux does that for a whole file system in one call.
func Sync(dir string) error {
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := unix.Syncfs(int(folder.Fd())); err != nil {
		return &fs.PathError{Op: "sync", Path: dir, Err: err}
	}
	return nil
}
