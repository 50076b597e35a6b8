package export

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// withhold takes the pictures of closed products from an item. It notes a catalogue that
// holds some itself, as one does that was converted as of a later date.
func (e *Exporter) withhold(item *published.Item) {
	if field.IsClosed(item.Properties, e.options.AsOf) {
		for _, asset := range item.Assets {
			if target, ok := published.Resolve(item.Path, asset.Href); ok && layout.InBrowse(target) {
				e.exposed.Store(item.Collection, true)
			}
		}
	}
	published.WithoutClosedPictures(&item.Item, e.options.AsOf)
}

// skipsEarlier reports whether an item is an earlier version, and counts it as left out.
func (e *Exporter) skipsEarlier(item *published.Item) bool {
	isEarlier := item.Properties[field.Deprecated] == true
	if isEarlier {
		e.earlier.Add(1)
	}
	return isEarlier
}

// omissions returns the notes on what was left out.
func (e *Exporter) omissions() (notes []string) {
	if n := e.earlier.Load(); n > 0 {
		notes = append(notes, fmt.Sprintf("earlier versions left out: %d; ndjson and geoparquet keep them", n))
	}
	var exposed []string
	for id := range e.exposed.Range {
		exposed = append(exposed, id.(string))
	}
	if exposed != nil {
		slices.Sort(exposed)
		notes = append(notes, fmt.Sprintf("the catalogue itself holds pictures of products that are closed at %s, "+
			"in %s; convert with the same --as-of to remove them",
			e.options.AsOf.UTC().Format(time.RFC3339), strings.Join(exposed, ", ")))
	}
	return notes
}
