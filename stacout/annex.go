package stacout

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/pds3stac/pds3stac/internal/base/rawfile"
)

// An annex is a new folder of the catalogue that is filled out of sight and
// then moved in whole, which saves renaming each of its files.
type annex struct {
	folder *folder
	name   string // in the catalogue
	temp   string
}

// annex returns nil unless the folder is yet to be made.
func (f *folder) annex(name string) *annex {
	if f.dry || f.exists(name) {
		return nil
	}
	return &annex{f, name, f.tempName()}
}

// write takes the name that the file is to have in the catalogue.
func (a *annex) write(name string, data []byte) error {
	temp := a.temp + filepath.FromSlash(name[len(a.name):])
	if err := withParents(temp, func() error { return rawfile.Write(temp, data) }); err != nil {
		return fmt.Errorf("writing %s: %w", name, err)
	}
	return nil
}

// publish moves in what has been written.
func (a *annex) publish() error {
	if _, err := os.Lstat(a.temp); os.IsNotExist(err) || a.folder.move(a.temp, a.name) == nil {
		return nil
	}
	// Windows does not move a folder in which a virus scanner has a file open.
	return fs.WalkDir(os.DirFS(a.temp), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		return a.folder.move(filepath.Join(a.temp, name), a.name+"/"+name)
	})
}
