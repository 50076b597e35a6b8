package stacapi

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/cql2"
	"github.com/pds3stac/pds3stac/internal/search/cql2/spatial"
	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/endpoint"
	"github.com/pds3stac/pds3stac/stac"
)

// findDataSet returns the number of a collection in the index, or -1.
func (c *call) findDataSet(id string) int {
	return slices.IndexFunc(c.index.DataSets, func(d *index.DataSet) bool { return d.Collection == id })
}

// dataSetNumber finds the collection that the path names.
func (c *call) dataSetNumber() (int, error) {
	n := c.findDataSet(c.collectionID)
	if n < 0 {
		return n, endpoint.Refuse(http.StatusNotFound, "there is no collection %s; %s lists them",
			jsonval.Quote(c.collectionID), c.api("collections"))
	}
	return n, nil
}

func (c *call) collection() (any, error) {
	n, err := c.dataSetNumber()
	if err != nil {
		return nil, err
	}
	return c.presentCollection(c.completed(n)), nil
}

// completed returns a collection by its number. One that only stands for some
// loose items is given the members that a collection must have, with an extent of everywhere and always.
func (c *call) completed(n int) *published.Collection {
	collection := c.index.Catalog.Collections[n]
	if !collection.IsImplied {
		return collection
	}
	whole := *collection
	whole.Version = c.index.Catalog.Root.Version
	whole.License, whole.Description = "other", cmp.Or(whole.Description, whole.Title)
	whole.Extent = stac.Extent{BBoxes: [][]float64{{-180, -90, 180, 90}}, Intervals: [][2]string{{}}}
	return &whole
}

func (c *call) presentCollection(collection *published.Collection) stac.Collection {
	answer, self := collection.Collection, c.api("collections", collection.ID)
	answer.Links = slices.Concat([]stac.Link{
		{Rel: "self", Href: self, Type: jsonType, Title: collection.Title},
		c.landingLink("parent"),
		c.landingLink("root"),
		{Rel: "items", Href: self + "/items", Type: geoJSONType, Title: "Items"},
	}, schemaLinks(self), c.keptLinks(collection.Path, collection.Links))
	answer.Assets = maps.Clone(collection.Assets)
	for key, asset := range answer.Assets {
		asset.Href = c.file(collection.Path, asset.Href)
		answer.Assets[key] = asset
	}
	return answer
}

type collectionPage struct {
	Matched     int               `json:"numberMatched"`
	Returned    int               `json:"numberReturned"`
	Collections []stac.Collection `json:"collections"`
	Links       []stac.Link       `json:"links"`
}

// collections gives those that match in the order of their ids.
func (c *call) collections() (any, error) {
	after, err := c.position()
	if err != nil || len(after) > 1 {
		return nil, errCursor
	}
	found, err := c.matchingCollections()
	if err != nil {
		return nil, err
	}
	page := collectionPage{Matched: len(found), Collections: []stac.Collection{}}
	if after != nil {
		found = slices.DeleteFunc(found, func(each *published.Collection) bool { return each.ID <= after[0].Text })
	}
	page.Returned = min(cmp.Or(c.limit, defaultCollectionLimit), c.largest, len(found))
	for _, each := range found[:page.Returned] {
		page.Collections = append(page.Collections, c.presentCollection(each))
	}
	var last index.Position
	if page.Returned < len(found) {
		last = index.Position{filter.ValueOf(found[page.Returned-1].ID)}
	}
	page.Links = c.pageLinks(c.api("collections"), last)
	return page, nil
}

func (c *call) matchingCollections() (found []*published.Collection, err error) {
	var place *spatial.Shape
	if c.box != nil {
		place, err = c.box.Shape()
	} else if c.geometry != nil {
		place, err = spatial.Checked(c.geometry.Geometry)
	}
	if err != nil {
		return nil, badParameter(intersects.name, err) // A box was checked when it was read.
	}
	for n, d := range c.index.DataSets {
		each := c.completed(n)
		switch {
		case len(c.ids) > 0 && !slices.Contains(c.ids, each.ID):
		case len(c.phrases) > 0 && !mentions(each, d, c.phrases):
		case c.period != nil && !slices.ContainsFunc(details(each.Extent.Intervals), c.period.overlapsInterval):
		case place != nil && !touchesExtent(place, details(each.Extent.BBoxes)):
		default:
			found = append(found, each)
		}
	}
	slices.SortStableFunc(found, func(a, b *published.Collection) int { return strings.Compare(a.ID, b.ID) })
	return found, nil
}

// details leaves out the first of several extents, which only sums up the others.
func details[Extent any](extents []Extent) []Extent {
	if len(extents) > 1 {
		return extents[1:]
	}
	return extents
}

func (p *period) overlapsInterval(interval [2]string) bool {
	var ends [2]time.Time
	for i, text := range interval {
		if t, ok := jsonval.Time(text); ok {
			ends[i] = t
		}
	}
	return p.overlaps(ends[0], ends[1])
}

// touchesExtent takes a box that cannot be read for one that may be anywhere.
func touchesExtent(place *spatial.Shape, boxes [][]float64) bool {
	return slices.ContainsFunc(boxes, func(numbers []float64) bool {
		box, err := cql2.NewBox(numbers)
		if err != nil {
			return true
		}
		extent, err := box.Shape()
		if err != nil {
			return true
		}
		r, err := spatial.Meet(extent, place)
		return err != nil || r.Intersects()
	})
}

// mentions reports whether one of some phrases occurs in what describes a collection.
func mentions(c *published.Collection, d *index.DataSet, phrases []string) bool {
	texts := slices.Concat([]string{c.ID, d.ID, c.Title, c.Description}, c.Keywords)
	for _, name := range []string{field.Mission, field.Platform, field.Instruments, field.Targets} {
		texts = append(texts, c.Summaries.Strings(name)...)
	}
	for _, words := range d.Words {
		texts = append(texts, words...)
	}
	for i, text := range texts {
		texts[i] = plainWords(text)
	}
	whole := strings.Join(texts, "\n")
	return slices.ContainsFunc(phrases, func(phrase string) bool {
		return strings.Contains(whole, plainWords(strings.Trim(phrase, `"`)))
	})
}

// plainWords returns text without its letter case, accents and line breaks.
func plainWords(text string) string {
	return strings.Join(strings.Fields(cql2.StripAccents(cql2.FoldCase(text))), " ")
}
