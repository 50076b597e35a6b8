// Package search makes the site's search: an index in shards, and the page and
// scripts that read it. Every file of the index is a script, because a page
// opened from disk may load a script but may not fetch data.
package search

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

// Page is the path of the search page, from the catalogue's folder.
const Page = sitefile.Search

// A Query is a search that a link can open. Members that are not set ask for nothing.
type Query struct {
	Body       string
	Collection string     // its id
	Catalog    string     // the path of a catalogue above the collections
	From, To   string     // a year, a month, a day or a time, as in RFC 3339
	Box        *orb.Bound // lies across 180 degrees if its Min is east of its Max
}

// Encode returns what follows [Page] in the search's address.
func (q Query) Encode() string {
	values := url.Values{}
	set := func(key, value string) {
		if value != "" {
			values.Set(key, value)
		}
	}
	set("body", q.Body)
	set("collection", q.Collection)
	set("catalog", q.Catalog)
	set("from", q.From)
	set("to", q.To)
	if q.Box != nil {
		set("box", degrees(q.Box.Left(), q.Box.Bottom(), q.Box.Right(), q.Box.Top()))
	}
	if len(values) == 0 {
		return ""
	}
	return "?" + strings.ReplaceAll(values.Encode(), "%2C", ",")
}

func degrees(angles ...float64) string {
	texts := make([]string, len(angles))
	for i, angle := range angles {
		texts[i] = strconv.FormatFloat(angle, 'f', -1, 64)
	}
	return strings.Join(texts, ",")
}
