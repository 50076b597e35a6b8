// Package bitset marks numbers from several goroutines at once.
package bitset

import "sync/atomic"

// A Set has one bit for each number below its size.
type Set []uint32

// New returns an empty set for the numbers below size.
func New(size int) Set { return make(Set, size/32+1) }

// Add marks a number.
func (s Set) Add(n uint32) { atomic.OrUint32(&s[n/32], 1<<(n%32)) }

// Has reports whether a number is marked. It may be of any size.
func (s Set) Has(n uint32) bool {
	return int(n/32) < len(s) && atomic.LoadUint32(&s[n/32])&(1<<(n%32)) != 0
}

// AddAll marks the numbers of a set that is no larger.
func (s Set) AddAll(other Set) {
	for i, word := range other {
		atomic.OrUint32(&s[i], word)
	}
}
