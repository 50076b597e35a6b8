package storage

import (
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"sync"
)

// A Spool keeps bytes for the length of a run: in memory while they are few, and
// then in a temporary file that not even a killed run leaves behind. Its zero value
// is ready, it is safe for concurrent use, and it need not be closed.
type Spool struct {
	mu     sync.RWMutex
	memory []byte
	file   *os.File // what follows memory
	size   int64
}

const spoolMemory = 8 << 20

// Append adds bytes, and returns their offset.
func (s *Spool) Append(data []byte) (offset int64, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	offset = s.size
	if s.file == nil && len(s.memory)+len(data) > spoolMemory {
		s.file, err = namelessFile()
	}
	switch {
	case err != nil:
	case s.file == nil:
		s.memory = append(s.memory, data...)
	default:
		_, err = s.file.WriteAt(data, offset-int64(len(s.memory)))
	}
	if err != nil {
		return 0, Failure{Err: fmt.Errorf("cannot write to the temporary folder: %v", Cause(err))}
	}
	s.size += int64(len(data))
	return offset, nil
}

// ReadAt implements [io.ReaderAt].
func (s *Spool) ReadAt(buffer []byte, offset int64) (int, error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	inMemory := int64(len(s.memory))
	done := copy(buffer, s.memory[min(offset, inMemory):])
	switch {
	case done == len(buffer):
		return done, nil
	case s.file == nil:
		return done, io.EOF
	}
	n, err := s.file.ReadAt(buffer[done:], offset+int64(done)-inMemory)
	return done + n, err
}

// namelessFile returns a file that the system removes once it is closed.
func namelessFile() (*os.File, error) {
	name := filepath.Join(os.TempDir(), "pds3stac-"+rand.Text())
	flags := os.O_RDWR | os.O_CREATE | os.O_EXCL
	if runtime.GOOS == "windows" {
		const deleteOnClose = 0x04000000
		return os.OpenFile(name, flags|deleteOnClose, 0o600)
	}
	file, err := os.OpenFile(name, flags, 0o600)
	if err == nil {
		os.Remove(name)
	}
	return file, err
}
