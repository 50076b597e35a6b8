package store

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"slices"

	"github.com/pds3stac/pds3stac/internal/catalog/layout"
)

// ourDirs hold all that we publish, but the root.
var ourDirs = []string{layout.CatalogsDir, layout.CollectionsDir}

// sweep removes the folders that a killed run made for a file, or emptied.
func (f *folder) sweep() {
	var dirs []string
	for _, top := range ourDirs {
		fs.WalkDir(os.DirFS(f.dir), top, func(name string, entry fs.DirEntry, err error) error {
			if err == nil && entry.IsDir() {
				dirs = append(dirs, name)
			}
			return nil
		})
	}
	for _, dir := range slices.Backward(dirs) {
		os.Remove(f.path(dir)) // This fails unless it is empty.
	}
}

// walk visits the JSON files that may be ours. It fails if visit returns false.
func (f *folder) walk(visit func(name string) bool) error {
	for _, top := range ourDirs {
		err := fs.WalkDir(os.DirFS(f.dir), top, func(name string, entry fs.DirEntry, err error) error {
			switch {
			case name == top && errors.Is(err, fs.ErrNotExist):
				return nil
			case err != nil:
				return err
			case layout.InBrowse(name + "/"):
				return fs.SkipDir
			case entry.Type().IsRegular() && path.Ext(name) == ".json" && !visit(name):
				return context.Canceled
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
