package site

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"html/template"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/site/search"
	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

// A collectionEntry is what the pages above a collection show of it.
type collectionEntry struct {
	*published.Collection
	page, title, summary string
	trail                []crumb
	nested               []*collectionEntry
	cover                *cover

	// These are dropped once the collection's page is written.
	latest, earlier listing
	preview         deck
	sheetStamps     stamp // differs whenever one of its sheets does

	// These take in the nested collections. The commonest name comes first.
	allProducts                   int
	period                        string
	bodies, missions, instruments []string
	isScattered                   bool // no body is the main one
}

func (c *collectionEntry) withNested() []*collectionEntry {
	all := []*collectionEntry{c}
	for _, nested := range c.nested {
		all = append(all, nested.withNested()...)
	}
	return all
}

// below is the trail of the pages under the collection's own.
func (c *collectionEntry) below() []crumb {
	return append(slices.Clip(c.trail), crumb{c.title, c.page})
}

// shownID is the id by which the archive knows the collection.
func (c *collectionEntry) shownID() string { return cmp.Or(c.Extra.String(field.DataSetID), c.ID) }

// sumUp takes what the products say, and turns to the collection's summaries where they say nothing.
func (c *collectionEntry) sumUp(seen *survey) {
	c.allProducts = seen.products
	c.summary = summaryOf(linker{c.page, c.Path}.prose(c.Description))
	c.period = period(c.Extent)
	if c.period != "" {
		c.period += seen.standInMark()
	}
	c.bodies = distinct(seen.mapped(), seen.targets.commonestFirst(), c.Summaries.Strings(field.Targets))
	c.missions = distinct(seen.missions.commonestFirst(), c.Summaries.Strings(field.Mission))
	c.isScattered = len(seen.bodies) == 0 && seen.targets.isScattered()
	c.instruments = withoutBareIDs(seen.instruments.commonestFirst())
	if len(c.instruments) == 0 {
		c.instruments = c.Summaries.Strings(field.Instruments)
	}
}

// distinct joins lists of names, and keeps the first of each.
func distinct(lists ...[]string) (names []string) {
	isListed := map[string]bool{"": true}
	for _, name := range slices.Concat(lists...) {
		if !isListed[name] {
			isListed[name] = true
			names = append(names, name)
		}
	}
	return names
}

// collection writes the pages of a collection, of its products and of the collections in it.
func (b *builder) collection(
	ctx context.Context, source *published.Collection, trail []crumb,
) (*collectionEntry, *survey, error) {
	c := &collectionEntry{Collection: source, title: sitefile.Title(&source.Catalog), trail: trail}
	c.page = sitefile.Collection(c.ID, c.Path)
	seen := newSurvey()
	if err := b.fillListings(ctx, c); err != nil {
		return nil, nil, err
	}
	for _, list := range []*listing{&c.latest, &c.earlier} {
		if err := b.updateSheets(ctx, c, list, seen); err != nil {
			return nil, nil, err
		}
	}
	for _, nested := range c.Nested {
		entry, seenThere, err := b.collection(ctx, nested, c.below())
		if err != nil {
			return nil, nil, err
		}
		c.nested = append(c.nested, entry)
		seen.merge(seenThere)
	}
	c.sumUp(seen)
	err := b.updateOverview(c, seen)
	c.preview, c.latest, c.earlier = deck{}, listing{}, listing{}
	return c, seen, err
}

// updateSheets brings a list and its products up to date, and counts them in.
func (b *builder) updateSheets(ctx context.Context, c *collectionEntry, list *listing, seen *survey) error {
	update := func(number int) (*memo, error) { return b.updateSheet(ctx, sheetOf(c, list, number)) }
	return parallel.MapBatched(ctx, 0, 1, numbers(1, list.sheets()), update, func(m *memo) error {
		if !list.isEarlier {
			c.preview, c.cover = cmp.Or(c.preview, m.Preview), cmp.Or(c.cover, m.Cover)
		}
		c.sheetStamps = sha256.Sum256(fmt.Append(nil, c.sheetStamps, m.Sources, m.Files, m.Verdicts))
		for _, product := range m.Records {
			if !product.IsEarlier {
				seen.add(product)
			}
			b.result.count(product)
			if err := b.index.Add(c.Collection, product.Row); err != nil {
				return err
			}
		}
		return nil
	})
}

// totals are the lengths of a collection's listings, which each of its pages shows.
type totals struct{ Products, Earlier int }

func (c *collectionEntry) totals() totals { return totals{len(c.latest.items), len(c.earlier.items)} }

// tabs lead between a collection's own page, its lists and a search in it.
type tabs struct {
	totals
	Overview, List, EarlierList, Search template.URL
	Current                             string // overview, products or earlier
}

func (c *collectionEntry) tabs(l linker, current string) tabs {
	return tabs{
		totals: c.totals(), Current: current, Overview: l.to(c.page), Search: l.search(search.Query{Collection: c.ID}),
		List: l.to(c.latest.page(1)), EarlierList: l.to(c.earlier.page(1)),
	}
}
