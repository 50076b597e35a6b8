package search

import (
	"errors"
	"os"
	"slices"
)

// mostInMemory is how many bytes a spool holds before it moves them to a file.
const mostInMemory = 16 << 20

// A spool keeps the texts of the rows until the shards are written.
type spool struct {
	limit  int
	file   *os.File
	stored int64  // bytes in the file
	recent []byte // those that follow them
}

// add returns the position of the first text. The others follow it.
func (s *spool) add(texts ...string) (position int64, err error) {
	if len(s.recent) > s.limit {
		if err := s.spill(); err != nil {
			return 0, err
		}
	}
	position = s.stored + int64(len(s.recent))
	for _, text := range texts {
		if len(s.recent)+len(text) > cap(s.recent) {
			s.recent = slices.Grow(s.recent, len(s.recent)+len(text)) // append grows a large slice by too little
		}
		s.recent = append(s.recent, text...)
	}
	return position, nil
}

func (s *spool) spill() error {
	if s.file == nil {
		file, err := os.CreateTemp("", "pds3stac-search-")
		if err != nil {
			return err
		}
		s.file = file
	}
	n, err := s.file.Write(s.recent)
	s.stored, s.recent = s.stored+int64(n), s.recent[:0]
	return err
}

// read returns bytes that one call of add has stored. It may be called concurrently.
func (s *spool) read(position int64, size int) ([]byte, error) {
	if position >= s.stored {
		return s.recent[position-s.stored:][:size], nil
	}
	text := make([]byte, size)
	_, err := s.file.ReadAt(text, position)
	return text, err
}

func (s *spool) close() error {
	if s.file == nil {
		return nil
	}
	return errors.Join(s.file.Close(), os.Remove(s.file.Name()))
}
