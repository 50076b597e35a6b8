package stacout

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/gofrs/flock"

	"github.com/pds3stac/pds3stac/internal/base/rawfile"
	"github.com/pds3stac/pds3stac/internal/base/realpath"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// A folder is the catalogue's directory: locked, and changed one whole file at
// a time. In a dry run it is only read.
type folder struct {
	dir     string // absolute, without symbolic links
	temp    string
	dry     bool
	created bool // by this run
	lock    *flock.Flock

	begin func() error // creates the journal, once
	temps atomic.Int64
}

// harmless are the names that do not make a folder somebody else's.
var harmless = []string{published.StateDir, ".git", ".gitkeep", ".nojekyll", ".DS_Store", "lost+found"}

func openFolder(dir string, dry bool) (_ *folder, err error) {
	f := &folder{dry: dry}
	f.begin = sync.OnceValue(func() error { return f.note() })
	if f.dir, err = physical(dir); err != nil {
		return nil, err
	}
	if err := f.checkOurs(dir); err != nil {
		return nil, err
	}
	if !dry {
		if err := os.MkdirAll(f.path(published.StateDir), 0o777); err != nil {
			return nil, err
		}
	}
	if !dry || f.exists(lockPath) {
		if err := f.takeLock(dir); err != nil {
			return nil, err
		}
	}
	if dry {
		f.temp, err = os.MkdirTemp("", "pds3stac-")
	} else {
		f.temp = f.path(tempPath)
		if err = os.RemoveAll(f.temp); err == nil { // what a killed run left
			err = os.Mkdir(f.temp, 0o777)
		}
	}
	if err != nil {
		return nil, errors.Join(err, f.close())
	}
	return f, nil
}

// takeLock uses the system's file lock, which ends with its process. Dry runs
// may share it.
func (f *folder) takeLock(shown string) error {
	f.lock = flock.New(f.path(lockPath), flock.SetPermissions(0o666))
	try := f.lock.TryLock
	if f.dry {
		try = f.lock.TryRLock
	}
	locked, err := try()
	if err != nil {
		return fmt.Errorf("cannot lock %s: %w", shown, err)
	}
	if !locked {
		return fmt.Errorf("%s is locked: another run is using it", shown)
	}
	return nil
}

// physical resolves dir as far as it exists, because ".." in a relative href
// climbs the real folders.
func physical(dir string) (string, error) {
	dir, err := filepath.Abs(dir)
	return realpath.Of(dir), err
}

// checkOurs refuses a folder that holds anything but our catalogue, and a
// catalogue or state in a later format.
func (f *folder) checkOurs(shown string) error {
	entries, err := os.ReadDir(f.dir)
	if f.created = errors.Is(err, fs.ErrNotExist); err != nil && !f.created {
		return fmt.Errorf("%s cannot be the output folder: %w", shown, err)
	}
	var state struct{ Format int }
	if f.readJSON(published.StateFile, &state) == nil && state.Format > stateFormat {
		return newerFormat(filepath.Join(shown, published.StateFile), state.Format, stateFormat)
	}
	format, err := f.formatOf(rootPath)
	if format > treeFormat {
		return newerFormat(filepath.Join(shown, rootPath), format, treeFormat)
	}
	if format > 0 || err != nil && f.exists(lockPath) { // ours, perhaps with a lost or damaged root
		return nil
	}
	for _, entry := range entries {
		if !slices.Contains(harmless, entry.Name()) {
			return fmt.Errorf("%s is not empty and is not a catalogue written by pds3stac: it holds %s; choose a new or empty folder", shown, entry.Name())
		}
	}
	return nil
}

func newerFormat(name string, format, known int) error {
	return fmt.Errorf("%s is in format %d, newer than the format %d that this pds3stac knows; use a newer release", name, format, known)
}

// formatOf returns the mark that our catalogues and collections carry, or 0.
func (f *folder) formatOf(name string) (int, error) {
	var doc struct {
		Format int `json:"pds3:format"`
	}
	err := f.readJSON(name, &doc)
	return doc.Format, err
}

