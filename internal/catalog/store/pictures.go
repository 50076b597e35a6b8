package store

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/rawfile"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// A picture is published as a browse copy is, but has no original on a volume. A new
// one waits among the run's temporary files. One that no published item has, but
// that may be needed again, is kept in reserve in the state.
const reservePath = published.StateDir + "/pictures"

func inReserve(target string) string { return reservePath + "/" + filename.Stem(target) }

// KeepPicture takes a picture until the commit. It is safe for concurrent use.
func (s *Store) KeepPicture(name string, data []byte) error {
	temp := s.folder.tempName()
	if err := rawfile.Write(temp, data); err != nil {
		return fmt.Errorf("writing a picture: %w", err)
	}
	return os.Rename(temp, filepath.Join(s.folder.temp, name))
}

// HasPicture reports whether the picture for a path is at hand, and unharmed.
func (s *Store) HasPicture(target string) bool {
	_, err := s.folder.readPicture(target)
	return err == nil
}

// URL returns the file URL of a path in the catalogue.
func (s *Store) URL(name string) string { return s.options.URL + name }

// readPicture returns the picture for a path, from wherever it is.
func (f *folder) readPicture(target string) ([]byte, error) {
	name := path.Base(target)
	for _, file := range []string{filepath.Join(f.temp, name), f.path(target), f.path(inReserve(target))} {
		if data, err := os.ReadFile(file); err == nil && layout.PictureName(data, path.Ext(name)) == name {
			return data, nil
		}
	}
	return nil, fmt.Errorf("the picture %s: %w", target, fs.ErrNotExist)
}

// original returns what a browse copy is to hold.
func (s *Store) original(image ledger.Copy) ([]byte, error) {
	if layout.IsPicture(image.To) {
		return s.folder.readPicture(image.To)
	}
	return os.ReadFile(image.From)
}

// picturesOf returns the paths of the pictures among a record's copies.
func picturesOf(r *ledger.Record) (targets []string) {
	for _, image := range r.Copies {
		if layout.IsPicture(image.To) {
			targets = append(targets, image.To)
		}
	}
	return targets
}

// takePictures keeps pictures of a catalogue that is being merged into this one.
func (s *Store) takePictures(part *Store, targets []string) error {
	for _, target := range targets {
		data, err := part.folder.readPicture(target)
		if err == nil {
			err = s.KeepPicture(path.Base(target), data)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// formerCovers returns the published pictures that collections had before this run.
func (c *commit) formerCovers() []string {
	return slices.DeleteFunc(slices.Clone(c.pastCovers), func(name string) bool { return !c.folder.exists(name) })
}

// writeCovers publishes the collections' own pictures.
func (c *commit) writeCovers() error {
	for _, name := range c.plan.Covers {
		change, err := c.copyImage(ledger.Copy{To: name}, c.HasPicture(name))
		if err != nil {
			return err
		}
		c.tell(change, name)
	}
	return nil
}

// reservePictures saves those of the superseded versions, and those that volumes offer
// for their collections.
func (c *commit) reservePictures() error {
	targets := c.plan.History.Pictures()
	for e := range c.plan.EntriesWhere(func(e *plan.Entry) bool { return e.Placement == nil }) {
		r, err := c.Record(e.Ref)
		if err != nil {
			return err
		}
		targets = append(targets, picturesOf(r)...)
	}
	c.reserved = map[string]bool{}
	for _, target := range targets {
		name := inReserve(target)
		c.reserved[name] = true
		if c.folder.exists(name) {
			continue
		}
		// A picture that is lost is made again when its volume is next read.
		if data, err := c.folder.readPicture(target); err == nil {
			if err := c.folder.write(name, data); err != nil {
				return err
			}
			c.outdated = true
		}
	}
	return nil
}

// clearReserve removes the pictures that nothing can need any more. What it cannot
// remove does no harm.
func (f *folder) clearReserve(keep map[string]bool) {
	entries, _ := os.ReadDir(f.path(reservePath))
	for _, entry := range entries {
		if name := reservePath + "/" + entry.Name(); !keep[name] {
			os.Remove(f.path(name))
		}
	}
	os.Remove(f.path(reservePath)) // This fails unless it is empty.
}
