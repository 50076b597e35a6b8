package stacout

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// recover reads the published files, which say all that the state would. A
// file that is not plainly ours is left alone.
func (t *Tree) recover(ctx context.Context) error {
	t.outdated = true
	if !t.folder.dry && t.folder.exists(published.JournalFile) {
		t.folder.sweep()
	}
	var walkErr error
	files := func(yield func(string) bool) { walkErr = t.folder.walk(yield) }
	type found struct {
		name      string
		isCatalog bool
		record    *ledger.Record
	}
	var catalogs []string
	met := versions{}
	err := parallel.Map(ctx, t.options.Workers, files, func(name string) (f found, err error) {
		if f.name = name; isInside(name, "items") {
			f.record, err = t.recoverItem(name)
		} else {
			f.isCatalog = t.folder.holdsCatalog(name)
		}
		return f, err
	}, func(f found) error {
		if f.isCatalog {
			catalogs = append(catalogs, f.name)
			t.recoverDraft(f.name)
		}
		if f.record == nil {
			return nil
		}
		met.add(f.record)
		ref, err := t.spool.Append(f.record, nil)
		t.add(ref, f.record, false)
		return err
	})
	t.state.Catalogs = catalogs
	if err = errors.Join(err, walkErr); err != nil {
		return err
	}
	return t.recoverSuperseded(met)
}

// sweep removes the folders that a killed run made for a file, or emptied.
func (f *folder) sweep() {
	for _, top := range []string{catalogsDir, collectionsDir} {
		var dirs []string
		fs.WalkDir(os.DirFS(f.dir), top, func(name string, entry fs.DirEntry, err error) error {
			if err == nil && entry.IsDir() {
				dirs = append(dirs, name)
			}
			return nil
		})
		for _, dir := range slices.Backward(dirs) {
			os.Remove(f.path(dir)) // fails unless it is empty
		}
	}
}

// walk visits the JSON files in the places where we write any, but the root.
func (f *folder) walk(visit func(name string) bool) error {
	for _, top := range []string{catalogsDir, collectionsDir} {
		stopped := false
		err := fs.WalkDir(os.DirFS(f.dir), top, func(name string, entry fs.DirEntry, err error) error {
			switch {
			case name == top && errors.Is(err, fs.ErrNotExist):
				return nil
			case err != nil:
				return err
			case isInside(name+"/", "browse"):
				return fs.SkipDir
			case entry.Type().IsRegular() && path.Ext(name) == ".json" && !visit(name):
				stopped = true
				return fs.SkipAll
			}
			return nil
		})
		if err != nil || stopped {
			return err
		}
	}
	return nil
}

// recoverItem returns nil for a file that is not one of our items in its place.
func (t *Tree) recoverItem(name string) (*ledger.Record, error) {
	data, err := t.folder.read(name)
	if err != nil {
		return nil, err
	}
	var item stac.Item
	if item.UnmarshalJSON(data) != nil || item.Properties[sourceVolumeField] == nil || name != itemPath(item.Collection, item.ID) {
		return nil, nil
	}
	r := describe(&item, name)
	links := slices.DeleteFunc(item.Links, func(l stac.Link) bool { return !isStructural(l, name) })
	r.Place = ledger.Place{ID: item.ID, Created: r.Created, Links: digestLinks(links), Size: int64(len(data))}
	return r, nil
}

// recoverDraft takes a published collection for the draft of the volume that
// it names, unless the state has that.
func (t *Tree) recoverDraft(name string) {
	var c stac.Collection
	if t.folder.readJSON(name, &c) != nil || name != collectionPath(c.ID) {
		return
	}
	d := &draft{Volume: c.Extra.String(sourceVolumeField), Collection: &c}
	if !slices.ContainsFunc(t.state.Drafts, d.sameOrigin) {
		t.undoSummary(&c)
		t.state.Drafts = append(t.state.Drafts, d)
	}
}

// strays returns the browse copies that a killed run had in hand.
func (f *folder) strays() []string {
	text, _ := f.read(published.JournalFile)
	return slices.DeleteFunc(strings.Split(string(text), "\n"), func(name string) bool {
		info, err := os.Lstat(f.path(name))
		return !isInside(name, "browse") || !filepath.IsLocal(name) || err != nil || info.IsDir()
	})
}
