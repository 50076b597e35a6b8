// Package stac holds STAC items, collections and catalogues. It keeps the
// fields that it does not know, and writes keys in a stable order.
package stac

import (
	"time"

	"github.com/paulmach/orb"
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
func (f Fields) String(key string) string {
	s, _ := f[key].(string)
	return s
}

// Strings returns the strings in the list under key. A lone string counts as
// a list of one.
func (f Fields) Strings(key string) []string {
	switch v := f[key].(type) {
	case string:
		return []string{v}
	case []string:
		return v
	case []any:
		list := make([]string, 0, len(v))
		for _, member := range v {
			if s, ok := member.(string); ok {
				list = append(list, s)
			}
		}
		return list
	}
	return nil
}

// Number returns the number under key.
func (f Fields) Number(key string) (float64, bool) {
	switch v := f[key].(type) {
	case float64:
		return v, true
	case int:
		return float64(v), true
	case int64:
		return float64(v), true
	}
	return 0, false
}

// Time returns the RFC 3339 time under key, in UTC.
func (f Fields) Time(key string) (time.Time, bool) {
	if t, ok := f[key].(time.Time); ok {
		return t.UTC(), true
	}
	t, err := time.Parse(time.RFC3339Nano, f.String(key))
	return t.UTC(), err == nil
}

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
