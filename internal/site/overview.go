package site

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/site/search"
	"github.com/pds3stac/pds3stac/stac"
)

const (
	leadLength = 320
	longList   = 6 // of targets, say; a longer one moves down to the details
)

// A collectionView is a collection's own page.
type collectionView struct {
	frame
	Tabs               tabs
	ID, Lead           string
	Description        template.HTML
	Headline, Other    facts
	Coverage           coverageView
	Preview            deck
	Collections        directory
	Keywords           []string
	Citations          []string
	Providers          []download
	Downloads, Related []download
}

// updateOverview writes a collection's own page, unless the last build's is up to date.
func (b *builder) updateOverview(c *collectionEntry, seen *survey) error {
	if len(c.nested) > 0 {
		return b.writeOverview(c, seen) // It also depends on them.
	}
	t := &task{
		name: fmt.Sprintf("%x", digest(c.page)), sources: []string{c.Path}, files: []string{c.page},
		context: fmt.Sprintf("%q %x", c.trail, c.sheetStamps),
	}
	if b.memory.recall(t) != nil {
		b.out.keep(c.page)
		return nil
	}
	if err := b.writeOverview(c, seen); err != nil {
		return err
	}
	return b.memory.store(t, &memo{})
}

func (b *builder) writeOverview(c *collectionEntry, seen *survey) error {
	l := linker{c.page, c.Path}
	v := collectionView{
		frame: b.frame(l, c.title, c.trail), Tabs: c.tabs(l, "overview"),
		ID:          c.shownID(),
		Description: l.prose(c.Description),
		Preview:     c.preview, Keywords: c.Keywords,
		Citations: citations(c.Extra),
		Downloads: l.downloads(c.Assets), Related: b.related(l, c.Links),
	}
	v.Summary, v.RemoteImages = c.summary, c.preview.RemoteImages
	v.Lead = shorten(opening(v.Description), leadLength)
	v.Coverage = b.coverage(&v.frame, l, seen, search.Query{Collection: c.ID})
	v.Collections = v.directory(l, c.nested)

	v.Headline.add("Period", c.period)
	v.addBounds(c)
	v.addSummaries(c)
	v.Other = append(v.Other, otherFields(c.Summaries, headline)...)
	v.Other.addFields(c.Extra, "version", field.ReleaseDate)
	v.Other.add("DOI", c.Extra.String("sci:doi"))
	v.Other.add("Licence", published.Licence(&c.Collection.Collection))
	for _, p := range c.Providers {
		home := link{p.Name, l.resolve(p.URL)}
		v.Providers = append(v.Providers, download{link: home, About: strings.Join(p.Roles, ", ")})
	}
	return b.render(l.page, "collection", &v)
}

// addSummaries adds the headline fields. Targets and instruments come commonest first.
func (v *collectionView) addSummaries(c *collectionEntry) {
	for _, key := range headline {
		names := c.Summaries.Strings(key)
		switch key {
		case field.Targets:
			names = c.bodies
		case field.Instruments:
			names = c.instruments
		}
		switch {
		case len(names) > longList:
			v.Headline.add(heading(key), few(names, longList/2))
			v.Other.add(heading(key), strings.Join(names, ", "))
		case len(names) > 0:
			v.Headline.add(heading(key), strings.Join(names, ", "))
		default:
			v.Headline.addFields(c.Summaries, key)
		}
	}
}

// addBounds gives the collection's box only if it has one target. Of several, each has its own.
func (v *collectionView) addBounds(c *collectionEntry) {
	const mostNamed = 3
	bodies := v.Coverage.Bodies
	if len(bodies) == 1 && len(c.bodies) <= 1 {
		v.Headline.addBox(published.Bounds(c.Extent))
		return
	}
	for _, body := range bodies[:min(len(bodies), mostNamed)] {
		v.Headline.add("Bounds on "+body.Name, body.Bounds)
	}
	if others := len(bodies) + v.Coverage.Unmapped - mostNamed; others > 0 {
		v.Headline.add("Other bodies", words.Grouped(others)+" more with footprints; see the maps")
	}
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
