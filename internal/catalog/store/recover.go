package store

import (
	"cmp"
	"context"
	"errors"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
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

	// changed holds the catalogues that differ from what the state says of them. If
	// there are any, another run has written the tree, as in another clone of it.
	// It is nil if the state cannot tell.
	changed map[string]bool

	// These hold digests.
	recorded map[uint64]ledger.Ref // the state's record for the path of an item
	found    map[uint64]bool       // the paths of the items that are there
	asked    map[uint64]bool       // the ids that those ask for
	met      map[uint64]bool       // the versions met, as one may be in several places
}

// recover tells a new planner what the published files say, which is nearly all
// that the state would. A file that is not plainly ours is left alone. The
// superseded versions come from the state's records and the backups, as far as
// those are whole.
func (s *Store) recover(ctx context.Context, history plan.History, changed map[string]bool) error {
	s.outdated, s.changes.partial = true, true
	// What is left of a catalogue of ours cannot say that it is one, but may have to go.
	history.Catalogs = slices.DeleteFunc(history.Catalogs, func(name string) bool { return !s.folder.isGarbled(name) })
	for stamp := range history.Deliveries {
		history.Distrust(stamp)
	}
	s.Planner = plan.New(&s.options.Options, history, s)
	if !s.folder.dry && s.folder.exists(published.JournalFile) {
		s.folder.sweep()
	}

	r := &recovery{
		Store:    s,
		changed:  changed,
		recorded: map[uint64]ledger.Ref{},
		found:    map[uint64]bool{},
		asked:    map[uint64]bool{},
		met:      map[uint64]bool{},
	}
	if err := r.indexRecords(); err != nil {
		return err
	}
	if err := r.readFiles(ctx); err != nil {
		return err
	}
	r.readCatalogs()
	err := r.readSuperseded(s.saved)
	for name, sum := range s.folder.backups {
		backup := openLog(s.folder.path(name), sum)
		err = errors.Join(err, r.readSuperseded(backup), backup.close())
	}
	return err
}

func digestOf(text string) uint64 { return maphash.String(seed, text) }

func askedDigest(r *ledger.Record) uint64 {
	return digestOf(r.Collection + "/" + strings.ToLower(r.Name))
}

func (r *recovery) indexRecords() error {
	if r.saved == nil {
		return nil
	}
	return r.saved.scan(func(old stored) bool {
		if old.Published() {
			r.recorded[digestOf(layout.ItemPath(old.Collection, old.Place.ID))] = old.ref
		}
		return true
	})
}

// A foundFile is one of our catalogues, one of our items, or neither.
type foundFile struct {
	name      string
	isCatalog bool
	item      plan.Recovered
	altered   bool // the item was edited, and no run wrote it so
}

func (r *recovery) readFiles(ctx context.Context) error {
	var walkErr error
	files := func(yield func(string) bool) { walkErr = r.folder.walk(yield) }
	err := parallel.Map(ctx, r.options.Workers, files, r.readFile, func(f foundFile) error {
		if f.isCatalog {
			r.Planner.History.Catalogs = append(r.Planner.History.Catalogs, f.name)
		}
		if f.item.Record == nil {
			return nil
		}
		r.found[digestOf(f.name)], r.asked[askedDigest(f.item.Record)] = true, true
		return r.take(f.item, nil, f.altered)
	})
	return cmp.Or(err, walkErr)
}

func (r *recovery) readFile(name string) (foundFile, error) {
	f := foundFile{name: name}
	text, err := r.folder.read(name)
	if err != nil {
		return f, err
	}
	if !layout.InItems(name) {
		f.isCatalog = r.folder.holdsCatalog(name)
		return f, nil
	}
	f.item = plan.RecoverPublished(name, text)
	ref, isRecorded := r.recorded[digestOf(name)]
	if f.item.Record == nil || !isRecorded {
		return f, nil
	}
	old, err := r.Record(ref)
	if err != nil {
		return f, err
	}
	now := f.item.Record
	noRunSince := r.changed != nil && len(r.changed) == 0
	f.altered = noRunSince && now.Place.Sum != old.Place.Sum
	if f.altered { // An edit must not cut the item off from its label, nor outlast a conversion of that.
		now.Name, now.Volume, now.Path, now.FromRow = old.Name, old.Volume, old.Path, old.FromRow
		now.Version, now.Release, now.Revision = old.Version, old.Release, old.Revision
		now.Created, now.Place.Created, now.Place.IsEarlier = old.Created, old.Place.Created, old.Place.IsEarlier
	}
	if now.Volume == old.Volume {
		now.Stamp = old.Stamp
	}
	return f, nil
}

// readCatalogs takes the collections' drafts, and reports each item that a
// catalogue lists but that is not there.
func (r *recovery) readCatalogs() {
	for _, name := range r.Planner.History.Catalogs {
		var list struct {
			ID    string
			Links []stac.Link
		}
		if r.folder.readJSON(name, &list) != nil {
			continue
		}
		for _, link := range list.Links {
			item, ok := published.Resolve(name, link.Href)
			if ok && link.Rel == "item" && !r.found[digestOf(item)] {
				r.reportLost(item)
			}
		}
		var c stac.Collection
		if name == layout.CollectionPath(list.ID) && r.folder.readJSON(name, &c) == nil {
			r.Planner.RecoverDraft(&c, r.changed[name])
		}
	}
}

func (r *recovery) reportLost(name string) {
	item := "this item"
	if ref, ok := r.recorded[digestOf(name)]; ok {
		if old, err := r.Record(ref); err == nil {
			item += " of volume " + old.Volume
		}
	}
	r.options.Report(diag.Warnf("item-lost", name, 0, "%s was deleted or damaged", item).
		WithHint("converting its volume writes it again"))
}

// readSuperseded takes the superseded versions in a log that were not met
// before. The log may be nil.
func (r *recovery) readSuperseded(l *log) (err error) {
	if l == nil {
		return nil
	}
	scanErr := l.scan(func(old stored) bool {
		// What another run has removed must not come back in an earlier version.
		removed := len(r.changed) > 0 && !r.asked[askedDigest(old.Record)]
		if old.Published() || removed || r.met[versionDigest(old.Record)] {
			return true
		}
		var version plan.Recovered
		version, err = plan.RecoverSuperseded(old.Record, old.text)
		if err == nil {
			err = r.take(version, old.text, false)
		}
		return err == nil
	})
	return errors.Join(err, scanErr)
}

func (r *recovery) take(version plan.Recovered, text []byte, altered bool) error {
	r.met[versionDigest(version.Record)] = true
	r.Planner.RecoverDelivery(version, r.folder.dir)
	ref, err := r.Append(version.Record, text)
	if altered {
		r.Planner.AddAltered(ref, version.Record)
	} else {
		r.Planner.AddPast(ref, version.Record)
	}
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
