package plan

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
)

// A Plan is the catalogue as it is to be.
type Plan struct {
	Nodes   []*Node // parents first
	History History // for the next run
	Changed bool    // the history or the records differ from those that the planner started with

	Counts        Counts
	Withdrawn     int // versions of products, published or not
	CollectionIDs []string
	Covers        []string              // the paths of the collections' own pictures
	Related       map[*Entry][]Relation // an item's links to its other versions and its sources

	Retired        []*Entry // published until now, in a file that another version may take
	DoomedItems    []string // the paths of the files that have no place any more
	DoomedCatalogs []string

	options      *Options
	collections  []*collection   // by id
	doomedCopies []string        // unless another item keeps them
	keptCopies   map[uint64]bool // by a digest of the path
}

// Counts are of the products of this run (Written and Superseded), and of the items
// in the whole catalogue. Whoever carries out the plan counts the changes.
type Counts struct{ Written, Superseded, Items, Added, Changed, Removed, Vanished, Unlicensed int }

// Plan settles what becomes of every record, and arranges the tree. before is
// what the catalogue was last written with, or nil. It may be called once.
func (p *Planner) Plan(ctx context.Context, before *Settings) (*Plan, error) {
	p.past = pastEntries{} // Only staging needs it.
	if err := p.enterStaged(ctx); err != nil {
		return nil, err
	}
	plan := &Plan{
		History:    History{Deliveries: map[string]PastDelivery{}},
		Changed:    p.changed,
		Related:    map[*Entry][]Relation{},
		options:    p.options,
		keptCopies: map[uint64]bool{},
	}
	s := newSettler(p, plan)
	if err := s.settle(ctx); err != nil {
		return nil, err
	}
	p.warnOfWithheldPrunes()
	if before != nil && s.keepsEarlierItems && !before.Equal(p.options.Settings) {
		p.options.Report(diag.Warnf("settings-differ", layout.RootPath, 0,
			"the catalogue was written with another configuration or base URL, "+
				"and holds volumes that this run does not convert").
			WithHint("give every run the same -c, --profile and --base-url, or convert all the volumes again"))
	}
	p.arrange(plan)
	plan.linkItems(s.sourceIDs)
	plan.finishHistory(p.History)
	return plan, nil
}

// inOrder returns this run's deliveries as they came.
func (p *Planner) inOrder() []*Delivery {
	return slices.SortedFunc(maps.Values(p.deliveries), func(a, b *Delivery) int { return a.number - b.number })
}

func (p *Planner) warnOfWithheldPrunes() {
	for _, d := range p.inOrder() {
		if p.options.Prune && !d.Whole {
			p.options.Report(diag.Warnf("prune-withheld", "", 0,
				"nothing is pruned from volume %s, which was not given whole or could not all be read", d.volume.Name))
		}
	}
}

// finishHistory lists the drafts and catalogues that stay, and dooms the other
// catalogues of the earlier history.
func (p *Plan) finishHistory(earlier History) {
	for _, c := range p.collections {
		p.History.Drafts = append(p.History.Drafts, c.drafts...)
	}
	slices.SortFunc(p.History.Drafts, func(a, b *Draft) int {
		return cmp.Or(strings.Compare(a.Collection.ID, b.Collection.ID), strings.Compare(a.Volume, b.Volume))
	})
	wanted := map[string]bool{}
	for _, n := range p.Nodes {
		wanted[n.Path] = true
		p.History.Catalogs = append(p.History.Catalogs, n.Path)
	}
	p.DoomedCatalogs = slices.DeleteFunc(earlier.Catalogs, func(name string) bool { return wanted[name] })
	slices.Sort(p.DoomedCatalogs)
}

// DoomedCopies returns the browse copies that no item needs, among those of the
// items that go and the strays given.
func (p *Plan) DoomedCopies(strays []string) []string {
	copies := slices.Concat(p.doomedCopies, strays)
	copies = slices.DeleteFunc(copies, func(name string) bool { return p.keptCopies[digestOf(name)] })
	slices.Sort(copies)
	return slices.Compact(copies)
}

// Entries yields those that are published and those that are superseded.
func (p *Plan) Entries() iter.Seq[*Entry] {
	return p.EntriesWhere(func(*Entry) bool { return true })
}

func (p *Plan) published() iter.Seq[*Entry] {
	return p.EntriesWhere(func(e *Entry) bool { return e.Placement != nil })
}

// EntriesWhere yields the chosen entries, by collection and by the id asked for.
func (p *Plan) EntriesWhere(chosen func(*Entry) bool) iter.Seq[*Entry] {
	return func(yield func(*Entry) bool) {
		for _, c := range p.collections {
			for _, e := range c.entries {
				if chosen(e) && !yield(e) {
					return
				}
			}
		}
	}
}
