package store

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/pds3stac/pds3stac/internal/base/rawfile"
)

// A pendingFolder is a new folder of the catalogue that is filled out of sight
// and then moved in whole, which saves renaming each of its files.
type pendingFolder struct {
	folder *folder
	name   string // in the catalogue
	temp   string
}

func (f *folder) pending(name string) *pendingFolder { return &pendingFolder{f, name, f.tempName()} }

// write takes the name that the file is to have in the catalogue.
func (p *pendingFolder) write(name string, data []byte) error {
	temp := p.temp + filepath.FromSlash(name[len(p.name):])
	if err := withParents(temp, func() error { return rawfile.Write(temp, data) }); err != nil {
		return fmt.Errorf("writing %s: %w", name, err)
	}
	return nil
}

// publish moves in what has been written, if anything has.
func (p *pendingFolder) publish() error {
	if _, err := os.Lstat(p.temp); os.IsNotExist(err) {
		return nil
	}
	if err := p.folder.move(p.temp, p.name); err == nil {
		return nil
	}
	// Windows does not move a folder in which a virus scanner has a file open.
	return fs.WalkDir(os.DirFS(p.temp), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		return p.folder.move(filepath.Join(p.temp, name), p.name+"/"+name)
	})
}
