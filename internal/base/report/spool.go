package report

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
)

// spoolMemory is how many bytes of findings wait in memory.
const spoolMemory = 1 << 20

// A spool keeps findings or changes as lines of JSON, the older ones in a temporary file.
type spool struct {
	recent   bytes.Buffer
	file     *os.File
	size     int64
	unlinked bool
	err      error
}

func (s *spool) add(value any) {
	if s.err != nil {
		return
	}
	s.recent.Write(toJSON(value))
	s.recent.WriteByte('\n')
	if s.recent.Len() > spoolMemory {
		s.err = s.spill()
	}
}

func (s *spool) spill() (err error) {
	if s.file == nil {
		s.file, err = os.CreateTemp("", "pds3stac-findings-")
		if err != nil {
			return err
		}
		// Where the system allows it, a killed run then leaves nothing behind.
		s.unlinked = os.Remove(s.file.Name()) == nil
	}
	n, err := s.recent.WriteTo(s.file)
	s.size += n
	return err
}

// each calls visit with the JSON of every value, in order.
func (s *spool) each(visit func(line []byte) error) error {
	if s.err != nil {
		return fmt.Errorf("findings could not be kept: %w", s.err)
	}
	var source io.Reader = bytes.NewReader(s.recent.Bytes())
	if s.file != nil {
		source = io.MultiReader(io.NewSectionReader(s.file, 0, s.size), source)
	}
	for lines := bufio.NewReader(source); ; {
		line, err := lines.ReadBytes('\n')
		if err == io.EOF {
			return nil
		}
		if err == nil {
			err = visit(line[:len(line)-1])
		}
		if err != nil {
			return err
		}
	}
}

func (s *spool) close() error {
	if s.file == nil {
		return nil
	}
	err := s.file.Close()
	if !s.unlinked {
		err = errors.Join(err, os.Remove(s.file.Name()))
	}
	*s = spool{err: os.ErrClosed}
	return err
}
