package store

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/plan"
)

// Withdraw removes from the catalogue in dir the products of a volume, of a
// collection, or those that are of both. volume is a name, or the folder that it
// was converted from. If it is killed, the next run of any kind finishes it.
func Withdraw(ctx context.Context, dir, volume, collection string, options Options) (_ plan.Counts, err error) {
	catalog := folder{dir: filepath.Clean(dir)}
	settings := catalog.settings()
	if settings == nil {
		return plan.Counts{}, fmt.Errorf("%s is not a catalogue written by pds3stac", dir)
	}
	options.Root, options.BaseURL = withParts(settings.Root, catalog.share().names()), settings.BaseURL
	s, err := Open(ctx, dir, options)
	if err != nil {
		return plan.Counts{}, err
	}
	defer func() { err = errors.Join(err, s.Close()) }()

	w, err := s.withdrawalOf(volume, collection)
	if err != nil {
		return plan.Counts{}, err
	}
	isResumed := len(s.options.Withdrawn) > 0
	s.options.Withdrawn = append(s.options.Withdrawn, w)
	p, err := s.makePlan(ctx)
	if err != nil {
		return plan.Counts{}, err
	}
	if p.Withdrawn == 0 && !isResumed {
		return plan.Counts{}, s.explainNoMatch(dir, volume, collection, p)
	}
	if err := s.folder.noteWithdrawal(w); err != nil {
		return plan.Counts{}, err
	}
	return s.carryOut(ctx, p)
}

// withdrawalOf tells a volume's folder from its name. It refuses a name that
// different volumes share.
func (s *Store) withdrawalOf(volume, collection string) (plan.Withdrawal, error) {
	history := s.Planner.History
	folders := map[string]string{} // of the volumes of that name, by series
	for _, stamp := range slices.Sorted(maps.Keys(history.Deliveries)) {
		d := history.Deliveries[stamp]
		if strings.EqualFold(d.Name, volume) {
			folders[history.SeriesOf(stamp)] = d.Dir
		}
	}
	dirs := slices.Compact(slices.Sorted(maps.Values(folders)))
	dirs = slices.DeleteFunc(dirs, func(dir string) bool { return dir == "" })
	if len(dirs) > 1 && collection == "" {
		return plan.Withdrawal{}, fmt.Errorf("several volumes are called %s; name one by its folder: %s",
			volume, strings.Join(dirs, ", "))
	}
	if volume != "" && len(folders) == 0 {
		for _, d := range history.Deliveries {
			if d.Dir != "" && (d.Dir == volume || FolderURL(d.Dir) == FolderURL(volume)) {
				return plan.Withdrawal{Dir: d.Dir, Collection: collection}, nil
			}
		}
	}
	return plan.Withdrawal{Volume: volume, Collection: collection}, nil
}

func (s *Store) explainNoMatch(dir, volume, collection string, p *plan.Plan) error {
	if collection != "" && !slices.Contains(p.CollectionIDs, collection) {
		return fmt.Errorf("%s has no collection %q; it has %s", dir, collection, someOf(p.CollectionIDs))
	}
	if collection != "" {
		return fmt.Errorf("collection %s has no item of the volume %q", collection, volume)
	}
	var names []string
	for _, d := range p.History.Deliveries {
		names = append(names, d.Name)
	}
	slices.Sort(names)
	return fmt.Errorf("%s has no item of the volume %q; it has %s", dir, volume, someOf(slices.Compact(names)))
}

// someOf lists the first few names.
func someOf(names []string) string {
	const shown = 10
	switch {
	case len(names) == 0:
		return "none"
	case len(names) > shown:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}
