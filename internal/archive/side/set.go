package side

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/bitset"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/words"
)

// A Set is tables whose rows can be found by path and by PRODUCT_ID. Once loaded, it
// is safe for concurrent use. Its zero value has no table.
type Set struct {
	tables []*Table
	refs   []ref    // by stem, folders, table and line
	byID   []uint32 // the positions in refs of the rows that have an id, by that id
}

// A ref stands for a row. A hash is 0 where the row has no such value.
type ref struct {
	stem    uint32 // the file's name without its extension
	folders uint32 // the last two
	id      uint32
	table   uint32
	line    uint32
	offset  int64
}

func hash(text string) uint32 {
	if text == "" {
		return 0
	}
	return uint32(filename.Hash(text)) | 1
}

func refTo(path string) ref {
	dir := filename.Dir(path)
	above := filename.Dir(filename.Dir(dir))
	return ref{stem: hash(filename.Stem(path)), folders: hash(strings.TrimPrefix(dir[len(above):], "/"))}
}

func byPath(a, b ref) int  { return cmp.Or(byStem(a, b), cmp.Compare(a.folders, b.folders)) }
func byStem(a, b ref) int  { return cmp.Compare(a.stem, b.stem) }
func inOrder(a, b ref) int { return cmp.Or(cmp.Compare(a.table, b.table), cmp.Compare(a.line, b.line)) }

// Load reads each table once. The set must be closed. The only error is that of the
// context, after which the tables are closed.
func Load(ctx context.Context, tables []*Table, report diag.Reporter) (*Set, error) {
	s := &Set{tables: tables}
	for i, t := range tables {
		for row, err := range t.all() {
			switch {
			case ctx.Err() != nil:
				Close(tables)
				return nil, ctx.Err()
			case err != nil:
				report(diag.From(err, "read-failed", t.File))
				continue
			}
			r := refTo(row.Path())
			r.id, r.table, r.line, r.offset = hash(row.productID()), uint32(i), uint32(row.Line), row.offset
			s.refs = append(s.refs, r)
		}
		for _, f := range t.rows.findings() {
			report(f)
		}
	}
	slices.SortFunc(s.refs, func(a, b ref) int { return cmp.Or(byPath(a, b), inOrder(a, b)) })
	for i, r := range s.refs {
		if r.id != 0 {
			s.byID = append(s.byID, uint32(i))
		}
	}
	slices.SortFunc(s.byID, func(a, b uint32) int { return cmp.Compare(s.refs[a].id, s.refs[b].id) })
	return s, nil
}

// Close closes the tables.
func (s *Set) Close() { Close(s.tables) }

// Close closes tables that are in no set.
func Close(tables []*Table) {
	for _, t := range tables {
		t.rows.Close()
	}
}

// Tables returns the tables, in the order in which their values count.
func (s *Set) Tables() []*Table { return s.tables }

// A Use records which rows of a set have met a product. It can be stored, and holds for
// as long as the tables do not change.
type Use struct {
	Joined   bitset.Set
	Repeated bitset.Set // an earlier row of the table was joined in their place
}

// NewUse returns a record in which no row has met a product.
func (s *Set) NewUse() Use { return Use{bitset.New(len(s.refs)), bitset.New(len(s.refs))} }

// Add adds what another record of the same set holds.
func (u Use) Add(other Use) {
	u.Joined.AddAll(other.Joined)
	u.Repeated.AddAll(other.Repeated)
}

// A tally counts rows, and keeps the line of the first.
type tally struct{ rows, line int }

func (t *tally) add(line uint32) {
	if t.rows == 0 || int(line) < t.line {
		t.line = int(line)
	}
	t.rows++
}

// ReportUnused counts, for each table, the rows that were joined to no product.
func (s *Set) ReportUnused(use Use, report diag.Reporter) {
	counts := make([]struct{ all, unmatched, repeated tally }, len(s.tables))
	for i, r := range s.refs {
		c := &counts[r.table]
		c.all.add(r.line)
		switch {
		case use.Joined.Has(uint32(i)) || s.tables[r.table].Repeats:
		case use.Repeated.Has(uint32(i)):
			c.repeated.add(r.line)
		default:
			c.unmatched.add(r.line)
		}
	}
	for i, c := range counts {
		file, all := s.tables[i].File, words.Count(c.all.rows, "row")
		if c.unmatched.rows > 0 {
			report(diag.Warnf("side-row-unmatched", file, c.unmatched.line,
				"no product was found for %d of the table's %s; this is the first", c.unmatched.rows, all).
				WithHint("a row needs the path or the PRODUCT_ID of a product that is converted in the same run"))
		}
		if c.repeated.rows > 0 {
			report(diag.Warnf("side-row-repeated", file, c.repeated.line,
				"an earlier row is used in place of %d of the table's %s; this is the first", c.repeated.rows, all).
				WithHint("give each product one row; a table with SUMMARY in its name may have one for each TARGET_NAME"))
		}
	}
}
