// Package hashlist searches a list that is sorted by hashes. Such a list takes a fraction
// of the memory of a map, and the collector need not look into it.
package hashlist

import "sort"

// Find returns the members that have a hash.
func Find[T any](sorted []T, hash uint32, hashOf func(*T) uint32) []T {
	from := sort.Search(len(sorted), func(i int) bool { return hashOf(&sorted[i]) >= hash })
	to := from
	for to < len(sorted) && hashOf(&sorted[to]) == hash {
		to++
	}
	return sorted[from:to]
}

// High returns the upper half of a 64-bit hash, by which a sorted list of them is sorted too.
func High(hash *uint64) uint32 { return uint32(*hash >> 32) }
