package site

import (
	"cmp"
	"encoding/binary"
	"html/template"
	"slices"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/site/chart"
	"github.com/pds3stac/pds3stac/internal/site/search"
	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

type productView struct {
	frame
	List, Previous, Next   template.URL
	ID                     string
	Description            template.HTML
	Lead                   string // stands for a long description at the top of the page, or is ""
	Pictures               []picture
	Headline, Place, Other facts
	Closure                closure
	IsEarlier              bool
	Latest                 template.URL // the page of the version that replaces it
	TimeNote               string
	Body, WKT              string
	Maps                   []mapView
	Downloads, Related     []download
}

// A position is where a product stands in its collection, as the names of pages.
// It has no number and no total, so that a new product rewrites few other pages.
type position struct {
	trail                      []crumb
	page, list, previous, next string // previous and next are "" at the ends
}

// longDescription is the most HTML, in bytes, that may stand above a product's picture and files.
const longDescription = 400

// shownApart are the properties that have a place of their own on the page.
var shownApart = []string{
	"title", "description", "datetime", "start_datetime", "end_datetime",
	field.ProjWKT2, field.ProjCode, field.FootprintSource, field.Deprecated,
}

// writeProduct writes an item's page, and returns what other pages show of it.
func (b *builder) writeProduct(item *published.Item, at position) (*card, record, error) {
	title := cmp.Or(item.Properties.String("title"), item.ID)
	closed := withhold(item, b.asOf)
	r := recordOf(item)
	r.IsClosed = closed.Product != ""
	sum := digest(item.Path)
	r.Footprint = chart.NewFootprint(item.Geometry, title, at.page, binary.BigEndian.Uint64(sum[:]))

	v := b.productView(item, title, at)
	v.Closure, v.IsEarlier = closed, r.IsEarlier
	v.addTimes(item)
	v.Headline.addFields(item.Properties, headline...)
	// A list lies as deep in the site as a product's page, so the same URLs lead to the pictures.
	list := linker{at.list, item.Path}
	c := &card{
		link: link{title, list.to(at.page)}, Anchor: anchorOf(at.page), ID: v.ID, Summary: v.Summary,
		Pictures: v.Pictures, thumbnail: list.thumbnail(title, item.Assets), source: item.Path,
		Closure: closed, IsEarlier: r.IsEarlier,
	}
	if r.IsDated {
		c.When = cardTime(r.Start, r.IsStandIn)
	}
	if r.Footprint == nil {
		v.Other.addFields(item.Properties, field.ProjCode)
	} else {
		c.Where = chart.Centre(r.Footprint.Box)
		v.Body, v.WKT = r.Target, item.Properties.String(field.ProjWKT2)
		v.Maps = b.maps(&v.frame, linker{at.page, item.Path}, r.Footprint.Figures(), search.Query{Body: r.Target})
		v.Place.addBox(r.Footprint.Box)
		v.Place.addFields(item.Properties, field.ProjCode, field.FootprintSource)
	}

	postcard := cmp.Or(c.postcard(), &picture{})
	r.Row = search.RowOf(item, at.page, postcard.Href, closed.Product)
	r.HasRemoteImage, r.HasOutsideImage = c.hasRemoteImage(), c.hasOutsideImage()
	var page htmlText
	page.Grow(12 << 10)
	page.product(v)
	return c, r, b.out.write(at.page, page.Bytes())
}

// productView fills in all but the product's time and place.
func (b *builder) productView(item *published.Item, title string, at position) *productView {
	l := linker{at.page, item.Path}
	v := &productView{
		frame:       b.frame(l, title, at.trail),
		List:        l.to(at.list) + template.URL("#"+anchorOf(at.page)),
		Description: l.prose(item.Properties.String("description")),
		Pictures:    l.pictures(title, item.Assets),
		Other:       otherFields(item.Properties, shownApart, headline),
		Downloads:   l.downloads(item.Assets),
		Related:     b.related(l, item.Links),
		Latest:      b.latest(l, item.Links),
	}
	v.Summary = summaryOf(v.Description)
	if len(v.Description) > longDescription {
		v.Lead = cmp.Or(v.Summary, "The description is below.")
	}
	v.shows(v.Pictures...)
	if title != item.ID {
		v.ID = item.ID
	}
	if at.previous != "" {
		v.Previous = l.to(at.previous)
	}
	if at.next != "" {
		v.Next = l.to(at.next)
	}
	return v
}

func (v *productView) addTimes(item *published.Item) {
	start, end, ok := item.Interval()
	if !ok {
		return
	}
	mark := ""
	v.TimeNote = sitefile.StandIn(item.Properties.String(field.TimeSource))
	if v.TimeNote != "" {
		mark = " (stand-in)"
	}
	if start.Equal(end) {
		v.Headline.add("Time", instant(start)+mark)
		return
	}
	v.Headline.add("Start", instant(start)+mark)
	v.Headline.add("Stop", instant(end)+mark)
}

// addBox adds the sides of a bounding box, with or without heights.
func (f *facts) addBox(box []float64) {
	if len(box) == 6 {
		box = slices.Concat(box[:2], box[3:5])
	}
	if len(box) == 4 {
		f.add("Latitude", chart.Latitudes(box))
		f.add("Longitude", chart.Longitudes(box))
	}
}
