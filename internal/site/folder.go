package site

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/base/rawfile"
)

// A folder writes the site's files. Each starts with a mark that holds its own
// path, and only a file so marked is ever replaced or removed: not a user's
// file, nor a user's copy of a page.
type folder struct {
	dir string

	mutex sync.Mutex
	kept  map[[12]byte]struct{} // digests of the names in this build

	written, unchanged atomic.Int64
	removed            int
}

// markWithin is how far into a file its mark may end.
const markWithin = 512

// openings hold the mark, for each kind of file.
var openings = map[string]string{
	".html": "<!DOCTYPE html>\n<!-- %s -->\n",
	".svg":  "<!-- %s -->\n",
	".css":  "/* %s */\n",
	".js":   "// %s\n",
}

func mark(name string) string {
	return "Written by pds3stac site as " + name + "; edits will be lost."
}

func marked(data []byte, name string) bool {
	return bytes.Contains(data[:min(len(data), markWithin)], []byte(mark(name)))
}

func digest(name string) [12]byte {
	sum := sha256.Sum256([]byte(name))
	return [12]byte(sum[:])
}

func newFolder(dir string) *folder { return &folder{dir: dir, kept: map[[12]byte]struct{}{}} }

func (f *folder) file(name string) string { return filepath.Join(f.dir, filepath.FromSlash(name)) }

// current returns what an earlier build wrote as name, or nil. Anything else
// of that name is an error.
func (f *folder) current(name string) ([]byte, error) {
	info, err := os.Lstat(f.file(name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if info.Mode().IsRegular() {
		if data, err := os.ReadFile(f.file(name)); err != nil || marked(data, name) {
			return data, err
		}
	}
	return nil, fmt.Errorf("%s was not written by pds3stac site, and is left as it is: "+
		"move it away and run again", f.file(name))
}

// write gives name its mark and body, unless it has them already. It may be
// called concurrently. Of two writes to one name, the first counts.
func (f *folder) write(name string, body []byte) error {
	if !f.claim(name) {
		return nil
	}
	data := append(fmt.Appendf(nil, openings[path.Ext(name)], mark(name)), body...)
	old, err := f.current(name)
	if err != nil {
		return err
	}
	if bytes.Equal(old, data) {
		f.unchanged.Add(1)
		return nil
	}
	f.written.Add(1)
	err = replace(f.file(name), data)
	if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := os.MkdirAll(f.file(path.Dir(name)), 0o777); err != nil {
		return err
	}
	return replace(f.file(name), data)
}

// replace writes a file whole or not at all. Unlike package atomicfile it takes
// the name to be free or a regular file's, which halves the system calls.
func replace(file string, data []byte) error {
	dir, base := filepath.Split(file)
	temp := dir + "." + base + "." + strconv.Itoa(os.Getpid()) + ".tmp"
	if err := rawfile.Write(temp, data); err != nil {
		return fmt.Errorf("write %s: %w", file, cmp.Or(errors.Unwrap(err), err))
	}
	err := atomicfile.Rename(temp, file)
	if err != nil {
		os.Remove(temp)
	}
	return err
}

// keep counts files that are known to be up to date as part of this build.
func (f *folder) keep(names ...string) {
	for _, name := range names {
		if f.claim(name) {
			f.unchanged.Add(1)
		}
	}
}

// claim saves a name from pruning, and reports whether it is new to this build.
func (f *folder) claim(name string) bool {
	key := digest(name)
	f.mutex.Lock()
	defer f.mutex.Unlock()
	_, again := f.kept[key]
	f.kept[key] = struct{}{}
	return !again
}

// prune removes the files of earlier builds that this one did not write, and
// the folders that they leave empty.
func (f *folder) prune(ctx context.Context) error {
	temps, _ := fs.Glob(os.DirFS(f.dir), "."+homePage+".*.tmp")
	for _, name := range temps {
		if !f.ours(name) {
			continue
		}
		if err := os.Remove(f.file(name)); err == nil {
			f.removed++
		}
	}
	return fs.WalkDir(os.DirFS(f.dir), siteDir, func(name string, entry fs.DirEntry, err error) error {
		if errors.Is(err, fs.ErrPermission) {
			return nil // somebody else's folder
		}
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		if _, ok := f.kept[digest(name)]; ok || !f.ours(name) {
			return ctx.Err()
		}
		if err := os.Remove(f.file(name)); err != nil {
			return err
		}
		f.removed++
		for dir := path.Dir(name); dir != siteDir; dir = path.Dir(dir) {
			if err := os.Remove(f.file(dir)); err != nil {
				break // it is not empty
			}
		}
		return nil
	})
}

// temporary matches the name of a file that a killed build was writing.
var temporary = regexp.MustCompile(`(^|/)\.([^/]+)\.\d+\.tmp$`)

func (f *folder) ours(name string) bool {
	file, err := os.Open(f.file(name))
	if err != nil {
		return false
	}
	defer file.Close()
	head, err := io.ReadAll(io.LimitReader(file, markWithin))
	target := temporary.ReplaceAllString(name, "$1$2")
	killedEarly := target != name && len(head) == 0 && openings[path.Ext(target)] != ""
	return err == nil && (killedEarly || marked(head, target))
}
