package browse

import (
	"encoding/binary"
	"hash/maphash"
	"iter"
	"slices"
	"strings"
)

// A claim says that an image may belong to a product, and on what grounds.
type claim struct {
	name     string // what the product is called, unless the grounds are byName
	dataSets string // one a line; "" for any
	label    string // the browse label
	image    string
	title    string

	grounds       grounds
	declared      declared
	shared        bool // the image has several source products
	first         bool // no earlier claim is about this image
	index         int  // from 1, the browse index that line is in; 0 for the label
	line          int
	size          int64 // or absent, or unmeasured
	width, height int
}

// Sizes that are not sizes.
const (
	absent     = -1
	unmeasured = -2
)

// grounds are ordered from the firmest.
type grounds uint8

const (
	bySource grounds = iota // SOURCE_PRODUCT_ID
	byID                    // a shared PRODUCT_ID
	byName                  // the file's name
)

// declared is a value of BROWSE_USAGE_ID.
type declared uint8

const (
	noColumn declared = iota // of an index that lacks the column
	notApplicable
	declaredPrimary
	declaredSecondary
	unknownUsage
)

func (d declared) String() string {
	return [...]string{"absent", "N/A", "PRIMARY", "SECONDARY", "an unknown value"}[d]
}

func (c *claim) texts() [5]*string {
	return [...]*string{&c.name, &c.dataSets, &c.label, &c.image, &c.title}
}

// pack appends c. Of each text it stores how many bytes at the head and at the
// tail are as in base, and then the bytes between them.
func (c *claim) pack(b []byte, base *claim) []byte {
	for i, text := range c.texts() {
		s, like := *text, *base.texts()[i]
		head, tail, most := 0, 0, min(len(s), len(like))
		for head < most && s[head] == like[head] {
			head++
		}
		for head+tail < most && s[len(s)-1-tail] == like[len(like)-1-tail] {
			tail++
		}
		b = appendNumbers(b, int64(head), int64(tail), int64(len(s)-head-tail))
		b = append(b, s[head:len(s)-tail]...)
	}
	flags := int64(c.grounds) | int64(c.declared)<<2 | bit(c.shared)<<5 | bit(c.first)<<6 | int64(c.index)<<7
	return appendNumbers(b, flags, int64(c.line), c.size-unmeasured, int64(c.width), int64(c.height))
}

func (c *claim) unpack(r packed, base *claim) {
	for i, text := range c.texts() {
		like := *base.texts()[i]
		head, tail := r.number(), r.number()
		if middle := r.text(); middle == "" && int(head+tail) == len(like) {
			*text = like
		} else {
			*text = like[:head] + middle + like[len(like)-int(tail):]
		}
	}
	flags := r.number()
	c.grounds, c.declared, c.index = grounds(flags&3), declared(flags>>2&7), int(flags>>7)
	c.shared, c.first = flags>>5&1 == 1, flags>>6&1 == 1
	c.line, c.size, c.width, c.height = int(r.number()), r.number()+unmeasured, int(r.number()), int(r.number())
}

func bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

func appendNumbers(b []byte, numbers ...int64) []byte {
	for _, n := range numbers {
		b = binary.AppendUvarint(b, uint64(n))
	}
	return b
}

// packed is what remains to be read of packed claims.
type packed string

func (p *packed) number() int64 {
	if first := (*p)[0]; first < 0x80 { // most take one byte
		*p = (*p)[1:]
		return int64(first)
	}
	n, size := binary.Uvarint([]byte(*p))
	*p = (*p)[size:]
	return int64(n)
}

func (p *packed) text() string {
	n := p.number()
	text := (*p)[:n]
	*p = (*p)[n:]
	return string(text)
}

// A claimStore keeps millions of claims in a few tens of bytes each, and finds them
// by key. Neighbours are much alike, so each is packed against the first of
// its block. Claims are added, the claimStore is sealed, and then it is only read.
type claimStore struct {
	blocks []packed
	links  []uint64 // a key's hash in the high half, a claim's number in the low
	count  int

	base    claim  // the first of the open block
	open    []byte // the block being filled
	scratch []byte
}

const blockSize = 16

var seed = maphash.MakeSeed()

func hash(key string) uint64 { return maphash.String(seed, key) >> 32 << 32 }

func (s *claimStore) add(c claim, keys ...string) {
	if s.count%blockSize == 0 {
		s.closeBlock()
		s.scratch, s.base = c.pack(s.scratch[:0], &claim{}), c
	} else {
		s.scratch = c.pack(s.scratch[:0], &s.base)
	}
	s.open = append(appendNumbers(s.open, int64(len(s.scratch))), s.scratch...)
	for _, key := range keys {
		s.links = append(s.links, hash(key)|uint64(s.count))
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
	s.links = slices.Clone(s.links) // This frees the room that is left.
	slices.Sort(s.links)
}

func (s *claimStore) get(n int) (c claim) {
	block := s.blocks[n/blockSize]
	c.unpack(packed(block.text()), &claim{})
	if n%blockSize == 0 {
		return c
	}
	for range n%blockSize - 1 {
		block.text()
	}
	base := c
	c.unpack(packed(block.text()), &base)
	return c
}

// find yields the numbers of the claims added under key, and now and then of
// another whose key has the same hash.
func (s *claimStore) find(key string) iter.Seq[int] {
	return func(yield func(int) bool) {
		h := hash(key)
		i, _ := slices.BinarySearch(s.links, h)
		for _, link := range s.links[i:] {
			if link>>32 != h>>32 || !yield(int(uint32(link))) {
				return
			}
		}
	}
}

// allows reports whether the claim can be about a product of that data set.
func (c *claim) allows(dataSet string) bool {
	for one := range strings.SplitSeq(c.dataSets, "\n") {
		if one == "" || dataSet == "" || strings.EqualFold(one, dataSet) {
			return true
		}
	}
	return false
}
