package site

import (
	"cmp"
	"context"
	"fmt"
	"html/template"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

const (
	pageSize    = 48 // fills rows of two, three and four
	previewSize = 8  // products on a collection's own page
	leadLength  = 320
	longList    = 6 // of targets, say; a longer one moves down to the details
)

// A collectionEntry is what the pages above a collection show of it.
type collectionEntry struct {
	*published.Collection
	page, title, summary string
	products             int
	cover                *card // the first product with a postcard
	nested               []*collectionEntry
	allProducts          int // with those of the nested collections
}

func (s *collectionEntry) withNested() []*collectionEntry {
	all := []*collectionEntry{s}
	for _, nested := range s.nested {
		all = append(all, nested.withNested()...)
	}
	return all
}

// cards are products on one page. Where none has a picture they are plain rows.
type cards []*card

// Pictured reports whether any of the products has a browse product.
func (list cards) Pictured() bool {
	return slices.ContainsFunc(list, func(c *card) bool { return len(c.Pictures) > 0 })
}

func (f *frame) showsCards(list cards) {
	for _, c := range list {
		f.shows(c.Pictures...)
	}
}

// tabs lead between a collection's own page and its list.
type tabs struct {
	Overview, List template.URL
	Products       int
	Listing        bool
}

type collectionView struct {
	frame
	Tabs               tabs
	ID, Lead           string
	Description        template.HTML
	Headline, Other    facts
	Coverage           coverageView
	Preview            cards
	Collections        []tile
	Keywords           []string
	Citations          []string
	Providers          []download
	Downloads, Related []download
}

type listView struct {
	frame
	Tabs        tabs
	Collection  string
	First, Last int
	Cards       cards
	Pager       pager
}

// collection writes the pages of a collection and of its products, holding one
// page of cards at a time.
func (b *builder) collection(
	ctx context.Context, c *published.Collection, trail []crumb,
) (*collectionEntry, *survey, error) {
	s := &collectionEntry{Collection: c, page: collectionPage(c), title: cmp.Or(c.Title, c.ID)}
	if err := b.catalog.ItemPaths(c, func(string) bool { s.products++; return true }); err != nil {
		return nil, nil, err
	}
	below := append(slices.Clip(trail), crumb{s.title, s.page})
	seen := newSurvey()
	var preview, pending cards
	err := published.Items(ctx, b.catalog, c,
		func(item *published.Item) (*card, error) { return b.product(item, below) },
		func(product *card) error {
			seen.add(product)
			b.count(product)
			if s.cover == nil && product.Postcard() != nil {
				s.cover = product
			}
			if len(preview) < previewSize {
				preview = append(preview, product)
			}
			pending = append(pending, product)
			if len(pending) == pageSize || seen.products == s.products {
				if err := b.writeList(s, trail, pending, seen.products); err != nil {
					return err
				}
				pending = nil
			}
			return b.finder.Add(c, product.row)
		})
	if err != nil {
		return nil, nil, err
	}
	for _, nested := range c.Nested {
		entry, seenThere, err := b.collection(ctx, nested, below)
		if err != nil {
			return nil, nil, err
		}
		s.nested = append(s.nested, entry)
		seen.merge(seenThere)
	}
	s.allProducts = seen.products
	return s, seen, b.writeCollection(s, trail, seen, preview)
}

func (b *builder) count(product *card) {
	b.result.Products++
	if slices.ContainsFunc(product.Pictures, func(p picture) bool { return p.Host != "" }) {
		b.result.ImagesRemote++
	}
	isOutside := func(p picture) bool {
		name, relative := published.Resolve(product.source, p.href)
		return p.Showable && relative && !filepath.IsLocal(name)
	}
	if slices.ContainsFunc(product.Pictures, isOutside) {
		b.result.ImagesOutside++
	}
}

func (s *collectionEntry) tabs(l linker) tabs {
	return tabs{Overview: l.to(s.page), List: l.to(listPage(s.page, 1)),
		Products: s.products, Listing: l.page != s.page}
}

// writeList writes the page of a list that ends with the product numbered last.
func (b *builder) writeList(s *collectionEntry, trail []crumb, list cards, last int) error {
	number, pages := (last-1)/pageSize+1, (s.products-1)/pageSize+1
	l := linker{listPage(s.page, number), s.Path}
	v := listView{
		frame: b.frame(l, fmt.Sprintf("%s, page %d", s.title, number), trail),
		Tabs:  s.tabs(l), Collection: s.title,
		First: last - len(list) + 1, Last: last, Cards: list,
		Pager: newPager(number, pages, func(n int) template.URL { return l.to(listPage(s.page, n)) }),
	}
	v.showsCards(list)
	return b.render(l.page, "list", &v)
}

func (b *builder) writeCollection(s *collectionEntry, trail []crumb, seen *survey, preview cards) error {
	l := linker{s.page, s.Path}
	v := collectionView{
		frame: b.frame(l, s.title, trail), Tabs: s.tabs(l),
		ID:          cmp.Or(s.Extra.String(field.DataSetID), s.ID),
		Description: l.prose(s.Description),
		Coverage:    seen.view(l), Preview: preview, Keywords: s.Keywords,
		Citations: citations(s.Extra),
		Downloads: l.downloads(s.Assets), Related: b.related(l, s.Links),
	}
	v.Lead = shorten(opening(v.Description), leadLength)
	v.Summary = shorten(v.Lead, 160)
	s.summary = v.Summary
	v.showsCards(preview)
	v.Collections = v.shelves(l, s.nested)

	v.Headline.add("Period", period(&s.Collection.Collection))
	if len(seen.bodies) > 0 {
		v.Headline.addBox(published.Bounds(s.Extent))
	}
	for _, key := range headline {
		if names := s.Summaries.Strings(key); len(names) > longList {
			v.Headline.add(label(key), few(names, longList/2))
			v.Other.addFields(s.Summaries, key)
		} else {
			v.Headline.addFields(s.Summaries, key)
		}
	}
	v.Other = append(v.Other, otherFields(s.Summaries, headline)...)
	v.Other.addFields(s.Extra, "version", field.ReleaseDate)
	v.Other.add("DOI", s.Extra.String("sci:doi"))
	v.Other.add("Licence", published.Licence(&s.Collection.Collection))
	for _, p := range s.Providers {
		home := link{p.Name, l.resolve(p.URL)}
		v.Providers = append(v.Providers, download{link: home, About: strings.Join(p.Roles, ", ")})
	}
	return b.render(l.page, "collection", &v)
}

// citations are how to cite a collection, its publications, and whom to thank.
func citations(fields stac.Fields) []string {
	all := []string{fields.String("sci:citation")}
	for _, each := range jsonval.List(fields["sci:publications"]) {
		publication := stac.Fields(jsonval.Object(each))
		all = append(all, cmp.Or(publication.String("citation"), publication.String("doi")))
	}
	all = append(all, fields.String("acknowledgment"))
	return slices.DeleteFunc(all, func(text string) bool { return text == "" })
}
