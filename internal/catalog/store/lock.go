package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/internal/base/lock"
	"github.com/pds3stac/pds3stac/internal/base/realpath"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// openFolder makes sure that dir is ours to write in, and locks it. A dry run
// keeps its temporary files in scratch.
func openFolder(dir string, dry bool, scratch string) (*folder, error) {
	resolved, err := physical(dir)
	if err != nil {
		return nil, err
	}
	f := &folder{dir: resolved, dry: dry}
	f.beginJournal = sync.OnceValue(func() error { return f.note() })
	if err := f.checkOurs(dir); err != nil {
		return nil, err
	}
	if err := f.takeLock(dir); err != nil {
		return nil, err
	}
	if err := f.makeTemp(scratch); err != nil {
		return nil, errors.Join(err, f.close())
	}
	return f, nil
}

// physical resolves dir as far as it exists, because ".." in a relative href
// climbs the real folders.
func physical(dir string) (string, error) {
	dir, err := filepath.Abs(dir)
	return realpath.Of(dir), err
}

// harmless are the names that do not make a folder somebody else's.
var harmless = []string{published.StateDir, ".git", ".gitkeep", ".nojekyll", ".DS_Store", "lost+found"}

// checkOurs refuses a folder that holds anything but our catalogue, and a
// catalogue or state in a later format. shown is the folder as the user named it.
func (f *folder) checkOurs(shown string) error {
	entries, err := os.ReadDir(f.dir)
	f.created = errors.Is(err, fs.ErrNotExist)
	if err != nil && !f.created {
		return fmt.Errorf("%s cannot be the output folder: %w", shown, err)
	}
	var state struct{ Format int }
	if f.readJSON(published.StateFile, &state) == nil && state.Format > stateFormat {
		return newerFormat(filepath.Join(shown, published.StateFile), state.Format, stateFormat)
	}
	var root catalogHead
	err = f.readJSON(layout.RootPath, &root)
	if root.Format > layout.Format {
		return newerFormat(filepath.Join(shown, layout.RootPath), root.Format, layout.Format)
	}
	oursWithDamagedRoot := err != nil && f.exists(published.LockFile)
	if root.Format > 0 || oursWithDamagedRoot {
		return nil
	}
	for _, entry := range entries {
		if !slices.Contains(harmless, entry.Name()) {
			return fmt.Errorf("%s is not empty and is not a catalogue written by pds3stac: it holds %s; "+
				"choose a new or empty folder", shown, entry.Name())
		}
	}
	return nil
}

func newerFormat(name string, format, known int) error {
	return fmt.Errorf("%s is in format %d, newer than the format %d that this pds3stac knows; use a newer release",
		name, format, known)
}

// takeLock lets dry runs share the lock.
func (f *folder) takeLock(shown string) (err error) {
	if f.dry {
		if f.exists(published.LockFile) {
			f.lock, err = lock.Share(f.path(published.LockFile), shown)
		}
		return err
	}
	if err := os.MkdirAll(f.path(published.StateDir), 0o777); err != nil {
		return err
	}
	f.lock, err = lock.Take(f.path(published.LockFile), shown)
	return err
}

func (f *folder) makeTemp(scratch string) (err error) {
	if f.dry {
		f.temp, err = os.MkdirTemp(scratch, "pds3stac-")
		return err
	}
	f.temp = f.path(tempPath)
	if err := os.RemoveAll(f.temp); err != nil { // A killed run may have left it.
		return err
	}
	return os.Mkdir(f.temp, 0o777)
}

// close unlocks the folder. A run that published nothing leaves nothing, but
// for a cache worth keeping.
func (f *folder) close() error {
	err := os.RemoveAll(f.temp)
	if f.lock == nil {
		return err
	}
	err = errors.Join(err, f.lock.Release())
	left, _ := os.ReadDir(f.path(published.StateDir))
	holdsOnlyTheLock := !f.dry && len(left) == 1 && !f.exists(layout.RootPath)
	if holdsOnlyTheLock {
		os.Remove(f.path(published.LockFile))
		f.removeEmpty(published.StateDir)
		if f.created {
			os.Remove(f.dir)
		}
	}
	return err
}
