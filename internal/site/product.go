package site

import (
	"cmp"
	"encoding/binary"
	"html/template"
	"slices"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/geo"
	"github.com/pds3stac/pds3stac/internal/site/chart"
	"github.com/pds3stac/pds3stac/internal/site/search"
	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

// A card is a product in a list. Its URLs count from its collection's folder.
type card struct {
	link
	ID, Summary, When, Where string
	Pictures                 []picture

	thumbnail    *picture // stands in for a large postcard
	source, page string
	start        time.Time
	dated        bool
	fallback     bool // start is not the time of the observation
	body         string
	footprint    *chart.Footprint
	row          search.Row
}

// largestPopup is how many pictures a list holds for one product. A larger
// gallery is only on the product's page.
const largestPopup = 24

// Postcard returns the picture that stands for the product, or nil.
func (c *card) Postcard() *picture {
	if c.thumbnail != nil || len(c.Pictures) == 0 || !c.Pictures[0].Showable {
		return c.thumbnail
	}
	return &c.Pictures[0]
}

// HasSecondary reports whether there is more to see than the postcard.
func (c *card) HasSecondary() bool { return len(c.Pictures) > 1 }

// Popup reports whether the gallery opens over the list.
func (c *card) Popup() bool { return c.HasSecondary() && len(c.Pictures) <= largestPopup }

type productView struct {
	frame
	ID                     string
	Description            template.HTML
	Pictures               []picture
	Headline, Place, Other facts
	TimeNote               string
	Body, WKT              string
	Maps                   []chart.Figure
	Downloads, Related     []download
}

// shownApart are the properties that have a place of their own on the page.
var shownApart = []string{
	"title", "description", "datetime", "start_datetime", "end_datetime",
	field.ProjWKT2, field.ProjCode, field.FootprintSource,
}

// product writes an item's page and returns its card. The page says nothing of
// the product's neighbours, so a delivery rewrites only the pages it changes.
func (b *builder) product(item *published.Item, trail []crumb) (*card, error) {
	l, properties := linker{productPage(item.Path), item.Path}, item.Properties
	list := linker{trail[len(trail)-1].page, item.Path}
	title := cmp.Or(properties.String("title"), item.ID)
	v := productView{
		frame:       b.frame(l, title, trail),
		Description: l.prose(properties.String("description")),
		Pictures:    l.pictures(title, item.Assets),
		Other:       otherFields(properties, shownApart, headline),
		Downloads:   l.downloads(item.Assets),
		Related:     b.related(l, item.Links),
	}
	v.Summary = shorten(opening(v.Description), 160)
	v.shows(v.Pictures...)
	if title != item.ID {
		v.ID = item.ID
	}
	c := &card{
		link: link{title, list.to(l.page)}, ID: v.ID, Summary: v.Summary,
		Pictures: list.pictures(title, item.Assets), thumbnail: list.thumbnail(title, item.Assets),
		source: item.Path, page: l.page,
	}
	postcard := cmp.Or(c.Postcard(), &picture{})
	c.row = search.RowOf(item, l.page, postcard.href)
	if start, end, ok := item.Interval(); ok {
		c.start, c.dated, c.When = start, true, start.Format("2006-01-02 15:04")
		if start.Equal(end) {
			v.Headline.add("Time", instant(start))
		} else {
			v.Headline = facts{{"Start", instant(start)}, {"Stop", instant(end)}}
		}
		v.TimeNote = sitefile.StandIn(properties.String(field.TimeSource))
		c.fallback = v.TimeNote != ""
		if c.fallback {
			c.When = start.Format(time.DateOnly) + " (stand-in)"
		}
	}
	v.Headline.addFields(properties, headline...)

	sum := digest(item.Path)
	c.footprint = chart.NewFootprint(item.Geometry, title, l.page, binary.BigEndian.Uint64(sum[:]))
	if c.footprint != nil {
		if targets := properties.Strings(field.Targets); len(targets) > 0 {
			c.body = targets[0]
		}
		v.Body, v.WKT, v.Maps = c.body, properties.String(field.ProjWKT2), c.footprint.Figures()
		box := geo.BBox(item.Geometry)
		c.Where = chart.Centre(box)
		v.Place.addBox(box)
		v.Place.addFields(properties, field.ProjCode, field.FootprintSource)
	} else {
		v.Other.addFields(properties, field.ProjCode)
	}
	return c, b.render(l.page, "product", &v)
}

// addBox adds the sides of a bounding box, with or without heights.
func (f *facts) addBox(box []float64) {
	if len(box) == 6 {
		box = slices.Concat(box[:2], box[3:5])
	}
	if len(box) != 4 {
		return
	}
	f.add("Latitude", span(chart.Latitude(box[1]), chart.Latitude(box[3])))
	if box[2]-box[0] >= 360 {
		f.add("Longitude", "all")
	} else {
		f.add("Longitude", span(chart.Longitude(box[0]), chart.Longitude(box[2])))
	}
}
