//go:build !unix

package rawfile

import (
	"io/fs"
	"os"
	"path/filepath"
)

// Open opens a file for reading.
func Open(name string) (File, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	return file, nil
}

func write(name string, data []byte) error { return os.WriteFile(name, data, 0o666) }

// A Dir is a folder whose files are about to be described.
type Dir struct{ name string }

// OpenDir leaves any error to [Dir.Stat].
func OpenDir(name string) Dir { return Dir{name} }

// Stat describes a file of the folder, following links.
func (d Dir) Stat(base string) (fs.FileInfo, error) { return os.Stat(filepath.Join(d.name, base)) }

// Close lets go of the folder.
func (Dir) Close() {}
