package site

import (
	"context"
	"html/template"

	"github.com/pds3stac/pds3stac/internal/site/search"
)

type searchView struct {
	frame
	Content template.HTML
}

// writeSearch writes the index of the products that were added, and the search page.
func (b *builder) writeSearch(ctx context.Context) error {
	if err := b.index.Finish(ctx, b.catalog, b.out.write); err != nil {
		return err
	}
	v := searchView{b.frame(linker{search.Page, b.catalog.Root.Path}, "Search", nil), search.Content()}
	v.RemoteImages = true // any result may have one
	return b.render(search.Page, "search", &v)
}
