package pds3

import (
	"io"
	"io/fs"

	"github.com/pds3stac/pds3stac/internal/storage"
)

// A source is a table's file, which can be read from any offset.
type source struct {
	storage.File
	size int64
}

func openSource(fsys fs.FS, name string) (*source, error) {
	file, err := storage.OpenRanged(fsys, name)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		file.Close()
		return nil, err
	}
	return &source{file, info.Size()}, nil
}

func (s *source) from(offset int64) io.Reader {
	return io.NewSectionReader(s, offset, max(s.size-offset, 0))
}
