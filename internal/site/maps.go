package site

import (
	"fmt"
	"html/template"
	"math"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/geo"
	"github.com/pds3stac/pds3stac/internal/site/chart"
	"github.com/pds3stac/pds3stac/internal/site/search"
	"github.com/pds3stac/pds3stac/stac"
)

// A mapView is a map on a page. A click on it narrows its search to the place clicked.
type mapView struct {
	chart.Figure
	Search template.URL
	Base   *picture // nil unless the body has a base picture
}

// search leads to the results of a query.
func (l linker) search(query search.Query) template.URL {
	return l.to(search.Page) + template.URL(query.Encode())
}

// maps gives each figure of the query's body a link to what the query finds in its window.
func (b *builder) maps(f *frame, l linker, figures []chart.Figure, query search.Query) []mapView {
	base, credit := b.basePicture(l, query.Body)
	if base != nil {
		f.shows(*base)
	}
	views := make([]mapView, len(figures))
	for i, figure := range figures {
		query.Box = searchBox(figure)
		if figure.Kind == "world" && credit != "" {
			figure.Caption += ". Base map: " + credit
		}
		views[i] = mapView{figure, l.search(query), base}
	}
	return views
}

// searchBox returns a map's window as a search takes it, or nil for the whole body.
func searchBox(figure chart.Figure) *orb.Bound {
	if figure.Kind == "world" {
		return nil
	}
	corner := func(p orb.Point) orb.Point {
		return orb.Point{math.Round(geo.Wrap(p.Lon())*1e6) / 1e6, math.Round(p.Lat()*1e6) / 1e6}
	}
	return &orb.Bound{Min: corner(figure.Window.Min), Max: corner(figure.Window.Max)}
}

// windowText writes a map's west, south, east and north for the scripts.
func windowText(w orb.Bound) string {
	return fmt.Sprintf("%.10g %.10g %.10g %.10g", w.Left(), w.Bottom(), w.Right(), w.Top())
}

// missingPictures returns the paths of the base pictures that should be files, and are not.
func (b *builder) missingPictures() (missing []string) {
	for _, base := range search.BasePictures(b.catalog.Root) {
		name, isRelative := published.Resolve(b.catalog.Root.Path, base.Href)
		if isRelative && !b.exists(name) {
			missing = append(missing, b.out.file(name))
		}
	}
	return missing
}

// basePicture returns the picture under a body's maps and its credit, or nil.
func (b *builder) basePicture(l linker, body string) (p *picture, credit string) {
	base := search.BasePictureOf(b.catalog.Root, body)
	if base == nil {
		return nil, ""
	}
	// Any type that a browser shows will do, since the configuration asks for a picture.
	assets := map[string]stac.Asset{"thumbnail": {Href: base.Href, Type: "image/png", Title: "Map of " + body}}
	return linker{l.page, b.catalog.Root.Path}.thumbnail(body, assets), base.Credit
}
