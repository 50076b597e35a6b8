package site

import (
	"context"
	"html/template"
	"slices"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/site/search"
	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

// mostCollections is how many collections a catalogue may hold, at any depth, and
// still show them all. Above that it shows only its own.
const mostCollections = 500

// A branch is a catalogue above the collections, with all that lies under it.
type branch struct {
	*published.Node
	page, title string
	trail       []crumb
	children    []*branch
	entries     []*collectionEntry // at any depth, its own first
	own         []*collectionEntry // those that it lists itself
	products    int
	seen        *survey // dropped once its page is written
}

// branch writes every page below a catalogue's own.
func (b *builder) branch(ctx context.Context, node *published.Node, trail []crumb) (*branch, error) {
	br := &branch{Node: node, page: catalogPage(node), title: sitefile.Title(&node.Catalog), trail: trail}
	br.seen = newSurvey()
	below := append(slices.Clip(trail), crumb{br.title, br.page})
	for _, c := range node.Collections {
		if c.Parent != nil {
			continue // Its parent writes its pages.
		}
		entry, seen, err := b.collection(ctx, c, below)
		if err != nil {
			return nil, err
		}
		br.own = append(br.own, entry)
		br.entries = append(br.entries, entry.withNested()...)
		br.seen.merge(seen)
	}
	for _, next := range node.Children {
		child, err := b.branch(ctx, next, below)
		if err == nil {
			err = b.writeCatalog(child)
		}
		if err != nil {
			return nil, err
		}
		br.children = append(br.children, child)
		br.entries = append(br.entries, child.entries...)
		br.seen.merge(child.seen)
		child.seen = nil
	}
	br.products = br.seen.products
	return br, nil
}

type catalogView struct {
	frame
	Description template.HTML
	Headline    facts
	Search      template.URL
	Children    []tile
	Collections directory
	Coverage    coverageView
	Related     []download
}

// MapsLead reports whether the maps come before the collections, which would push them out of sight.
func (v *catalogView) MapsLead() bool { return v.Collections.Count > 2 || len(v.Children) > 4 }

func (b *builder) writeCatalog(br *branch) error {
	l := linker{br.page, br.Path}
	var scope search.Query
	if br.Node != b.catalog.Root {
		scope.Catalog = br.Path
	}
	v := catalogView{
		frame: b.frame(l, br.title, br.trail), Description: l.prose(br.Description), Search: l.search(scope),
		Headline: br.seen.totals(len(br.entries)), Related: b.related(l, br.Links),
	}
	v.Summary = summaryOf(v.Description)
	v.Coverage = b.coverage(&v.frame, l, br.seen, scope)
	targets := distinct(br.seen.mapped(), br.seen.targets.commonestFirst(), br.Extra.Strings(field.Targets))
	v.Headline.add("Target", few(targets, 3))
	for _, child := range br.children {
		v.Children = append(v.Children, tile{link: link{child.title, l.to(child.page)},
			Products: child.products, Collections: len(child.entries)})
	}
	entries := br.entries
	if len(entries) > mostCollections {
		entries = br.own
	}
	v.Collections = v.directory(l, entries)
	return b.render(l.page, "catalog", &v)
}
