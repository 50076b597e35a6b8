package side

import (
	"cmp"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/words"
)

// A Product is what a row may know a product by.
type Product struct {
	Paths []string // of its label and its data files, from the volume's root
	ID    string   // its PRODUCT_ID, or ""
	Index string   // the file of the table that its own row is in, or ""

	IsOn   func(volume string) bool // whether it may be on the volume that a row names
	Exists func(path string) bool   // whether its volume has a file
}

// A Join is the work of a set on the products of one volume. It is safe for concurrent use.
type Join struct {
	Use Use

	set               *Set
	products, lacking atomic.Int64
}

// NewJoin starts on a volume.
func (s *Set) NewJoin() *Join { return &Join{set: s, Use: s.NewUse()} }

// A match is a row that may be a product's.
type match struct {
	Row
	position uint32 // in Set.refs
	fit      fit
}

// A fit says how surely a row is a product's. Of each table, only the best rows count.
type fit int

const (
	noFit fit = iota
	sameID
	sameStem
	sameFile
	sameFileAndID
)

// Rows returns the rows of a product: of each table one, or of a summary one for each body.
func (j *Join) Rows(p Product) (rows []Row, err error) {
	s := j.set
	if len(s.tables) == 0 {
		return nil, nil
	}
	matches, err := s.matches(p)
	var best match // of the table at hand
	for _, m := range matches {
		if m.Table != best.Table {
			best = m
		}
		standsForIt := func(r Row) bool { return r.Table == m.Table && filename.Equal(r.Subject(), m.Subject()) }
		switch {
		case m.fit < best.fit:
		case slices.ContainsFunc(rows, standsForIt):
			j.Use.Repeated.Add(m.position)
		default:
			j.Use.Joined.Add(m.position)
			rows = append(rows, m.Row)
		}
	}
	return rows, err
}

// Count counts a product in, by its rows in this set and any other.
func (j *Join) Count(rows []Row) {
	j.products.Add(1)
	isMeant := func(r Row) bool { return r.Table.listsAll() && slices.Contains(j.set.tables, r.Table) }
	if !slices.ContainsFunc(rows, isMeant) {
		j.lacking.Add(1)
	}
}

// listsAll reports whether a table is meant to have a row for every product.
func (t *Table) listsAll() bool { return !t.summary && !t.Repeats }

// ReportLacking counts, once all products are counted, those that no table has a row for.
func (j *Join) ReportLacking(report diag.Reporter) {
	meant := slices.DeleteFunc(slices.Clone(j.set.tables), func(t *Table) bool { return !t.listsAll() })
	if len(meant) == 0 || j.lacking.Load() == 0 {
		return
	}
	where := "the table has"
	if len(meant) > 1 {
		where = "this table and " + words.Count(len(meant)-1, "other") + " have"
	}
	report(diag.Warnf("side-row-missing", meant[0].File, 0, "%s no row for %d of the volume's %s",
		where, j.lacking.Load(), words.Count(int(j.products.Load()), "product")).
		WithHint("their items lack what the table would add"))
}

// matches returns the rows that fit a product: by table, and then the best first.
func (s *Set) matches(p Product) (matches []match, err error) {
	for _, position := range s.candidates(p) {
		r := s.refs[position]
		if s.tables[r.table].File == p.Index {
			continue
		}
		row, err := s.tables[r.table].rows.at(r.offset, int(r.line))
		if err != nil {
			return nil, err
		}
		if how := p.fit(row); how != noFit {
			matches = append(matches, match{row, position, how})
		}
	}
	slices.SortFunc(matches, func(a, b match) int {
		first, second := s.refs[a.position], s.refs[b.position]
		return cmp.Or(cmp.Compare(first.table, second.table), cmp.Compare(b.fit, a.fit), inOrder(first, second))
	})
	return matches, nil
}

// manyRows is how many rows of one stem or one id are worth reading for a product.
const manyRows = 256

// candidates returns the positions of the rows whose hashes are the product's.
func (s *Set) candidates(p Product) (positions []uint32) {
	for _, path := range p.Paths {
		key := refTo(path)
		from, to := equalRange(len(s.refs), func(i int) int { return byStem(s.refs[i], key) })
		if to-from > manyRows {
			from, to = equalRange(len(s.refs), func(i int) int { return byPath(s.refs[i], key) })
		}
		for i := from; i < to; i++ {
			positions = append(positions, uint32(i))
		}
	}
	id := hash(p.knownAs())
	from, to := equalRange(len(s.byID), func(i int) int { return cmp.Compare(s.refs[s.byID[i]].id, id) })
	if to-from <= manyRows {
		positions = append(positions, s.byID[from:to]...)
	}
	slices.Sort(positions)
	return slices.Compact(positions)
}

// equalRange returns the part of a sorted list for which compare gives 0.
func equalRange(length int, compare func(i int) int) (from, to int) {
	from = sort.Search(length, func(i int) bool { return compare(i) >= 0 })
	return from, sort.Search(length, func(i int) bool { return compare(i) > 0 })
}

// knownAs returns the product's id. Without one, it goes by its label's name.
func (p Product) knownAs() string { return cmp.Or(p.ID, filename.Stem(p.Paths[0])) }

func (p Product) fit(row Row) fit {
	if volume := Text(row, VolumeColumns...); volume != "" && !p.IsOn(volume) {
		return noFit
	}
	path, id := row.Path(), row.productID()
	hasID := id != "" && filename.Equal(id, p.knownAs())
	contradicts := id != "" && !row.isNumbered() && p.ID != "" && !filename.Equal(filename.Stem(id), filename.Stem(p.ID))
	var namesStem, namesFile bool
	for _, own := range p.Paths {
		if path != "" && isNamesake(own, path) {
			_, ownExt := filename.SplitExt(own)
			_, ext := filename.SplitExt(path)
			namesStem, namesFile = true, namesFile || filename.Equal(ownExt, ext)
		}
	}
	switch {
	case namesFile && hasID:
		return sameFileAndID
	case namesFile && !contradicts, namesFile && filename.Dir(path) != "":
		return sameFile
	case namesStem && !contradicts:
		return sameStem
	case hasID && (path == "" || !p.Exists(path)): // A file that is there is another product's.
		return sameID
	}
	return noFit
}

// isNamesake reports whether two paths differ only in their extensions, and in folders
// at the front that one of them leaves out.
func isNamesake(a, b string) bool {
	dirA, dirB := filename.Dir(a), filename.Dir(b)
	sameFolder := filename.EndsIn(dirA, dirB) || filename.EndsIn(dirB, dirA)
	return sameFolder && filename.Equal(filename.Stem(a), filename.Stem(b))
}
