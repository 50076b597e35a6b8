// Package bundle reads zip files, tar files, gzipped tar files and ISO 9660 images
// as a [storage.Storage], without unpacking them.
package bundle

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"runtime"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// maxMembers is the most files, folders and links that a bundle may hold.
const maxMembers = 5_000_000

// A format adds the members of a file to a bundle.
type format struct {
	ending string
	read   func(ctx context.Context, b *Bundle) error
}

var formats = []format{{".zip", readZip}, {".tar", readTar}, {".tar.gz", readTar}, {".tgz", readTar}, {".iso", readISO}}

func formatOf(name string) (format, bool) {
	for _, f := range formats {
		if cut := len(name) - len(f.ending); cut > 0 && strings.EqualFold(name[cut:], f.ending) {
			return f, true
		}
	}
	return format{}, false
}

// IsBundle goes by a file's name.
func IsBundle(name string) bool { return Stem(name) != "" }

// Stem returns the name of a bundle without its ending, and "" for any other name.
func Stem(name string) string {
	if f, ok := formatOf(name); ok {
		return name[:len(name)-len(f.ending)]
	}
	return ""
}

// A Bundle is an open file that holds others. It need not be closed.
type Bundle struct {
	Location string   // the path or URL of the file
	Outside  []string // the names of members that would lead outside it, and are left out

	folder   storage.Place
	name     string
	file     storage.File
	size     int64
	token    string
	nodes    map[string]*node // by path; the root is ""
	expanded int64
	owner    storage.Owner
	opener   *Opener
	marks    *marks // of a gzipped tar file
}

// A node is a member, or a folder that only the names of members imply.
type node struct {
	base     string
	mode     fs.FileMode // only its type
	size     int64
	children []*node
	target   string // of a link, from the root; ".." if it leads outside
	gzipped  *gzippedPlace
	open     func(ctx context.Context, info storage.Info) (storage.File, error)
}

// Open reads the list of members of a file in a folder. The context also governs all
// later reading of them.
func (o *Opener) Open(ctx context.Context, folder storage.Place, name string) (*Bundle, error) {
	f, _ := formatOf(name)
	file := folder.Child(name)
	info, err := file.Storage.Stat(ctx, file.Name)
	if err != nil {
		return nil, err
	}
	b := &Bundle{
		Location: file.Location(),
		folder:   folder, name: name, size: info.Size(), token: info.Token(),
		owner: storage.NewOwner(), opener: o,
		nodes: map[string]*node{"": {mode: fs.ModeDir}},
	}
	b.file, err = file.Storage.Open(ctx, file.Name)
	if err != nil {
		return nil, err
	}
	if err := f.read(ctx, b); err != nil {
		b.file.Close()
		return nil, err
	}
	runtime.AddCleanup(b, func(file storage.File) { file.Close() }, b.file)
	return b, nil
}

// ReadAt reads the bundle's own bytes. Whatever reads through it keeps it open.
func (b *Bundle) ReadAt(buffer []byte, offset int64) (int, error) {
	defer runtime.KeepAlive(b)
	return b.file.ReadAt(buffer, offset)
}

// add takes a member. As in unpacking, a later one replaces an earlier one.
func (b *Bundle) add(name string, n *node) error {
	b.expanded += max(n.size, 0)
	clean, inside := cleanName(name)
	switch {
	case n.size < 0 || b.expanded < 0 || b.expanded > storage.MaxExpansion(b.size):
		return storage.ExpansionError(b.size)
	case len(b.nodes)+len(b.Outside) > maxMembers:
		return fmt.Errorf("it passes the limit of %d members", maxMembers)
	case !inside:
		b.Outside = append(b.Outside, name)
		return nil
	case strings.Count(clean, "/") > storage.MaxDepth:
		return fmt.Errorf("it passes the limit of %d folders in depth", storage.MaxDepth)
	}
	return b.place(clean, n)
}

func (b *Bundle) place(name string, n *node) error {
	dir, base := filename.Split(name)
	n.base = base
	old := b.nodes[name]
	switch {
	case old != nil && old.mode.IsDir() && n.mode.IsDir():
		return nil
	case old != nil && (old.mode.IsDir() || n.mode.IsDir()):
		return fmt.Errorf("it holds %q both as a folder and as a file or link", name)
	case old != nil:
		*old = *n
		return nil
	}
	if parent := b.nodes[dir]; parent == nil || !parent.mode.IsDir() {
		if err := b.place(dir, &node{mode: fs.ModeDir}); err != nil {
			return err
		}
	}
	b.nodes[name] = n
	b.nodes[dir].children = append(b.nodes[dir].children, n)
	return nil
}

// cleanName returns a member's path from the root, and whether it stays below that.
func cleanName(name string) (string, bool) {
	name = path.Clean(strings.ReplaceAll(name, `\`, "/"))
	if name == "." || name == "/" {
		return "", true
	}
	hasDrive := len(name) > 1 && name[1] == ':'
	return name, !hasDrive && !path.IsAbs(name) && !filename.Within(name, "..") && !strings.Contains(name, "\x00")
}

// symlink returns a link that has a name and points to a target.
func symlink(name, target string) *node {
	name, _ = cleanName(name)
	full, inside := cleanName(path.Join(filename.Dir(name), target))
	if !inside || path.IsAbs(target) {
		full = ".."
	}
	return &node{mode: fs.ModeSymlink, target: full}
}

var errOutside = fmt.Errorf("a link leads outside the bundle: %w", fs.ErrNotExist)

// resolve follows the links on the way to a name.
func (b *Bundle) resolve(name string) (string, *node, error) {
	const maxLinks = 40
	for range maxLinks {
		at := name
		for b.nodes[at] == nil {
			at = filename.Dir(at)
		}
		switch n := b.nodes[at]; {
		case n.mode&fs.ModeSymlink == 0 && at == name:
			return name, n, nil
		case n.mode&fs.ModeSymlink == 0:
			return "", nil, fs.ErrNotExist
		case n.target == "..":
			return "", nil, errOutside
		default:
			name = filename.Join(n.target, strings.TrimPrefix(name[len(at):], "/"))
		}
	}
	return "", nil, fs.ErrNotExist
}

// openPacked opens a member that must be unpacked, which a number tells from the others.
func (b *Bundle) openPacked(number int64, info storage.Info, unpack func() (io.ReadCloser, error)) storage.File {
	return storage.OpenPacked(storage.PackedKey{Owner: b.owner, Name: strconv.FormatInt(number, 10)}, info, unpack)
}

// stored returns what opens a member that lies in the bundle as it is.
func stored(content io.ReaderAt, offset int64) func(context.Context, storage.Info) (storage.File, error) {
	return func(_ context.Context, info storage.Info) (storage.File, error) {
		return section{io.NewSectionReader(exact{content}, offset, info.Size()), info}, nil
	}
}

type section struct {
	*io.SectionReader
	info storage.Info
}

func (s section) Stat() (fs.FileInfo, error) { return s.info, nil }
func (s section) Close() error               { return nil }

var errCut = errors.New("the bundle is cut short")

// exact reads bytes that the list of members says are there.
type exact struct{ io.ReaderAt }

func (e exact) ReadAt(buffer []byte, offset int64) (int, error) {
	n, err := e.ReaderAt.ReadAt(buffer, offset)
	switch {
	case n == len(buffer):
		return n, nil
	case err == io.EOF:
		return n, errCut
	}
	return n, err
}
