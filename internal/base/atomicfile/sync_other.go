//go:build !linux

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"
)

// recently is a time before any write of this process, with room for coarse clocks.
var recently = time.Now().Add(-24 * time.Hour)

// Sync returns once all that was written under dir would outlast a power cut. It
// syncs the files and folders that have changed recently, one by one.
func Sync(dir string) error {
	return filepath.WalkDir(dir, func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		info, err := entry.Info()
		switch {
		case err != nil || info.ModTime().Before(recently):
			return err
		case info.Mode().IsRegular():
			return syncFile(name, os.O_RDWR)
		case info.IsDir() && runtime.GOOS != "windows": // Windows cannot sync a folder.
			return syncFile(name, os.O_RDONLY)
		}
		return nil
	})
}

func syncFile(name string, flags int) error {
	file, err := os.OpenFile(name, flags, 0)
	if errors.Is(err, fs.ErrPermission) { // We cannot have written it.
		return nil
	}
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}
