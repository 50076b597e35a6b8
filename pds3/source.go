package pds3

import (
	"io"
	"io/fs"
	"sync"
)

// A source reads a file at any offset, also on a file system whose files can
// only be read from the start, such as a zip archive.
type source struct {
	io.ReaderAt
	close func() error
	size  int64
}

func openSource(fsys fs.FS, name string) (*source, error) {
	file, err := fsys.Open(name)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		file.Close()
		return nil, err
	}
	if at, ok := file.(io.ReaderAt); ok {
		return &source{at, file.Close, info.Size()}, nil
	}
	s := &sequentialFile{fsys: fsys, name: name, file: file}
	return &source{s, func() error { return s.file.Close() }, info.Size()}, nil
}

func (s *source) from(offset int64) io.Reader {
	return io.NewSectionReader(s, offset, max(s.size-offset, 0))
}

// A sequentialFile goes backwards by opening its file again.
type sequentialFile struct {
	fsys fs.FS
	name string

	mu   sync.Mutex
	file fs.File
	at   int64
}

func (s *sequentialFile) ReadAt(buffer []byte, offset int64) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if offset < s.at {
		file, err := s.fsys.Open(s.name)
		if err != nil {
			return 0, err
		}
		s.file.Close()
		s.file, s.at = file, 0
	}
	skipped, err := io.CopyN(io.Discard, s.file, offset-s.at)
	s.at += skipped
	if err != nil {
		return 0, err
	}
	n, err := io.ReadFull(s.file, buffer)
	s.at += int64(n)
	if err == io.ErrUnexpectedEOF {
		err = io.EOF
	}
	return n, err
}
