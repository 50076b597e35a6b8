package bundle

import (
	"context"
	"errors"
	"io/fs"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// Root returns the place at the top of the bundle.
func (b *Bundle) Root() storage.Place { return storage.Place{Storage: b.treeAt("")} }

// Of returns the bundle that a place lies in, or nil.
func Of(place storage.Place) *Bundle {
	if t, ok := place.Storage.(interface{ bundle() *Bundle }); ok {
		return t.bundle()
	}
	return nil
}

// A tree is the part of a bundle under one folder.
type tree struct {
	b    *Bundle
	root string
}

// A distantTree is that of a bundle on a server.
type distantTree struct {
	tree
	lanes int
}

func (t distantTree) Lanes() int { return t.lanes }

func (b *Bundle) treeAt(root string) storage.Storage {
	if distant, ok := b.folder.Storage.(storage.Distant); ok {
		return distantTree{tree{b, root}, distant.Lanes()}
	}
	return tree{b, root}
}

func (t tree) bundle() *Bundle { return t.b }

// RootName is the name that unpacking would give to a folder for it all.
func (t tree) RootName() string { return Stem(t.b.name) }

func (t tree) full(name string) string { return filename.Join(t.root, name) }

// Location takes the bundle for a folder.
func (t tree) Location(name string) string {
	return t.b.folder.Child(filename.Join(t.b.name, t.full(name))).Location()
}

func (t tree) Sub(dir string) storage.Storage { return t.b.treeAt(t.full(dir)) }

func (t tree) List(_ context.Context, dir string) ([]storage.Entry, error) {
	name, folder, err := t.b.resolve(t.full(dir))
	if err != nil {
		return nil, err
	}
	entries := make([]storage.Entry, len(folder.children))
	for i, n := range folder.children {
		entries[i] = t.entryOf(filename.Join(name, n.base), n)
	}
	return entries, nil
}

func (t tree) entryOf(name string, n *node) storage.Entry {
	e := storage.Entry{Name: n.base}
	if n.mode&fs.ModeSymlink != 0 {
		target, linked, err := t.b.resolve(name)
		switch {
		case errors.Is(err, errOutside), err == nil && !filename.Within(target, t.root):
			return storage.Entry{Name: n.base, Refusal: storage.LinkOutside}
		case err != nil:
			return storage.Entry{Name: n.base, Refusal: storage.LinkBroken}
		case linked.mode.IsDir():
			e.AliasOf = new(strings.TrimPrefix(target[len(t.root):], "/"))
		}
		n = linked
	}
	e.IsDir = n.mode.IsDir()
	if !e.IsDir && n.open == nil {
		e.Refusal = storage.SpecialFile
	}
	return e
}

func (t tree) describe(name string) (*node, storage.Info, error) {
	_, n, err := t.b.resolve(t.full(name))
	if err != nil {
		return nil, nil, err
	}
	return n, storage.NewInfo(n.base, n.size, n.mode|0o444, t.b.token), nil
}

// Stat gives every member the token of the bundle.
func (t tree) Stat(_ context.Context, name string) (storage.Info, error) {
	_, info, err := t.describe(name)
	return info, err
}

func (t tree) Folder(ctx context.Context, dir string) storage.Folder {
	return storage.FolderFunc(func(base string) (storage.Info, error) { return t.Stat(ctx, filename.Join(dir, base)) })
}

func (t tree) Open(ctx context.Context, name string) (storage.File, error) {
	n, info, err := t.describe(name)
	if err != nil {
		return nil, err
	}
	if n.open == nil {
		return nil, errors.New("it is not a plain file")
	}
	return n.open(ctx, info)
}
