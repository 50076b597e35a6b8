package plan

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/identity"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
)

// A settler decides what becomes of every record.
type settler struct {
	*Planner
	plan *Plan

	wholeVolumes      map[string][]*Delivery     // by series
	seriesIn          map[string]map[string]bool // by folder
	gone              map[string]bool            // by folder, as far as it was asked
	elsewhere         map[string]bool            // by stamp; see [identity.Candidate]
	publishing        map[string]bool            // the stamps of the deliveries that have a published item
	broken            map[string]bool            // the stamps of earlier deliveries that lose a record
	sourceIDs         map[*Entry][]string        // SOURCE_PRODUCT_ID, if the layout links to sources
	keepsEarlierItems bool                       // some published items are not from this run
}

func newSettler(p *Planner, plan *Plan) *settler {
	return &settler{
		Planner:      p,
		plan:         plan,
		wholeVolumes: map[string][]*Delivery{},
		gone:         map[string]bool{},
		elsewhere:    map[string]bool{},
		publishing:   map[string]bool{},
		broken:       map[string]bool{},
		sourceIDs:    map[*Entry][]string{},
	}
}

// takeDeliveries enters this run's deliveries in the history, each in its series.
func (s *settler) takeDeliveries(ctx context.Context) error {
	for stamp, d := range s.deliveries {
		s.plan.Changed = s.plan.Changed || d.staged
		s.History.Deliveries[stamp] = PastDelivery{
			Name:       d.volume.Name,
			Dir:        d.volume.Dir,
			Series:     s.History.Deliveries[stamp].Series,
			DataSets:   d.DataSets,
			Whole:      d.Whole,
			Cumulative: d.cumulative,
			Intact:     !d.Failed,
		}
	}
	if err := s.joinSeries(ctx); err != nil {
		return err
	}
	s.seriesIn = s.History.seriesByFolder()
	if s.options.KeepVersions {
		s.findOtherReleases()
	}
	for stamp, d := range s.deliveries {
		s.plan.History.Deliveries[stamp] = s.History.Deliveries[stamp]
		if d.Whole {
			series := s.History.SeriesOf(stamp)
			s.wholeVolumes[series] = append(s.wholeVolumes[series], d)
		}
	}
	return nil
}

func (s *settler) settle(ctx context.Context) error {
	if err := s.takeDeliveries(ctx); err != nil {
		return err
	}
	for _, d := range s.History.Drafts {
		if c := s.collections[d.Collection.ID]; c != nil {
			c.drafts = append(c.drafts, d)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(s.collections)) {
		c := s.collections[id]
		if err := s.settleCollection(ctx, c); err != nil {
			return err
		}
		if c.tally.items > 0 {
			s.plan.collections = append(s.plan.collections, c)
			s.plan.CollectionIDs = append(s.plan.CollectionIDs, id)
			s.plan.Counts.Items += c.tally.items
		}
	}
	for stamp, heir := range s.heirs {
		if stamp != heir {
			s.broken[stamp] = true
		}
	}
	for stamp := range s.broken {
		s.plan.History.Distrust(stamp)
	}
	s.warnOfSeries()
	return nil
}

// A claimant is one of the entries that ask for the same id, and its fate.
type claimant struct {
	entry *Entry
	*identity.Candidate
}

// settleCollection leaves c the entries that are published or superseded.
func (s *settler) settleCollection(ctx context.Context, c *collection) error {
	joinRowsToLabels(c.entries)
	slices.SortFunc(c.entries, func(a, b *Entry) int { return filename.CompareLower(a.name, b.name) })
	sameID := runs(c.entries, func(a, b *Entry) bool { return filename.CompareLower(a.name, b.name) == 0 })
	var askedIDs []string
	for entries := range sameID {
		askedIDs = append(askedIDs, entries[0].name)
	}

	c.entries = make([]*Entry, 0, len(askedIDs))
	c.node = &Node{Path: layout.CollectionPath(c.id), collection: c}
	ownGrouping := layout.Grouping(c.bestDraft().Collection.Extra.String(field.GroupBy))
	c.grouping = cmp.Or(ownGrouping, s.options.Layout.Group)
	volumes := map[string]bool{} // those that still have a record here
	vacated := map[string]bool{} // the published ids that their products give up
	decide := func(entries []*Entry) ([]claimant, error) { return s.decide(entries, askedIDs) }
	err := parallel.Map(ctx, s.options.Workers, sameID, decide, func(claimants []claimant) error {
		for _, claimant := range claimants {
			s.account(claimant)
			s.apply(claimant)
			if claimant.Vacates() {
				vacated[claimant.Place.ID] = true
			}
			if claimant.Fate != identity.Dropped {
				volumes[claimant.Volume] = true
			}
		}
		return nil
	})

	for _, e := range c.entries {
		if e.Placement != nil {
			delete(vacated, e.Place.ID)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(vacated)) {
		s.plan.DoomedItems = append(s.plan.DoomedItems, layout.ItemPath(c.id, id))
	}
	kept := slices.DeleteFunc(slices.Clone(c.drafts), func(d *Draft) bool { return !volumes[d.Volume] })
	if len(kept) > 0 {
		c.drafts = kept
	}
	return err
}

// decide reads the records of the entries that ask for one id, and settles
// their fates. askedIDs are all that the collection's entries ask for, in order.
func (s *settler) decide(entries []*Entry, askedIDs []string) ([]claimant, error) {
	claimants := make([]claimant, len(entries))
	candidates := make([]*identity.Candidate, len(entries))
	for i, e := range entries {
		r, err := s.recordOf(e)
		if err != nil {
			return nil, err
		}
		candidates[i] = s.candidate(e, r)
		claimants[i] = claimant{e, candidates[i]}
	}
	rules := identity.Rules{Prune: s.options.Prune, KeepVersions: s.options.KeepVersions}
	identity.Settle(candidates, rules, func(id string) bool {
		_, taken := slices.BinarySearchFunc(askedIDs, id, filename.CompareLower)
		return taken
	})
	// This undoes the order in which the items happened to be staged.
	slices.SortFunc(claimants, func(a, b claimant) int { return identity.CompareSources(a.Candidate, b.Candidate) })
	return claimants, nil
}

// joinRowsToLabels makes a row ask for the id of the label at its location,
// which may be another id than the row alone would ask for.
func joinRowsToLabels(entries []*Entry) {
	if !slices.ContainsFunc(entries, func(e *Entry) bool { return e.fromRow }) {
		return
	}
	names := map[uint64]string{} // of several labels at one location, the first in order
	for _, e := range entries {
		name, found := names[e.location]
		if !e.fromRow && (!found || e.name < name) {
			names[e.location] = e.name
		}
	}
	for _, e := range entries {
		name, found := names[e.location]
		if e.fromRow && found {
			e.name = name
		}
	}
}

// runs cuts a list into the runs of neighbours that belong together.
func runs[T any](list []T, together func(a, b T) bool) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for rest := list; len(rest) > 0; {
			end := 1
			for end < len(rest) && together(rest[0], rest[end]) {
				end++
			}
			if !yield(rest[:end:end]) {
				return
			}
			rest = rest[end:]
		}
	}
}
