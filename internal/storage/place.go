package storage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/realpath"
)

// Options say what a storage shows.
type Options struct {
	FollowSymlinks bool   // also those that leave the tree
	Skip           string // a folder on disk that is never listed
}

// A Place is a folder in a storage. That storage reaches as far up as anything
// may be looked for: on disk, to the root of the file system.
type Place struct {
	Storage Storage
	Name    string
}

// A Target is what a PATH names.
type Target struct {
	Folder Place  // the PATH, or the folder that holds it
	File   string // its name in Folder, or "" if it is the folder
}

// Locate opens the storage of each PATH. It fails if one is not there.
func Locate(ctx context.Context, o Options, paths ...string) ([]Target, error) {
	if o.Skip != "" {
		skip, err := filepath.Abs(o.Skip)
		if err != nil {
			return nil, err
		}
		o.Skip = realpath.Of(skip)
	}
	targets := make([]Target, len(paths))
	for i, path := range paths {
		target, err := locate(ctx, o, path)
		if err != nil {
			return nil, fmt.Errorf("cannot read %s: %w", path, Cause(err))
		}
		targets[i] = target
	}
	return targets, nil
}

func locate(ctx context.Context, o Options, path string) (Target, error) {
	place, err := openDisk(path, o)
	if err != nil {
		return Target{}, err
	}
	info, err := place.Storage.Stat(ctx, place.Name)
	switch {
	case err != nil:
		return Target{}, err
	case info.IsDir():
		return Target{Folder: place}, nil
	case !info.Mode().IsRegular():
		return Target{}, errors.New("it is neither a plain file nor a folder")
	}
	return Target{Folder: place.Parent(), File: place.Base()}, nil
}

// Location returns the folder's absolute path or URL.
func (p Place) Location() string { return p.Storage.Location(p.Name) }

// Base returns the folder's own name.
func (p Place) Base() string {
	_, base := filename.Split(p.Name)
	if named, ok := p.Storage.(interface{ RootName() string }); ok && base == "" {
		return named.RootName()
	}
	return cmp.Or(base, filepath.Base(p.Location()))
}

// Parent returns the folder above. The root is its own parent.
func (p Place) Parent() Place { return Place{p.Storage, filename.Dir(p.Name)} }

// Child returns a folder below.
func (p Place) Child(name string) Place { return Place{p.Storage, filename.Join(p.Name, name)} }

// Real returns the place without any link on the way to it. Two places are the
// same folder if their real places have the same location.
func (p Place) Real() Place {
	if s, ok := p.Storage.(linked); ok {
		return s.resolve(p.Name)
	}
	return p
}

// View returns a view whose root is the folder.
func (p Place) View(ctx context.Context) *View { return NewView(ctx, p.Storage.Sub(p.Name)) }
