// Package hashlist searches a list that is sorted by hashes. Such a list takes a fraction
// of the memory of a map, and the collector need not look into it.
package hashlist

import "sort"

// Find returns the members that have a hash. It is quickest if the hashes are spread evenly.
func Find[T any](sorted []T, hash uint32, hashOf func(*T) uint32) []T {
	if len(sorted) == 0 {
		return nil
	}
	// A hash tells roughly where it stands. A binary search would instead jump all over a list
	// that is too large for the processor's cache.
	count := int64(len(sorted))
	guess := int64(hash) * count >> 32
	for range 2 {
		miss := int64(hash) - int64(hashOf(&sorted[guess]))
		guess = min(max(guess+miss*count>>32, 0), count-1)
	}
	from := boundary(len(sorted), int(guess), func(i int) bool { return hashOf(&sorted[i]) >= hash })
	to := boundary(len(sorted), from, func(i int) bool { return hashOf(&sorted[i]) > hash })
	return sorted[from:to]
}

// boundary is [sort.Search] for an answer that is probably near a guess.
func boundary(count, guess int, isPast func(int) bool) int {
	low, high := guess, guess
	for step := 1; low > 0 && isPast(low-1); step *= 2 {
		low, high = max(low-step, 0), low-1
	}
	for step := 1; high < count && !isPast(high); step *= 2 {
		low, high = high+1, min(high+step, count)
	}
	return low + sort.Search(high-low, func(i int) bool { return isPast(low + i) })
}

// High returns the upper half of a 64-bit hash, by which a sorted list of them is sorted too.
func High(hash *uint64) uint32 { return uint32(*hash >> 32) }
