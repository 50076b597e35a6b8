// Package stac holds STAC items, collections and catalogues. It keeps the
// fields that it does not know, and writes keys in a stable order.
package stac

import (
	"time"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// An Item is one product.
type Item struct {
	Version    string // stac_version
	Extensions []string
	ID         string
	Collection string
	Geometry   orb.Geometry // nil for none; heights are not kept
	BBox       []float64
	Properties Fields
	Assets     map[string]Asset
	Links      []Link
	Extra      Fields
}

// A Catalog groups catalogues, collections and items.
type Catalog struct {
	Version     string // stac_version
	Extensions  []string
	ID          string
	Title       string
	Description string
	Links       []Link
	Extra       Fields
}

// A Collection is a catalogue with an extent, a licence and summaries.
type Collection struct {
	Catalog
	Keywords  []string
	License   string
	Providers []Provider
	Extent    Extent
	Summaries Fields
	Assets    map[string]Asset
}

// An Extent bounds a collection. The first box and the first interval hold
// all the others. An empty time is an open end.
type Extent struct {
	BBoxes    [][]float64
	Intervals [][2]string
}

// A Link leads to a related document.
type Link struct {
	Rel, Href, Type, Title string
	Extra                  Fields
}

// An Asset is a file of an item or a collection.
type Asset struct {
	Href, Type, Title string
	Roles             []string
	Extra             Fields
}

// A Provider is an organisation behind a collection.
type Provider struct {
	Name, Description, URL string
	Roles                  []string
	Extra                  Fields
}

// Fields are the members of a JSON object. A value is nil, a bool, string,
// int, int64, float64 or time.Time, a slice or map of these, or anything else
// that encoding/json can write.
type Fields map[string]any

// String returns the string under key, or "".
func (f Fields) String(key string) string { return jsonval.Text(f[key]) }

// Strings returns the strings in the list under key. A lone string counts as
// a list of one.
func (f Fields) Strings(key string) []string { return jsonval.Texts(f[key]) }

// Number returns the number under key.
func (f Fields) Number(key string) (float64, bool) { return jsonval.Number(f[key]) }

// Time returns the RFC 3339 time under key, in UTC.
func (f Fields) Time(key string) (time.Time, bool) { return jsonval.Time(f[key]) }

// Interval returns when the item starts and ends, which is one instant if it
// has only a datetime.
func (it *Item) Interval() (start, end time.Time, ok bool) {
	start, hasStart := it.Properties.Time("start_datetime")
	end, hasEnd := it.Properties.Time("end_datetime")
	if hasStart && hasEnd {
		return start, end, true
	}
	start, ok = it.Properties.Time("datetime")
	return start, start, ok
}
