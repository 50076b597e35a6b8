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
	products             int
	nested               []*collectionEntry
	cover                *cover
	preview              deck  // dropped once the collection's page is written
	sheetStamps          stamp // differs whenever one of its sheets does

	// These take in the nested collections. The commonest name comes first.
	allProducts                   int
	period                        string
	bodies, missions, instruments []string
	isScattered                   bool // no body is the main one
}

func (s *collectionEntry) withNested() []*collectionEntry {
	all := []*collectionEntry{s}
	for _, nested := range s.nested {
		all = append(all, nested.withNested()...)
	}
	return all
}

// below is the trail of the pages under the collection's own.
func (s *collectionEntry) below() []crumb {
	return append(slices.Clip(s.trail), crumb{s.title, s.page})
}

func (s *collectionEntry) sheets() int { return (s.products + pageSize - 1) / pageSize }

// sumUp takes what the products say, and turns to the collection's summaries where they say nothing.
func (s *collectionEntry) sumUp(seen *survey) {
	s.allProducts = seen.products
	s.summary = shorten(opening(linker{s.page, s.Path}.prose(s.Description)), 160)
	s.period = period(s.Extent)
	if s.period != "" {
		s.period += seen.standInMark()
	}
	s.bodies = distinct(seen.mapped(), seen.targets.commonestFirst(), s.Summaries.Strings(field.Targets))
	s.missions = distinct(seen.missions.commonestFirst(), s.Summaries.Strings(field.Mission))
	s.isScattered = len(seen.bodies) == 0 && seen.targets.isScattered()
	s.instruments = withoutBareIDs(seen.instruments.commonestFirst())
	if len(s.instruments) == 0 {
		s.instruments = s.Summaries.Strings(field.Instruments)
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
	ctx context.Context, c *published.Collection, trail []crumb,
) (*collectionEntry, *survey, error) {
	s := &collectionEntry{Collection: c, page: collectionPage(c), title: sitefile.Title(&c.Catalog), trail: trail}
	seen := newSurvey()
	if err := b.updateSheets(ctx, s, seen); err != nil {
		return nil, nil, err
	}
	for _, nested := range c.Nested {
		entry, seenThere, err := b.collection(ctx, nested, s.below())
		if err != nil {
			return nil, nil, err
		}
		s.nested = append(s.nested, entry)
		seen.merge(seenThere)
	}
	s.sumUp(seen)
	return s, seen, b.updateOverview(s, seen)
}

// updateSheets brings a collection's list and products up to date, and counts them in.
func (b *builder) updateSheets(ctx context.Context, s *collectionEntry, seen *survey) error {
	var items []string
	err := b.catalog.ItemPaths(s.Collection, func(name string) bool {
		items = append(items, name)
		return true
	})
	if err != nil {
		return err
	}
	s.products = len(items)
	update := func(number int) (*memo, error) { return b.updateSheet(ctx, sheetOf(s, items, number)) }
	return parallel.MapBatched(ctx, 0, 1, numbers(1, s.sheets()), update, func(m *memo) error {
		s.preview, s.cover = cmp.Or(s.preview, m.Preview), cmp.Or(s.cover, m.Cover)
		s.sheetStamps = sha256.Sum256(fmt.Append(nil, s.sheetStamps, m.Sources, m.Files, m.Verdicts))
		for _, product := range m.Records {
			if !product.IsEarlier {
				seen.add(product)
			}
			b.result.count(product)
			if err := b.finder.Add(s.Collection, product.Row); err != nil {
				return err
			}
		}
		return nil
	})
}

// tabs lead between a collection's own page, its list and a search in it.
type tabs struct {
	Overview, List, Search template.URL
	Products               int
	Listing                bool
}

func (s *collectionEntry) tabs(l linker) tabs {
	return tabs{
		Overview: l.to(s.page), List: l.to(listPage(s.page, 1)), Search: l.search(search.Query{Collection: s.ID}),
		Products: s.products, Listing: l.page != s.page,
	}
}
