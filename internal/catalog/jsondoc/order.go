package jsondoc

import (
	"cmp"
	"slices"
	"strings"
)

// rank puts the keys that a reader looks for first at the top and the bulky
// ones at the bottom. All others have rank 0 and go between, by name.
var rank = func() map[string]int {
	first := strings.Fields(`rel href name type stac_version stac_extensions id collection title description
		datetime start_datetime end_datetime created updated roles minimum`)
	last := strings.Fields(`providers extent summaries bbox geometry properties assets links`)
	ranks := map[string]int{}
	for i, key := range first {
		ranks[key] = i - len(first)
	}
	for i, key := range last {
		ranks[key] = i + 1
	}
	return ranks
}()

type key struct {
	name    string
	written string // with its quotes and colon
	rank    int
	stem    string // the name without its closing digits
}

func sortedKeys(object map[string]any) []key {
	keys := make([]key, 0, len(object))
	for name := range object {
		written := append(appendString(make([]byte, 0, 64), name), ": "...)
		keys = append(keys, key{name, string(written), rank[name], strings.TrimRight(name, "0123456789")})
	}
	slices.SortFunc(keys, func(a, b key) int { // browse_2, then browse_10
		byNumber := cmp.Or(len(a.name)-len(b.name), strings.Compare(a.name, b.name))
		return cmp.Or(a.rank-b.rank, strings.Compare(a.stem, b.stem), byNumber)
	})
	return keys
}

// orders remembers the last few sets of keys of each size, sorted. The items of
// a collection are made of the same few again and again.
type orders [128][8][]key

// arrange returns an object's keys in order, and appends its values in that order.
func (o *orders) arrange(object map[string]any, values []any) ([]key, []any) {
	recent := &o[len(object)%len(o)]
	for _, keys := range recent {
		if len(keys) != len(object) {
			continue
		}
		if all, ok := appendValues(values, object, keys); ok {
			return keys, all
		}
	}
	keys := sortedKeys(object)
	copy(recent[1:], recent[:])
	recent[0] = keys
	values, _ = appendValues(values, object, keys)
	return keys, values
}

func appendValues(values []any, object map[string]any, keys []key) ([]any, bool) {
	for i := range keys {
		value, ok := object[keys[i].name]
		if !ok {
			return nil, false
		}
		values = append(values, value)
	}
	return values, true
}
