package published

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/stac"
)

// Assets returns the assets that have a role, in the order of their keys.
func Assets(assets map[string]stac.Asset, role string) []stac.Asset {
	var found []stac.Asset
	for _, key := range AssetKeys(assets) {
		if slices.Contains(assets[key].Roles, role) {
			found = append(found, assets[key])
		}
	}
	return found
}

// Asset returns the first asset that has the first role that any has, or the zero value.
func Asset(assets map[string]stac.Asset, roles ...string) stac.Asset {
	for _, role := range roles {
		if found := Assets(assets, role); found != nil {
			return found[0]
		}
	}
	return stac.Asset{}
}

// digits end the key of each asset but the first of its kind.
const digits = "_0123456789"

// AssetKeys sorts browse_2 before browse_10.
func AssetKeys(assets map[string]stac.Asset) []string {
	return slices.SortedFunc(maps.Keys(assets), func(a, b string) int {
		stemA, stemB := strings.TrimRight(a, digits), strings.TrimRight(b, digits)
		return cmp.Or(strings.Compare(stemA, stemB), len(a)-len(b), strings.Compare(a, b))
	})
}

// IsFormatKey reports whether the key of an asset is that of a format file: format, format_2 and so on.
func IsFormatKey(key string) bool { return strings.TrimRight(key, digits) == "format" }

// Providers returns the names of the providers that have a role.
func Providers(providers []stac.Provider, role string) (names []string) {
	for _, provider := range providers {
		if slices.Contains(provider.Roles, role) {
			names = append(names, provider.Name)
		}
	}
	return names
}

// Licence returns a collection's SPDX licence, or "" for STAC's words that say that none fits.
func Licence(c *stac.Collection) string {
	if slices.Contains([]string{"other", "proprietary", "various"}, c.License) {
		return ""
	}
	return c.License
}