// holdsCatalog reports whether name is a catalogue or collection that we wrote
// there, and not somebody's copy of one.
func (f *folder) holdsCatalog(name string) bool {
	var doc struct {
		Format int    `json:"pds3:format"`
		Path   string `json:"pds3:path"`
		ID     string `json:"id"`
	}
	return f.readJSON(name, &doc) == nil && doc.Format > 0 && (name == doc.Path || name == collectionPath(doc.ID))
}

func (f *folder) path(name string) string {
	return f.dir + string(filepath.Separator) + filepath.FromSlash(name)
}

func (f *folder) exists(name string) bool {
	_, err := os.Lstat(f.path(name))
	return err == nil
}

// size returns -1 for a file that is not there.
func (f *folder) size(name string) int64 {
	info, err := os.Stat(f.path(name))
	if err != nil {
		return -1
	}
	return info.Size()
}

func (f *folder) read(name string) ([]byte, error) { return os.ReadFile(f.path(name)) }

func (f *folder) readJSON(name string, into any) error {
	data, err := f.read(name)
	if err == nil {
		err = json.Unmarshal(data, into)
	}
	return err
}

// note adds to the journal the names of files that are ours although no item
// may say so. That there is a journal tells the next run not to trust the state.
func (f *folder) note(names ...string) error {
	if f.dry {
		return nil
	}
	journal, err := os.OpenFile(f.path(published.JournalFile), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	if len(names) > 0 {
		_, err = journal.WriteString("\n" + strings.Join(names, "\n") + "\n")
	}
	return errors.Join(err, journal.Close())
}

func (f *folder) tempName() string {
	return f.temp + string(filepath.Separator) + strconv.FormatInt(f.temps.Add(1), 36)
}

func (f *folder) write(name string, data []byte) error {
	if f.dry {
		return nil
	}
	temp := f.tempName()
	if err := rawfile.Write(temp, data); err != nil {
		return fmt.Errorf("writing %s: %w", name, err)
	}
	return f.move(temp, name)
}

// move publishes a finished temporary file.
func (f *folder) move(temp, name string) error {
	if err := f.begin(); err != nil {
		return err
	}
	target := f.path(name)
	return withParents(target, func() error { return rawfile.Rename(temp, target) })
}

// withParents makes the folders above target if create needs them.
func withParents(target string, create func() error) error {
	err := create()
	if errors.Is(err, fs.ErrNotExist) {
		if err = os.MkdirAll(filepath.Dir(target), 0o777); err == nil {
			err = create()
		}
	}
	return err
}

// update writes data unless the file holds it already.
func (f *folder) update(name string, data []byte) (Change, error) {
	same, err := rawfile.Holds(f.path(name), data)
	switch {
	case err != nil:
		return Added, f.write(name, data)
	case !same:
		return Changed, f.write(name, data)
	}
	return unchanged, nil
}

// remove deletes a file, and the folders that this leaves empty.
func (f *folder) remove(name string) error {
	if f.dry {
		return nil
	}
	if err := f.begin(); err != nil {
		return err
	}
	if err := os.Remove(f.path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	f.removeEmpty(path.Dir(name))
	return nil
}

func (f *folder) removeEmpty(dir string) {
	for dir != "." && os.Remove(f.path(dir)) == nil {
		dir = path.Dir(dir)
	}
}

// close unlocks the folder. A run that published nothing leaves nothing, but
// for a cache worth keeping.
func (f *folder) close() error {
	err := os.RemoveAll(f.temp)
	if f.lock == nil {
		return err
	}
	left, _ := os.ReadDir(f.path(published.StateDir))
	unused := !f.dry && len(left) == 1 && !f.exists(rootPath)
	err = errors.Join(err, f.lock.Unlock())
	if unused {
		os.Remove(f.path(lockPath))
		f.removeEmpty(published.StateDir)
		if f.created {
			os.Remove(f.dir)
		}
	}
	return err
}
