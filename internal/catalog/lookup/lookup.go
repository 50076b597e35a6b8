// Package lookup takes values out of a written catalogue's items and
// collections, so that the exports, the site and PDAP all read them alike.
package lookup

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/stac"
)

// List takes a lone JSON value for a list of one.
func List(value any) []any {
	if values, ok := value.([]any); ok {
		return values
	}
	return []any{value}
}

// Numbers returns the numbers under some keys, each of which may hold a list.
func Numbers(fields stac.Fields, keys ...string) (numbers []float64) {
	for _, key := range keys {
		for _, value := range List(fields[key]) {
			if number, ok := value.(float64); ok {
				numbers = append(numbers, number)
			}
		}
	}
	return numbers
}

// separator joins the values of a keyword that has several.
const separator = ", "

// countedBy names the properties whose values may have a comma of their own,
// and for each the property that tells how many values there are.
var countedBy = map[string]string{
	"platform":                  "pds3:instrument_host_id",
	"pds3:instrument_host_name": "pds3:instrument_host_id",
	"pds3:instrument_name":      "pds3:instrument_id",
	"pds3:target_name":          "ssys:targets",
}

// Pieces returns what lies between the commas of a property that may join
// several values into one string, or nil.
func Pieces(fields stac.Fields, key string) []string {
	if text := fields.String(key); (strings.HasPrefix(key, "pds3:") || key == "platform") && strings.Contains(text, separator) {
		return strings.Split(text, separator)
	}
	return nil
}

// Values returns a property's values as text, whether it lists or joins them.
func Values(fields stac.Fields, key string) (values []string) {
	if pieces := Pieces(fields, key); pieces != nil && isJoined(fields, key, len(pieces)) {
		return pieces
	}
	for _, value := range List(fields[key]) {
		switch v := value.(type) {
		case string:
			values = append(values, v)
		case float64:
			values = append(values, strconv.FormatFloat(v, 'f', -1, 64))
		}
	}
	return values
}

func isJoined(fields stac.Fields, key string, pieces int) bool {
	counter, counted := countedBy[key]
	if counter == "ssys:targets" { // two spellings of one body are one target
		return !slices.Contains(fields.Strings(counter), fields.String(key))
	}
	return !counted || len(Values(fields, counter)) == pieces
}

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

// AssetKeys sorts browse_2 before browse_10.
func AssetKeys(assets map[string]stac.Asset) []string {
	return slices.SortedFunc(maps.Keys(assets), func(a, b string) int {
		const digits = "_0123456789"
		return cmp.Or(strings.Compare(strings.TrimRight(a, digits), strings.TrimRight(b, digits)), len(a)-len(b), strings.Compare(a, b))
	})
}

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
