package volume

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/hashlist"
	"github.com/pds3stac/pds3stac/pds3"
)

// A claim says that a detached label describes a file. The file may still have a
// label of its own, and be another product.
type claim struct {
	file     uint64
	id, stem uint32 // of the label's PRODUCT_ID, with and without an extension; 0 if the file is surely just data
}

// claimsOf returns a label's claims.
func (s *scan) claimsOf(label labelFacts) (claims []claim) {
	for _, file := range label.claimed {
		made := claim{file: maphash.String(s.seed, file.path)}
		if label.id != "" && (!file.isBare || s.rows.listsAnother(file.path, label.id)) {
			made.id, made.stem = hashID(label.id), hashID(filename.Stem(label.id))
		}
		claims = append(claims, made)
	}
	return claims
}

// isBareData recognises the usual data file, which need not be opened. It is named
// after its label, and that describes an object at its first byte which is no header.
func (c contents) isBareData(label *pds3.Label, path string) bool {
	if !filename.Equal(filename.Stem(label.File), filename.Stem(path)) {
		return false
	}
	_, base := filename.Split(path)
	return slices.ContainsFunc(c.data, func(p pds3.Pointer) bool {
		_, named := filename.Split(p.File)
		isFirst := p.Offset == 0 && p.Record <= 1
		mayBeLabel := strings.HasSuffix(p.Name, "FILE") || containsAny(p.Name, "HEADER", "LABEL")
		return filename.Equal(named, base) && isFirst && !mayBeLabel
	})
}

// listsAnother reports whether a row gives a file another PRODUCT_ID than id.
func (s *rowSet) listsAnother(path, id string) bool {
	key := refTo(path)
	key.id = hashID(id)
	return slices.ContainsFunc(s.at(key), func(ref rowRef) bool { return ref.ext == key.ext && ref.contradicts(key) })
}

func (s *scan) sortClaims() {
	slices.SortFunc(s.claims, func(a, b claim) int { return cmp.Compare(a.file, b.file) })
}

func (s *scan) claimsOn(name string) []claim {
	return hashlist.Find(s.claims, maphash.String(s.seed, name), func(c *claim) uint64 { return c.file })
}

func (s *scan) isClaimed(name string) bool { return len(s.claimsOn(name)) > 0 }

func (c claim) isSure() bool { return c.id == 0 }

// covers reports whether a file's own label, which has that PRODUCT_ID, is of the
// product that claims the file. One of the two ids may add an extension to the other.
func (c claim) covers(id string) bool {
	return id == "" || c.id == hashID(id) || c.stem == hashID(id) || c.id == hashID(filename.Stem(id))
}
