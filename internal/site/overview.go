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
func (b *builder) updateOverview(s *collectionEntry, seen *survey) error {
	defer func() { s.preview = deck{} }()
	if len(s.nested) > 0 {
		return b.writeOverview(s, seen) // It also depends on them.
	}
	t := &task{
		name: fmt.Sprintf("%x", digest(s.page)), sources: []string{s.Path}, files: []string{s.page},
		context: fmt.Sprintf("%q %x", s.trail, s.sheetStamps),
	}
	if b.memory.recall(t) != nil {
		b.out.keep(s.page)
		return nil
	}
	if err := b.writeOverview(s, seen); err != nil {
		return err
	}
	return b.memory.store(t, &memo{})
}

func (b *builder) writeOverview(s *collectionEntry, seen *survey) error {
	l := linker{s.page, s.Path}
	v := collectionView{
		frame: b.frame(l, s.title, s.trail), Tabs: s.tabs(l),
		ID:          cmp.Or(s.Extra.String(field.DataSetID), s.ID),
		Description: l.prose(s.Description),
		Preview:     s.preview, Keywords: s.Keywords,
		Citations: citations(s.Extra),
		Downloads: l.downloads(s.Assets), Related: b.related(l, s.Links),
	}
	v.Summary, v.RemoteImages = s.summary, s.preview.RemoteImages
	v.Lead = shorten(opening(v.Description), leadLength)
	v.Coverage = b.coverage(&v.frame, l, seen, search.Query{Collection: s.ID})
	v.Collections = v.directory(l, s.nested)

	v.Headline.add("Period", s.period)
	v.addBounds(s)
	v.addSummaries(s)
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

// addSummaries adds the headline fields. Targets and instruments come commonest first.
func (v *collectionView) addSummaries(s *collectionEntry) {
	for _, key := range headline {
		names := s.Summaries.Strings(key)
		switch key {
		case field.Targets:
			names = s.bodies
		case field.Instruments:
			names = s.instruments
		}
		switch {
		case len(names) > longList:
			v.Headline.add(heading(key), few(names, longList/2))
			v.Other.add(heading(key), strings.Join(names, ", "))
		case len(names) > 0:
			v.Headline.add(heading(key), strings.Join(names, ", "))
		default:
			v.Headline.addFields(s.Summaries, key)
		}
	}
}

// addBounds gives the collection's box only if it has one target. Of several, each has its own.
func (v *collectionView) addBounds(s *collectionEntry) {
	const mostNamed = 3
	bodies := v.Coverage.Bodies
	if len(bodies) == 1 && len(s.bodies) <= 1 {
		v.Headline.addBox(published.Bounds(s.Extent))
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
