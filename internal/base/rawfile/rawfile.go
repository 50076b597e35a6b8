// Package rawfile reads, writes and describes small files by the million. On Unix
// it calls the system directly, since package os adds several system calls to each
// file that it opens, and finds a file by its whole path. Its errors are those of
// package os.
package rawfile

import (
	"io"
	"io/fs"
	"os"
)

// A File is open for reading. It must be closed, and not while it is being read.
type File interface {
	fs.File
	io.ReaderAt
}

// Write makes a file that holds data or, if it fails, none.
func Write(name string, data []byte) error {
	err := write(name, data)
	if err != nil {
		os.Remove(name)
	}
	return err
}
