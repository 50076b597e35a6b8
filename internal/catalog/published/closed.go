package published

import (
	"maps"
	"slices"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/stac"
)

// showsProduct reports whether an asset is there to show what a product looks like.
func showsProduct(asset stac.Asset) bool {
	isPictorial := func(role string) bool { return role == "thumbnail" || role == "overview" || role == "graphic" }
	return asset.Extra[field.BrowseUsage] != nil || slices.ContainsFunc(asset.Roles, isPictorial)
}

// WithoutClosedPictures takes from an item the pictures that may not be shown at a time: all
// of them if it is closed, and otherwise those that it shares with a closed product.
func WithoutClosedPictures(item *stac.Item, at time.Time) {
	isClosed := field.IsClosed(item.Properties, at)
	maps.DeleteFunc(item.Assets, func(key string, asset stac.Asset) bool {
		return isClosed && (key == "thumbnail" || showsProduct(asset)) || field.IsClosed(asset.Extra, at)
	})
	if isClosed {
		item.Links = slices.DeleteFunc(item.Links, func(l stac.Link) bool { return l.Rel == "preview" })
	}
}

// UnlistedPeriod returns until when a file that no item lists may belong to a closed
// product, and the groups that may have it all the same. The time is zero if the root sets none.
func UnlistedPeriod(root *stac.Catalog) (opens time.Time, groups []string) {
	period := stac.Fields(jsonval.Object(root.Extra[field.UnlistedFiles]))
	opens, _ = field.OpensAt(period)
	return opens, period.Strings(field.ProprietaryGroups)
}
