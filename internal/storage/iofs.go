package storage

import (
	"context"
	"io/fs"
	"path"
)

// FromFS returns fsys as a storage. It refuses symbolic links as special files,
// since it cannot tell where they lead.
func FromFS(fsys fs.FS) Storage { return ioFS{fsys, "."} }

type ioFS struct {
	fsys fs.FS
	root string
}

func (s ioFS) Location(name string) string { return path.Join(s.root, name) }

func (s ioFS) Sub(dir string) Storage { return ioFS{s.fsys, s.Location(dir)} }

func (s ioFS) List(_ context.Context, dir string) (entries []Entry, err error) {
	found, err := fs.ReadDir(s.fsys, s.Location(dir))
	for _, e := range found {
		entries = append(entries, entryOf(e.Name(), e.Type()))
	}
	return entries, err
}

func (s ioFS) Stat(_ context.Context, name string) (Info, error) {
	return timed(fs.Stat(s.fsys, s.Location(name)))
}

func (s ioFS) Folder(ctx context.Context, dir string) Folder {
	return FolderFunc(func(base string) (Info, error) { return s.Stat(ctx, path.Join(dir, base)) })
}

func (s ioFS) Open(_ context.Context, name string) (File, error) {
	return OpenRanged(s.fsys, s.Location(name))
}

// OpenRanged opens a file for reading at any offset, also on a file system whose
// files can only be read from the start, such as a zip archive.
func OpenRanged(fsys fs.FS, name string) (File, error) {
	file, err := fsys.Open(name)
	if err != nil {
		return nil, err
	}
	if ranged, ok := file.(File); ok {
		return ranged, nil
	}
	return Rewindable(file), nil
}
