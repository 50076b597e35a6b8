// Package hashlist searches a list that is sorted by hashes. Such a list takes a fraction
// of the memory of a map, and the collector need not look into it.
package hashlist

import (
	"slices"
	"sort"
)

// Find returns the members that have a hash.
func Find[T any, H ~uint32 | ~uint64](sorted []T, hash H, hashOf func(*T) H) []T {
	rest := sorted[sort.Search(len(sorted), func(i int) bool { return hashOf(&sorted[i]) >= hash }):]
	return rest[:sort.Search(len(rest), func(i int) bool { return hashOf(&rest[i]) > hash })]
}

// A List holds millions of numbers that each have a hash in their upper half. It is filled,
// then sealed, and then safe for concurrent use. The zero value is empty.
type List struct {
	// The numbers lie in buckets by their highest bits. One slice for them all would need
	// its memory twice over whenever it grew.
	buckets [1 << bucketBits][]uint64
}

const bucketBits = 6

func (l *List) bucketOf(number uint64) *[]uint64 { return &l.buckets[number>>(64-bucketBits)] }

// Add adds a number, even if it is there already.
func (l *List) Add(number uint64) {
	bucket := l.bucketOf(number)
	*bucket = append(*bucket, number)
}

// Seal ends the filling, and frees the room that is left.
func (l *List) Seal() {
	for i, bucket := range l.buckets {
		slices.Sort(bucket)
		l.buckets[i] = slices.Clone(bucket)
	}
}

// Like returns, in order, the numbers that have the same upper half as one.
func (l *List) Like(number uint64) []uint64 {
	upperHalf := func(n *uint64) uint32 { return uint32(*n >> 32) }
	return Find(*l.bucketOf(number), upperHalf(&number), upperHalf)
}
