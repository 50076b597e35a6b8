package store

import (
	"cmp"
	"context"
	"errors"
	"hash/maphash"
	"io/fs"
	"os"
	"path"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// A recovery rebuilds the records when the state cannot be trusted.
type recovery struct {
	*Store
	met map[uint64]bool // digests of the versions met, as one may be in several places
}

// recover tells a new planner what the published files say, which is nearly all
// that the state would. A file that is not plainly ours is left alone. The
// superseded versions come from the state's records and the backups, as far as
// those are whole.
func (s *Store) recover(ctx context.Context, history plan.History) error {
	s.outdated = true
	history.Catalogs = nil
	for stamp := range history.Deliveries {
		history.Distrust(stamp)
	}
	s.Planner = plan.New(&s.options.Options, history, s)
	if !s.folder.dry && s.folder.exists(published.JournalFile) {
		s.folder.sweep()
	}

	r := recovery{s, map[uint64]bool{}}
	if err := r.readFiles(ctx); err != nil {
		return err
	}
	err := r.readSuperseded(s.saved)
	for name, sum := range s.folder.backups {
		backup := openLog(s.folder.path(name), sum)
		err = errors.Join(err, r.readSuperseded(backup), backup.close())
	}
	return err
}

func (r recovery) readFiles(ctx context.Context) error {
	var walkErr error
	files := func(yield func(string) bool) { walkErr = r.folder.walk(yield) }
	type found struct {
		name      string
		isCatalog bool
		record    *ledger.Record
	}
	err := parallel.Map(ctx, r.options.Workers, files, func(name string) (found, error) {
		if !layout.InItems(name) {
			return found{name: name, isCatalog: r.folder.holdsCatalog(name)}, nil
		}
		record, err := r.readItem(name)
		return found{record: record}, err
	}, func(f found) error {
		if f.isCatalog {
			r.takeCatalog(f.name)
		}
		if f.record == nil {
			return nil
		}
		return r.take(f.record, nil)
	})
	return cmp.Or(err, walkErr)
}

// readItem returns nil for a file that is not one of our items in its place.
func (r recovery) readItem(name string) (*ledger.Record, error) {
	text, err := r.folder.read(name)
	if err != nil {
		return nil, err
	}
	var item stac.Item
	if item.UnmarshalJSON(text) != nil {
		return nil, nil
	}
	return plan.RecoverRecord(&item, name, len(text)), nil
}

func (r recovery) takeCatalog(name string) {
	r.Planner.History.Catalogs = append(r.Planner.History.Catalogs, name)
	var c stac.Collection
	if r.folder.readJSON(name, &c) == nil && name == layout.CollectionPath(c.ID) {
		r.Planner.RecoverDraft(&c)
	}
}

// readSuperseded takes the superseded versions in a log that were not met
// before. The log may be nil.
func (r recovery) readSuperseded(l *log) (err error) {
	if l == nil {
		return nil
	}
	scanErr := l.scan(func(old stored) bool {
		if !old.Published() && !r.met[versionDigest(old.Record)] {
			err = r.take(old.Record, old.text)
		}
		return err == nil
	})
	return errors.Join(err, scanErr)
}

func (r recovery) take(record *ledger.Record, text []byte) error {
	r.met[versionDigest(record)] = true
	ref, err := r.Append(record, text)
	r.Planner.AddPast(ref, record)
	return err
}

func versionDigest(record *ledger.Record) uint64 {
	type version struct {
		origin     ledger.Origin
		collection string
		updated    int64
	}
	return maphash.Comparable(seed, version{record.Origin(), record.Collection, record.Updated.UnixNano()})
}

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
