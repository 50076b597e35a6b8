package volume

import (
	"cmp"
	"slices"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/hashlist"
	"github.com/pds3stac/pds3stac/pds3"
)

func (s *rowSet) withStem(stem uint32) []rowRef {
	return hashlist.Find(s.refs, stem, func(ref *rowRef) uint32 { return ref.stem })
}

func (s *rowSet) at(key rowRef) []rowRef {
	return hashlist.Find(s.withStem(key.stem), key.place, func(ref *rowRef) uint64 { return ref.place })
}

// take settles the rows that list a label or one of its files, and returns the
// one to join: the first with the label's id, else the first. The result does
// not depend on what other labels have taken, and so not on their order.
func (s *rowSet) take(p *Product, id string, files []string) (rowRef, bool) {
	label := p.Path
	// With room for the usual product, neither slice needs the heap.
	paths := append(append(make([]string, 0, 4), label), files...)
	matches := make([]rowRef, 0, 4)
	for _, path := range paths {
		key := refTo(path)
		for _, ref := range s.at(key) {
			if ref.ext == key.ext {
				matches = append(matches, ref)
			}
		}
	}
	if len(matches) == 0 {
		for _, path := range paths {
			matches = append(matches, s.nearly(p, path, id)...)
		}
	}
	if s.byID {
		key := refToID(cmp.Or(id, filename.Stem(label)))
		matches = append(matches, s.at(key)...)
	}
	if len(matches) == 0 {
		return rowRef{}, false
	}
	slices.SortFunc(matches, func(a, b rowRef) int { return cmp.Compare(a.seq, b.seq) })
	own := matches[0]
	hasID := func(ref rowRef) bool { return ref.id == hashID(id) && s.indexOf(ref) == s.indexOf(matches[0]) }
	if i := slices.IndexFunc(matches, hasID); i >= 0 {
		own = matches[i]
	}
	for _, ref := range matches {
		otherProduct := ref.contradicts(own) && ref.ext == own.ext && s.indexOf(ref) == s.indexOf(own)
		if otherProduct && len(files) < 2 { // only a combined label answers for several products
			s.merged.Add(ref.seq)
		} else {
			s.settled.Add(ref.seq)
		}
	}
	return own, true
}

// nearly returns the rows that have a file's stem but another extension or
// folder, as after decompression or in a flattened copy. Such a row must not be
// another file's, and must not contradict the label.
func (s *rowSet) nearly(p *Product, path, id string) (matches []rowRef) {
	key := refTo(path)
	dir := filename.Dir(path)
	candidates := s.withStem(key.stem)
	for _, ref := range candidates {
		sameID, samePlace := id != "" && ref.id == hashID(id), ref.place == key.place
		if len(candidates) > fewRows && !samePlace && !sameID {
			continue
		}
		row, err := s.read(ref)
		if err != nil {
			continue
		}
		stated := (&locator{v: s.v}).locate(s.v.pathOf(row))
		statedDir := filename.Dir(stated)
		actual, onDisk := s.v.FS.Resolve(stated)
		plausible := id == "" || ref.id == 0 || samePlace
		switch {
		case !filename.Equal(filename.Stem(path), filename.Stem(stated)): // only their hashes are alike
		case onDisk && actual == path:
			matches = append(matches, ref)
		case onDisk && (!samePlace || isDetached(stated) || !sameID && id != ""): // the row is that file's
		case len(candidates) == 1 && ref.ext == key.ext && filename.EndsIn(dir, statedDir):
			matches = append(matches, ref) // whatever the id, as in a combined label
		case sameID || plausible && (filename.EndsIn(dir, statedDir) || filename.EndsIn(statedDir, dir)):
			matches = append(matches, ref)
		case plausible && startsWith(row, p): // its folder is wrong
			matches = append(matches, ref)
		}
	}
	return matches
}

// startsWith reports whether a row and a product's label state the same time, but
// for rounding.
func startsWith(row pds3.Row, p *Product) bool {
	for _, keyword := range []string{"START_TIME", "IMAGE_TIME", "STOP_TIME"} {
		cell, _ := row.Get(keyword)
		stated, _ := p.FromLabel(keyword)
		inRow, rowHasIt := cell.Time()
		inLabel, labelHasIt := stated.Time()
		if rowHasIt && labelHasIt {
			return inRow.Sub(inLabel).Abs() <= time.Second
		}
	}
	return false
}
