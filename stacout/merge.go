package stacout

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// Merge joins catalogues that were converted apart, with one configuration,
// into dir, as if one run had converted all their volumes there. The parts are
// only read. Root and BaseURL default to those of the parts.
func Merge(ctx context.Context, parts []string, dir string, options Options) (_ Result, err error) {
	settings, err := sharedSettings(parts, dir)
	if err != nil {
		return Result{}, err
	}
	if options.Root == nil {
		options.Root = settings.Root
	}
	if options.BaseURL == "" {
		options.BaseURL = settings.BaseURL
	}
	t, err := Open(ctx, dir, options)
	if err != nil {
		return Result{}, err
	}
	defer func() { err = errors.Join(err, t.Close()) }()
	drafted := map[string]string{} // a part, by the settings of its drafts
	for _, name := range parts {
		part, err := Open(ctx, name, Options{Root: options.Root, DryRun: true, Workers: options.Workers, Report: options.Report})
		if err != nil {
			return Result{}, err
		}
		for _, d := range part.state.Drafts {
			if d.Settings != "" {
				drafted[d.Settings] = name
			}
		}
		if err := errors.Join(t.absorb(ctx, part), part.Close()); err != nil {
			return Result{}, fmt.Errorf("%s: %w", name, err)
		}
	}
	if len(drafted) > 1 {
		t.options.Report(diag.Warnf("settings-differ", "", 0, "volumes in %s were converted with different configurations, flags or releases",
			strings.Join(slices.Compact(slices.Sorted(maps.Values(drafted))), ", ")).WithHint("convert every part with the same command"))
	}
	return t.Commit(ctx)
}

// sharedSettings returns what the roots of all the parts must agree on.
func sharedSettings(parts []string, output string) (shared rootSettings, err error) {
	if len(parts) == 0 {
		return shared, errors.New("there is nothing to merge")
	}
	seen := map[string]bool{}
	for _, name := range append([]string{output}, parts...) {
		dir, err := physical(name)
		if err != nil {
			return shared, err
		}
		if seen[dir] {
			return shared, fmt.Errorf("%s is named twice; each part and the output must be a folder of its own", name)
		}
		seen[dir] = true
	}
	for i, name := range parts {
		part := folder{dir: filepath.Clean(name)}
		settings, err := part.settings()
		switch {
		case err != nil:
			return shared, err
		case part.exists(published.JournalFile):
			return shared, fmt.Errorf("%s is unfinished; let its conversion end, or run it again", name)
		case i == 0:
			shared = settings
		case !settings.equal(shared):
			return shared, fmt.Errorf("%s and %s were converted with different settings: their root catalogues differ", parts[0], name)
		}
	}
	return shared, nil
}

// absorb stages every version of every product that a part holds.
func (t *Tree) absorb(ctx context.Context, part *Tree) error {
	if err := part.spool.Flush(); err != nil {
		return err
	}
	volumes := map[string]*delivery{}
	for _, id := range slices.Sorted(maps.Keys(part.collections)) {
		entries := part.collections[id].entries
		for _, e := range entries {
			r, err := e.ref.Record()
			if err != nil {
				return err
			}
			if volumes[r.Volume] == nil {
				volumes[r.Volume] = t.deliveryOf(&convert.Volume{Name: r.Volume, Dir: part.state.Deliveries[r.Stamp].Dir, Stamp: part.url + r.Volume})
			}
			v := volumes[r.Volume].volume
			if v.Whole = v.Whole || part.state.Deliveries[r.Stamp].Whole; !slices.Contains(v.DataSets, r.DataSet) {
				v.DataSets = append(v.DataSets, r.DataSet)
			}
		}
		err := parallel.Each(ctx, t.options.Workers, slices.Values(entries), func(e *entry) error { return t.absorbItem(part, e, volumes) })
		if err != nil {
			return err
		}
	}
	for _, d := range part.state.Drafts {
		rebase(d.Collection.Links, d.Collection.Assets, t.mover(part, collectionPath(d.Collection.ID)))
		t.putDraft(&draft{Volume: d.Volume, Dir: d.Dir, Collection: d.Collection})
	}
	return nil
}

func (t *Tree) absorbItem(part *Tree, e *entry, volumes map[string]*delivery) error {
	r, data, err := part.read(e, nil)
	if err != nil {
		return err
	}
	var item stac.Item
	if err := item.UnmarshalJSON(data); err != nil {
		return fmt.Errorf("item %s: %w", r.Name, err)
	}
	item.ID = r.Name
	delete(item.Properties, clashingIDField)
	rebase(item.Links, item.Assets, t.mover(part, itemPath(r.Collection, r.Name)))
	return t.stage(volumes[r.Volume], &item, part.folder.path)
}

// mover keeps the hrefs of the file at name true as it moves here from a part.
// Those that stay inside the catalogue need no change.
func (t *Tree) mover(part *Tree, name string) func(string, stac.Fields) string {
	base, _ := url.Parse(part.url + name)
	return func(ref string, _ stac.Fields) string {
		target, err := base.Parse(ref)
		if err != nil || strings.HasPrefix(target.String(), part.url) {
			return ref
		}
		return href.Between(t.url+name, target.String())
	}
}
