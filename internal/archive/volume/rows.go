package volume

import (
	"cmp"
	"context"
	"hash/crc32"
	"slices"
	"sort"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/base/bitset"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/pds3"
)

// A rowSet finds the index rows of a label. It keeps 32 bytes of hashes for a
// row, and reads the row itself from its table when a label asks for it.
type rowSet struct {
	v       *Volume
	indexes []*index
	refs    []rowRef        // by stem, place and sequence
	settled bitset.Set      // a label or an earlier row stands for the row's product
	merged  bitset.Set      // the row shares its file with another, so it gets no item and a warning
	listed  map[string]bool // folders on disk that only rows lead to

	byID       bool // some rows have no path
	everywhere bool // a named index does not say in which folders to look
}

type rowRef struct {
	place      uint64 // folder and stem
	stem       uint32 // the file name without its extension
	id         uint32 // PRODUCT_ID; 0 for none
	seq        uint32
	offsetLow  uint32
	offsetHigh uint16
	ext        uint16
	spelling   uint16 // the path, letter case included
	volume     uint16
}

// contradicts reports whether two rows both state a PRODUCT_ID, and not the same.
func (a rowRef) contradicts(b rowRef) bool { return a.id != b.id && a.id != 0 && b.id != 0 }

// fewRows is how many rows of one stem are worth reading to find a label's.
const fewRows = 8

var labelExt = uint16(filename.Hash("LBL"))

func refTo(path string) rowRef {
	dir := filename.Dir(path)
	stem, ext := filename.SplitExt(path)
	return rowRef{
		place: filename.Hash(dir, stem), stem: uint32(filename.Hash(stem)), ext: uint16(filename.Hash(ext)),
		spelling: uint16(crc32.ChecksumIEEE([]byte(path))),
	}
}

func refToID(id string) rowRef {
	return rowRef{place: filename.Hash("", "", id), stem: hashID(id)}
}

func hashID(id string) uint32 {
	if id == "" {
		return 0
	}
	return uint32(filename.Hash(id)) | 1
}

func compareRefs(a, b rowRef) int {
	if a.stem != b.stem { // this mostly decides, and cmp.Or would work out the rest too
		return cmp.Compare(a.stem, b.stem)
	}
	return cmp.Or(cmp.Compare(a.place, b.place), cmp.Compare(a.seq, b.seq))
}

func loadRows(ctx context.Context, v *Volume, indexes []*index, report diag.Reporter) (*rowSet, error) {
	s := &rowSet{v: v, indexes: indexes, listed: map[string]bool{}}
	var seq uint32
	for _, x := range indexes {
		v.tellVolumes(x)
		x.firstSeq = seq
		s.reserve(x)
		at, known := locator{v: v}, len(s.refs)
		count := int64(0)
		for row, err := range rowsOf(x.table) {
			count++
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if err != nil {
				x.pending = true
				continue
			}
			seq = x.firstSeq + uint32(row.Line)
			s.add(x, row, &at)
		}
		seq++
		hasRows, noneKept := seq > x.firstSeq+1, len(s.refs) == known
		if x.tellsVolumes && !x.named && hasRows && noneKept {
			report(diag.Warnf("index-foreign", x.table.File, 0,
				"no row of the cumulative index is of the volume %s, so none is used", v.Name).
				WithHint("name its label as PATH to convert all its rows"))
		}
		reportAll(report, x.table.Findings())
		miscounted := slices.ContainsFunc(x.table.Findings(), func(f diag.Finding) bool { return f.Code == "table-row-count" })
		if miscounted && count < x.statedRows() {
			v.RowsLacking = true
		}
	}
	// A table with no paths cannot be told from one that repeats the others.
	if slices.ContainsFunc(indexes, func(x *index) bool { return x.hasPaths }) {
		for _, x := range indexes {
			x.joinsOnly = x.joinsOnly || !x.hasPaths
		}
	}
	slices.SortFunc(s.refs, compareRefs)
	s.settled, s.merged = bitset.New(int(seq)), bitset.New(int(seq))
	s.settleRepeats()
	return s, nil
}

