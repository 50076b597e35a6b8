package site

import (
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// A closure says what of a product is proprietary when the site is built.
type closure struct {
	Product  string // "Proprietary until …", or ""
	Pictures string // stands in the place of its pictures if any is withheld, or ""
}

// withhold takes from an item the pictures that may not be shown at a time.
func withhold(item *published.Item, at time.Time) (c closure) {
	if opens, _ := field.OpensAt(item.Properties); field.IsClosed(item.Properties, at) {
		c.Product = "Proprietary " + field.Until(opens)
		c.Pictures = "No image " + field.Until(opens)
	}
	for _, asset := range item.Assets {
		if c.Pictures == "" && field.IsClosed(asset.Extra, at) {
			c.Pictures = "Image shared with a proprietary product"
		}
	}
	published.WithoutClosedPictures(&item.Item, at)
	return c
}

// periodEnds returns when the periods of an item and of its assets end.
func periodEnds(item *published.Item) (times []time.Time) {
	if opens, isProprietary := field.OpensAt(item.Properties); isProprietary {
		times = append(times, opens)
	}
	for _, asset := range item.Assets {
		if opens, isProprietary := field.OpensAt(asset.Extra); isProprietary {
			times = append(times, opens)
		}
	}
	return times
}
