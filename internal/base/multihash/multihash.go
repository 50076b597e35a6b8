// Package multihash reads the self-describing checksums of file:checksum.
package multihash

import (
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha3"
	"crypto/sha512"
	"encoding/binary"
	"encoding/hex"
	"hash"
)

// What stands before a whole digest, in hexadecimal.
const (
	MD5Prefix    = "d50110"
	SHA256Prefix = "1220"
)

// A Sum is a digest and the code of the function that made it.
type Sum struct {
	Code   uint64
	Digest []byte // may be a prefix of the function's output
}

var functions = map[uint64]func() hash.Hash{
	0xd5: md5.New, 0x11: sha1.New,
	0x1013: sha256.New224, 0x12: sha256.New, 0x20: sha512.New384, 0x13: sha512.New,
	0x1014: sha512.New512_224, 0x1015: sha512.New512_256,
	0x14: func() hash.Hash { return sha3.New512() },
	0x15: func() hash.Hash { return sha3.New384() },
	0x16: func() hash.Hash { return sha3.New256() },
	0x17: func() hash.Hash { return sha3.New224() },
}

// registered are the ranges of the multicodec table that hold hash functions.
var registered = [][2]uint64{
	{0x11, 0x1e}, {0x20, 0x20}, {0x22, 0x23}, {0x56, 0x56}, {0xd4, 0xd5}, {0x132, 0x132}, {0x164, 0x165},
	{0x1012, 0x1015}, {0x1022, 0x1022}, {0x1052, 0x1055}, {0x1d01, 0x1d01}, {0x534d, 0x534d},
	{0xb201, 0xb260}, {0xb301, 0xb3e4},
}

// Parse reads hexadecimal text: a function's code, a length and a digest of
// that length.
func Parse(text string) (Sum, bool) {
	data, err := hex.DecodeString(text)
	code, n := binary.Uvarint(data)
	if err != nil || n <= 0 {
		return Sum{}, false
	}
	size, m := binary.Uvarint(data[n:])
	if m <= 0 || size == 0 || size != uint64(len(data)-n-m) {
		return Sum{}, false
	}
	for _, span := range registered {
		if span[0] <= code && code <= span[1] {
			return Sum{code, data[n+m:]}, true
		}
	}
	return Sum{}, false
}

// Hash returns the sum's function, or nil if it is not one of MD5 and the SHAs.
func (s Sum) Hash() hash.Hash {
	if function := functions[s.Code]; function != nil {
		return function()
	}
	return nil
}