// reserve makes room for the rows that a table declares and its file can hold.
func (s *rowSet) reserve(x *index) {
	rows := x.statedRows()
	if info, err := s.v.FS.Stat(x.table.File); err == nil && rows > 0 {
		s.refs = slices.Grow(s.refs, int(min(rows, info.Size()/32, 1<<23)))
	}
}

// add keeps the hashes of a row, unless no label of this volume could take it.
func (s *rowSet) add(x *index, row pds3.Row, at *locator) {
	path, id, volume := s.v.pathOf(row), side.Text(row, "PRODUCT_ID"), volumeOf(row)
	x.hasPaths = x.hasPaths || path != ""
	var ref rowRef
	foreign := s.v.isForeign(x, row)
	switch {
	case foreign && !x.named:
		return
	case escapes(path) || path == "" && id == "":
		x.pending = true
		return
	case path == "":
		ref = refToID(id)
		s.byID = true
		s.everywhere = s.everywhere || x.named
	case foreign:
		ref = refTo(path)
		ref.stem = ^ref.stem // spoiled, so that no label here takes the row
	default:
		path = at.locate(path)
		ref = refTo(path)
		if at.stated == "" { // a bare file name may be in any folder, and in several
			ref.place = filename.Hash(path, id)
			s.everywhere = s.everywhere || x.named
		}
		offTheWalk := x.named || zoneOf(at.dir) == extrasZone && s.v.Selects(at.dir)
		if offTheWalk && !at.absent && !s.listed[at.dir] {
			s.listed[strings.Clone(at.dir)] = true
		}
	}
	ref.id, ref.seq, ref.volume = hashID(id), x.firstSeq+uint32(row.Line), uint16(filename.Hash(volume))
	ref.offsetLow, ref.offsetHigh = uint32(row.Offset), uint16(row.Offset>>32)
	s.refs = append(s.refs, ref)
}

func (v *Volume) isForeign(x *index, row pds3.Row) bool {
	if !x.tellsVolumes {
		return false
	}
	volume := volumeOf(row)
	return volume != "" && !v.isCalled(volume)
}

// settleRepeats marks the rows that list a product again. A repeat earns no warning
// if it is in another table, or if one row names the label and the other the data.
func (s *rowSet) settleRepeats() {
	unstated := uint16(filename.Hash(""))
	var firsts []rowRef // of the current place, the rows that repeat no earlier one
next:
	for i, b := range s.refs {
		if i > 0 && s.refs[i-1].place != b.place {
			firsts = firsts[:0]
		}
		for _, a := range slices.Backward(firsts[max(len(firsts)-maxNamesakes, 0):]) {
			sameTable := s.indexOf(a) == s.indexOf(b)
			samePath := a.spelling == b.spelling && a.ext == b.ext
			eitherIsLabel := a.ext == labelExt || b.ext == labelExt
			switch {
			case a.volume != b.volume && a.volume != unstated && b.volume != unstated: // on different volumes
			case samePath && sameTable && !eitherIsLabel && a.contradicts(b): // products may share a data file
			case samePath && sameTable:
				s.merged.Add(b.seq)
				continue next
			case samePath || a.id == b.id && (a.ext == b.ext || eitherIsLabel || !sameTable):
				s.settled.Add(b.seq)
				continue next
			}
		}
		firsts = append(firsts, b)
	}
}

// maxNamesakes bounds the search among the products of one file name.
const maxNamesakes = 256

func (s *rowSet) indexOf(ref rowRef) *index {
	return s.indexes[sort.Search(len(s.indexes), func(i int) bool { return s.indexes[i].firstSeq > ref.seq })-1]
}

func (s *rowSet) read(ref rowRef) (pds3.Row, error) {
	x := s.indexOf(ref)
	return x.table.RowAt(int64(ref.offsetHigh)<<32|int64(ref.offsetLow), int(ref.seq-x.firstSeq))
}
