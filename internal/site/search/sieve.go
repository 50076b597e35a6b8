package search

import (
	"bytes"
	"slices"
	"strings"
)

// A sieve tells which words cannot be in the names of a shard's products, so that a search for an id
// loads few shards. It is a Bloom filter of every five letters or digits that follow each other in a name.
// JSON has it in base 64, which sieve.js reads.
type sieve []byte

const (
	gramLength = 5

	// A long name sets more bits than a short one, but a search for it also tests more.
	sieveBitsPerRow = 18
)

func newSieve(rows int) sieve {
	const spare = 8 // bytes; a shard of few rows still holds all that their names have in common
	return make(sieve, spare+rows*sieveBitsPerRow/8)
}

// skeletons returns the ASCII letters and digits of each name in lower case, with a space after each name.
// Go and the browser may disagree on other characters, so those play no part.
func skeletons(names []string) string {
	var text []byte
	for _, name := range names {
		isLonger := func(other string) bool { return len(other) > len(name) && strings.HasPrefix(other, name) }
		if slices.ContainsFunc(names, isLonger) {
			continue // Most names start with the id.
		}
		for _, c := range []byte(strings.ToLower(name)) {
			if ('a' <= c && c <= 'z') || ('0' <= c && c <= '9') {
				text = append(text, c)
			}
		}
		text = append(text, ' ')
	}
	return string(text)
}

// add takes what [skeletons] returns.
func (s sieve) add(names []byte) {
	for name := range bytes.SplitSeq(names, []byte{' '}) {
		for end := gramLength; end <= len(name); end++ {
			bit := hashOf(name[end-gramLength:end]) % uint32(8*len(s))
			s[bit/8] |= 1 << (bit % 8)
		}
	}
}

// hashOf is FNV-1a, with the high half folded into the low.
func hashOf(gram []byte) uint32 {
	hash := uint32(2166136261)
	for _, c := range gram {
		hash = (hash ^ uint32(c)) * 16777619
	}
	return hash ^ hash>>16
}
