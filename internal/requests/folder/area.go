// Package folder is the protocol by which ingest and process take requests from a
// shared folder. A request moves from requests/ through processing/ to processed/ or
// failed/, by steps that the next run can take up wherever one was killed.
package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/pds3stac/pds3stac/internal/base/lock"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// The folders of an area.
const (
	requestsDir   = "requests"
	processingDir = "processing"
	ProcessedDir  = "processed"
	FailedDir     = "failed"
	stateDir      = ".pds3stac"
	PendingDir    = stateDir + "/pending" // the verdict on the request in hand
	ScratchDir    = stateDir + "/tmp"
)

// lockFile is the same for both commands, since they would take each other's requests.
const lockFile = stateDir + "/ingest.lock"

// An Area is a shared folder. Until it is held, nothing in it is changed.
type Area struct {
	dir  string
	lock *lock.Lock
}

// Open finds an area.
func Open(dir string) (*Area, error) {
	info, err := os.Stat(dir)
	if err != nil {
		return nil, fmt.Errorf("cannot read the area %s: %w", dir, storage.Cause(err))
	}
	if !info.IsDir() {
		return nil, fmt.Errorf("the area %s is not a folder", dir)
	}
	return &Area{dir: dir}, nil
}

// Hold creates the protocol's folders and the caller's own, locks the area, and clears
// the temporary files that a killed run has left. It fails at once if another run holds the area.
func (a *Area) Hold(own ...string) (err error) {
	for _, name := range append(own, requestsDir, processingDir, ProcessedDir, FailedDir, stateDir) {
		if err := os.MkdirAll(a.Path(name), 0o777); err != nil {
			return err
		}
	}
	a.lock, err = lock.Take(a.Path(lockFile), a.dir)
	if err != nil {
		return err
	}
	if err := RemoveAll(a.Path(ScratchDir)); err != nil {
		return err
	}
	return os.Mkdir(a.Path(ScratchDir), 0o777)
}

func (a *Area) isHeld() bool { return a.lock != nil }

// Close lets go of the area.
func (a *Area) Close() error {
	if a.isHeld() {
		os.Remove(a.Path(ScratchDir))
	}
	return a.lock.Release()
}

// Path returns the path of a file in the area.
func (a *Area) Path(names ...string) string {
	return filepath.Join(a.dir, filepath.Join(names...))
}

// Has reports whether the area has a file.
func (a *Area) Has(names ...string) bool {
	_, err := os.Lstat(a.Path(names...))
	return err == nil
}

// RemoveAll is [os.RemoveAll] for a tree in which a command may have left read-only folders.
func RemoveAll(dir string) error {
	if err := os.RemoveAll(dir); !errors.Is(err, fs.ErrPermission) {
		return err
	}
	// What cannot be opened up shows when it is removed.
	_ = filepath.WalkDir(dir, func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			os.Chmod(name, 0o700)
		}
		return nil
	})
	return os.RemoveAll(dir)
}
