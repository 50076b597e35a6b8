// Package rawfile reads and writes small files by the million. On Unix it calls
// the system directly, since package os adds two system calls to each file that
// it opens and one to each that it renames, and finds a file by its whole path.
// Its errors are those of package os.
package rawfile

import (
	"bytes"
	"io"
	"io/fs"
	"os"
)

// Info is what tells one state of a file from another.
type Info struct {
	Size     int64
	Modified int64 // in nanoseconds from 1970
	Mode     fs.FileMode
}

// InfoOf takes the result of a Stat.
func InfoOf(info fs.FileInfo, err error) (Info, error) {
	if err != nil {
		return Info{}, err
	}
	return Info{info.Size(), info.ModTime().UnixNano(), info.Mode()}, nil
}

// Holds reports whether a file's content is data.
func Holds(name string, data []byte) (bool, error) {
	file, err := Open(name)
	if err != nil {
		return false, err
	}
	defer file.Close()
	content := make([]byte, len(data)+1)
	n, err := io.ReadFull(file, content)
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		err = nil
	}
	return err == nil && bytes.Equal(content[:n], data), err
}

// Write makes a file that holds data or, if it fails, none.
func Write(name string, data []byte) error {
	err := write(name, data)
	if err != nil {
		os.Remove(name)
	}
	return err
}
