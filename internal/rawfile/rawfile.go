// Package rawfile reads and writes small files by the million. On Unix it calls
// the system directly, since package os adds two system calls to each file that
// it opens and one to each that it renames, and finds a file by its whole path.
// Its errors are those of package os.
package rawfile

import (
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

// Write makes a file that holds data or, if it fails, none.
func Write(name string, data []byte) error {
	err := write(name, data)
	if err != nil {
		os.Remove(name)
	}
	return err
}
