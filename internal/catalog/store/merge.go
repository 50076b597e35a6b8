package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// Merge delivers to dir all that the catalogues in parts hold, and commits it.
// Root and BaseURL default to those of the parts. Unless partial is set, it refuses
// to go on without some part of the archive.
func Merge(ctx context.Context, parts []string, dir string, partial bool, options Options) (_ plan.Counts, err error) {
	settings, err := sharedSettings(parts, dir)
	if err != nil {
		return plan.Counts{}, err
	}
	joined, err := joinShares(parts, partial)
	if err != nil {
		return plan.Counts{}, err
	}
	options.Root = withParts(cmp.Or(options.Root, settings.Root), joined.names())
	options.BaseURL = cmp.Or(options.BaseURL, settings.BaseURL)
	s, err := Open(ctx, dir, options)
	if err != nil {
		return plan.Counts{}, err
	}
	defer func() { err = errors.Join(err, s.Close()) }()

	partWith := map[string]string{} // by the settings of a draft, a part that has one
	for _, name := range parts {
		part, err := Open(ctx, name, Options{Options: options.Options, DryRun: true})
		if err != nil {
			return plan.Counts{}, err
		}
		s.options.NoteVersions(part.options.KeepVersions)
		for _, d := range part.Planner.History.Drafts {
			if d.Settings != "" {
				partWith[d.Settings] = name
			}
		}
		if err := errors.Join(s.absorb(ctx, part), part.Close()); err != nil {
			return plan.Counts{}, fmt.Errorf("%s: %w", name, err)
		}
	}
	if len(partWith) > 1 {
		names := strings.Join(slices.Compact(slices.Sorted(maps.Values(partWith))), ", ")
		s.options.Report(diag.Warnf("settings-differ", "", 0,
			"volumes in %s were converted with different configurations, flags or releases", names).
			WithHint("convert every part with the same command"))
	}
	return s.Commit(ctx)
}

// sharedSettings returns what the roots of all the parts must agree on.
func sharedSettings(parts []string, output string) (shared *plan.Settings, err error) {
	if len(parts) == 0 {
		return nil, errors.New("there is nothing to merge")
	}
	seen := map[string]bool{}
	for _, name := range append([]string{output}, parts...) {
		address := FolderURL(name)
		if seen[address] {
			return nil, fmt.Errorf("%s is named twice; each part and the output must be a folder of its own", name)
		}
		seen[address] = true
	}
	for _, name := range parts {
		part := folder{dir: filepath.Clean(name)}
		settings := part.settings()
		switch {
		case settings == nil:
			return nil, fmt.Errorf("%s is not a catalogue written by pds3stac", part.dir)
		case part.exists(published.JournalFile):
			return nil, fmt.Errorf("%s is unfinished; let its conversion end, or run it again", name)
		case shared == nil:
			shared = settings
		case !settings.Equal(*shared):
			return nil, fmt.Errorf("%s and %s were converted with different settings: their root catalogues differ",
				parts[0], name)
		}
	}
	return shared, nil
}

// absorb stages every version of every product that a part holds.
func (s *Store) absorb(ctx context.Context, part *Store) error {
	if err := part.spool.flush(); err != nil {
		return err
	}
	deliveries := s.deliverVolumes(part)
	err := parallel.Each(ctx, s.options.Workers, slices.Values(part.Planner.Refs()), func(ref ledger.Ref) error {
		r, err := part.item(ref, nil)
		if err != nil {
			return err
		}
		var item stac.Item
		if err := item.UnmarshalJSON(r.text); err != nil {
			return fmt.Errorf("item %s: %w", r.Name, err)
		}
		if err := s.takePictures(part, picturesOf(r.Record)); err != nil {
			return err
		}
		plan.Rebase(item.Links, item.Assets, s.mover(part, layout.ItemPath(r.Collection, r.Name)))
		return s.Planner.AdoptItem(deliveries[part.Planner.History.SeriesOf(r.Stamp)], &item, part.originals(r.Record))
	})
	if err == nil {
		err = s.takePictures(part, part.Planner.History.Pictures())
	}
	if err != nil {
		return err
	}
	for _, d := range part.Planner.History.Drafts {
		c := d.Collection
		plan.Rebase(c.Links, c.Assets, s.mover(part, layout.CollectionPath(c.ID)))
		s.Planner.AdoptDraft(&plan.Draft{Volume: d.Volume, Dir: d.Dir, Collection: c})
	}
	return nil
}

// originals returns what finds the file for each of a record's browse copies. A version
// that has no item has no copies either, so its images come from its volume.
func (s *Store) originals(r *ledger.Record) func(copy string) string {
	return func(copy string) string {
		i := slices.IndexFunc(r.Copies, func(image ledger.Copy) bool { return image.To == copy })
		if i >= 0 && !r.Published() {
			return r.Copies[i].From
		}
		return s.folder.path(copy)
	}
}

// deliverVolumes makes one delivery of each volume that a part holds, and returns
// them by their series in the part.
func (s *Store) deliverVolumes(part *Store) map[string]*plan.Delivery {
	history := part.Planner.History
	stamps := slices.SortedFunc(maps.Keys(history.Deliveries), func(a, b string) int {
		return cmp.Or(strings.Compare(history.Deliveries[a].Dir, history.Deliveries[b].Dir), strings.Compare(a, b))
	})
	deliveries := map[string]*plan.Delivery{}
	for _, stamp := range stamps {
		past, series := history.Deliveries[stamp], history.SeriesOf(stamp)
		if deliveries[series] == nil {
			volume := plan.Volume{Name: past.Name, Dir: past.Dir, Stamp: part.options.URL + series}
			deliveries[series] = s.Planner.Deliver(volume)
		}
		d := deliveries[series]
		d.Finish(plan.Reading{DataSets: slices.Concat(d.DataSets, past.DataSets), Whole: d.Whole || past.Whole})
	}
	return deliveries
}

// mover keeps the hrefs of the file at name true as it moves here from a part.
// Those that stay inside the catalogue need no change.
func (s *Store) mover(part *Store, name string) func(string, stac.Fields) string {
	base, _ := url.Parse(part.options.URL + name)
	return func(ref string, _ stac.Fields) string {
		target, err := base.Parse(ref)
		if err != nil || strings.HasPrefix(target.String(), part.options.URL) {
			return ref
		}
		return href.Between(s.options.URL+name, target.String())
	}
}
