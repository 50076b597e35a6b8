package storage

import (
	"context"
	"io"
	"io/fs"
	"path"
	"sync"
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
	return &sequentialFile{File: file, fsys: fsys, name: name}, nil
}

// A sequentialFile goes backwards by opening its file again.
type sequentialFile struct {
	fsys fs.FS
	name string
	next int64 // where Read goes on

	mu sync.Mutex
	fs.File
	at int64 // how much of File has been read
}

func (s *sequentialFile) Read(buffer []byte) (int, error) {
	n, err := s.ReadAt(buffer, s.next)
	s.next += int64(n)
	return n, err
}

func (s *sequentialFile) ReadAt(buffer []byte, offset int64) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if offset < s.at {
		file, err := s.fsys.Open(s.name)
		if err != nil {
			return 0, err
		}
		s.File.Close()
		s.File, s.at = file, 0
	}
	skipped, err := io.CopyN(io.Discard, s.File, offset-s.at)
	s.at += skipped
	// Unlike io.ReadFull, this loop keeps the end of a file apart from a stream that was cut short.
	done := 0
	for done < len(buffer) && err == nil {
		var n int
		n, err = s.File.Read(buffer[done:])
		done += n
	}
	s.at += int64(done)
	if done == len(buffer) && err == io.EOF {
		return done, nil
	}
	return done, err
}
