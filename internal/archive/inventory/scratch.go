package inventory

import (
	"bufio"
	"errors"
	"os"
)

// A scratch is a temporary file that is written first and read afterwards.
type scratch struct {
	*bufio.Writer
	file     *os.File
	unlinked bool
}

func newScratch() (*scratch, error) {
	file, err := os.CreateTemp("", "pds3stac-inventory-")
	if err != nil {
		return nil, err
	}
	// Where the system allows it, a killed run then leaves nothing behind.
	unlinked := os.Remove(file.Name()) == nil
	return &scratch{bufio.NewWriterSize(file, 64<<10), file, unlinked}, nil
}

func (s *scratch) close() error {
	err := s.file.Close()
	if s.unlinked {
		return err
	}
	return errors.Join(err, os.Remove(s.file.Name()))
}
