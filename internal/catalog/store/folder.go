package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"sync/atomic"

	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/base/lock"
	"github.com/pds3stac/pds3stac/internal/base/rawfile"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/stac"
)

// A folder is the catalogue's directory: locked, and changed one whole file at
// a time. In a dry run it is only read.
type folder struct {
	dir     string // absolute, without symbolic links
	temp    string
	dry     bool
	created bool // by this run
	lock    *lock.Lock

	beginJournal func() error // creates it, once
	temps        atomic.Int64
}

// A catalogHead is how a catalogue or collection of ours says what it is.
type catalogHead struct {
	Format int    `json:"pds3:format"`
	Path   string `json:"pds3:path"`
	ID     string `json:"id"`
}

// holdsCatalog reports whether name is a catalogue or collection that we wrote
// there, and not somebody's copy of one.
func (f *folder) holdsCatalog(name string) bool {
	var head catalogHead
	if f.readJSON(name, &head) != nil || head.Format <= 0 {
		return false
	}
	return name == head.Path || name == layout.CollectionPath(head.ID)
}

// isGarbled reports whether name is a file in the folder that holds no JSON.
func (f *folder) isGarbled(name string) bool {
	if !filepath.IsLocal(name) || path.Ext(name) != ".json" {
		return false
	}
	text, err := f.read(name)
	return err == nil && !json.Valid(text)
}

// settings returns what the root was written with, or nil if it is not ours.
func (f *folder) settings() *plan.Settings {
	var root stac.Catalog
	if f.readJSON(layout.RootPath, &root) != nil {
		return nil
	}
	return plan.SettingsOf(&root)
}

func (f *folder) path(name string) string {
	return f.dir + string(filepath.Separator) + filepath.FromSlash(name)
}

func (f *folder) exists(name string) bool {
	_, err := os.Lstat(f.path(name))
	return err == nil
}

// sum returns the [ledger.Sum] of a file, or 0 if it cannot be read.
func (f *folder) sum(name string) int64 {
	file, err := rawfile.Open(f.path(name))
	if err != nil {
		return 0
	}
	defer file.Close()
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	text := bytes.NewBuffer((*buffer)[:0])
	if _, err := text.ReadFrom(file); err != nil {
		return 0
	}
	*buffer = text.Bytes()
	return ledger.Sum(*buffer)
}

func (f *folder) read(name string) ([]byte, error) { return os.ReadFile(f.path(name)) }

func (f *folder) readJSON(name string, into any) error {
	data, err := f.read(name)
	if err == nil {
		err = json.Unmarshal(data, into)
	}
	return err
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
	if err := f.beginJournal(); err != nil {
		return err
	}
	target := f.path(name)
	return withParents(target, func() error { return atomicfile.Rename(temp, target) })
}

// withParents makes the folders above target if create needs them.
func withParents(target string, create func() error) error {
	err := create()
	if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return err
	}
	return create()
}

// update writes data unless the file holds it already.
func (f *folder) update(name string, data []byte) (Change, error) {
	held, err := os.ReadFile(f.path(name))
	switch {
	case err != nil:
		return Added, f.write(name, data)
	case !bytes.Equal(held, data):
		return Changed, f.write(name, data)
	}
	return unchanged, nil
}

// remove deletes a file, and the folders that this leaves empty.
func (f *folder) remove(name string) error {
	if f.dry {
		return nil
	}
	if err := f.beginJournal(); err != nil {
		return err
	}
	if err := os.Remove(f.path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	f.removeEmpty(path.Dir(name))
	return nil
}

func (f *folder) removeEmpty(dir string) {
	for ; dir != "."; dir = path.Dir(dir) {
		if err := os.Remove(f.path(dir)); err != nil {
			return
		}
	}
}
