package browse

import (
	"hash/maphash"
	"iter"

	"github.com/pds3stac/pds3stac/internal/base/hashlist"
)

// A claimStore keeps millions of claims in a few tens of bytes each, and finds them
// by key. Neighbours are much alike, so each is packed against the first of
// its block. Claims are added, the claimStore is sealed, and then it is only read.
type claimStore struct {
	blocks []packed
	links  hashlist.List // a key's hash in the high half, a claim's number in the low
	count  int

	base    brief  // the first of the open block
	open    []byte // the block being filled
	scratch []byte
}

const blockSize = 16

var seed = maphash.MakeSeed()

func hash(key string) uint64 { return maphash.String(seed, key) >> 32 << 32 }

func (s *claimStore) add(c claim, keys ...string) {
	b := briefOf(c)
	if s.count%blockSize == 0 {
		s.closeBlock()
		s.scratch, s.base = b.pack(s.scratch[:0], &brief{}), b
	} else {
		s.scratch = b.pack(s.scratch[:0], &s.base)
	}
	s.open = append(appendNumbers(s.open, int64(len(s.scratch))), s.scratch...)
	for _, key := range keys {
		s.links.Add(hash(key) | uint64(s.count))
	}
	s.count++
}

func (s *claimStore) closeBlock() {
	if len(s.open) > 0 {
		s.blocks, s.open = append(s.blocks, packed(s.open)), s.open[:0]
	}
}

func (s *claimStore) seal() {
	s.closeBlock()
	s.links.Seal()
}

func (s *claimStore) get(n int) claim {
	var b brief
	block := s.blocks[n/blockSize]
	b.unpack(packed(block.text()))
	if place := n % blockSize; place > 0 {
		for range place - 1 {
			block.text()
		}
		b.unpack(packed(block.text()))
	}
	return b.whole()
}

// find yields the numbers of the claims added under key, and now and then of
// another whose key has the same hash.
func (s *claimStore) find(key string) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, link := range s.links.Like(hash(key)) {
			if !yield(int(uint32(link))) {
				return
			}
		}
	}
}
