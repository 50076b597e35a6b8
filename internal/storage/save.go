package storage

import (
	"errors"
	"io"
)

// Save lets fill write to a file, and closes that. It tells a failure to read from one to write,
// since the first is the archive's and the second this machine's.
func Save(file io.WriteCloser, fill func(io.Writer) error) (readErr, writeErr error) {
	w := &firstError{Writer: file}
	readErr = fill(w)
	return readErr, errors.Join(w.err, file.Close())
}

type firstError struct {
	io.Writer
	err error
}

func (w *firstError) Write(data []byte) (n int, _ error) {
	if w.err == nil {
		n, w.err = w.Writer.Write(data)
	}
	return n, w.err
}
