package recipe

import (
	"cmp"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/codec"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/hashlist"
	"github.com/pds3stac/pds3stac/pds3"
)

// A name is a hash of a file's name without its folder, its extension and its letter case.
// Where two names have one hash, a change only costs a little more.
type name uint32

func nameOf(path string) name { return name(filename.Hash(filename.Stem(path))) }

// Names are those under which a result has looked for files.
type Names []name

// Add adds the names of paths, unless they are empty.
func (n *Names) Add(paths ...string) {
	for _, path := range paths {
		if path != "" {
			*n = append(*n, nameOf(path))
		}
	}
}

// AddLabel adds the name of a label, and those of all the files that it and its
// format files point to.
func (n *Names) AddLabel(label *pds3.Label) {
	n.Add(label.File)
	for _, pointer := range label.Pointers() {
		n.Add(pointer.File)
	}
}

// Compact drops the names that are there twice.
func (n *Names) Compact() {
	slices.Sort(*n)
	*n = slices.Compact(*n)
}

// has needs names that are compact.
func (n Names) has(one name) bool {
	_, found := slices.BinarySearch(n, one)
	return found
}

// Carry packs or unpacks the names.
func (n *Names) Carry(c *codec.Codec) { codec.Each(c, n, func(one *name) { codec.Number(c, one) }) }

// An Index tells for each name what a volume has under it. It is filled, then sealed,
// and then safe for concurrent use. It takes 12 bytes for each name in each folder.
type Index struct{ entries []entry }

type entry struct {
	name name
	sum  [2]uint32 // of the halves of the states, in any order
}

// Add notes the state of the file at path. The state must tell of the path too.
func (x *Index) Add(path string, state Digest) {
	x.add(entry{nameOf(path), [2]uint32{uint32(state >> 32), uint32(state)}})
}

func (x *Index) add(e entry) {
	if last := len(x.entries) - 1; last >= 0 && x.entries[last].name == e.name {
		x.entries[last].sum[0] += e.sum[0]
		x.entries[last].sum[1] += e.sum[1]
		return
	}
	x.entries = append(x.entries, e)
}

// Join adds all that another index holds.
func (x *Index) Join(other Index) { x.entries = append(x.entries, other.entries...) }

// Seal ends the filling.
func (x *Index) Seal() {
	all := x.entries
	slices.SortFunc(all, func(a, b entry) int { return cmp.Compare(a.name, b.name) })
	x.entries = all[:0]
	for _, e := range all {
		x.add(e)
	}
	x.entries = slices.Clone(x.entries) // This frees the room that is left.
}

// Digest changes when anything that bears one of the names comes, changes or goes.
func (x *Index) Digest(names Names) (d Digest) {
	for _, n := range names {
		for _, e := range hashlist.Find(x.entries, n, func(e *entry) name { return e.name }) {
			d.Add(Digest(e.sum[0])<<32 | Digest(e.sum[1]))
		}
	}
	return d
}
