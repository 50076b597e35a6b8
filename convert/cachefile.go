package convert

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
)

// A cacheFile is a file of a [Cache], which a job replaces only once it has succeeded.
type cacheFile struct {
	path   string // "" if there is no cache
	target string // where its replacement goes; "" if the cache is only read

	next *os.File // nil unless a replacement has been started
	err  error    // of writing that
}

func (c Cache) file(name string) cacheFile {
	if c.Dir == "" {
		return cacheFile{}
	}
	f := cacheFile{path: filepath.Join(c.Dir, name)}
	if !c.ReadOnly {
		f.target = filepath.Join(cmp.Or(c.Pending, c.Dir), name)
	}
	return f
}

// create starts the replacement. It returns nil if there can be none.
func (f *cacheFile) create() io.Writer {
	if f.target == "" || os.MkdirAll(filepath.Dir(f.target), 0o777) != nil {
		return nil
	}
	f.next, f.err = os.Create(f.target + ".new")
	if f.err != nil {
		return nil
	}
	return f.next
}

// finish ends the writing, whose error it takes.
func (f *cacheFile) finish(err error) {
	if f.next != nil {
		f.err = errors.Join(f.err, err, f.next.Close())
	}
}

// close puts a finished replacement in place, or removes every trace of it.
func (f *cacheFile) close(keep bool) {
	if f.next == nil {
		return
	}
	if keep && f.err == nil {
		f.err = atomicfile.Rename(f.next.Name(), f.target)
	}
	if !keep || f.err != nil {
		os.Remove(f.next.Name())
		os.Remove(filepath.Dir(f.target)) // if empty
	}
	f.next = nil
}
