// Package side joins further tables to products: supplemental indexes, geometry
// summaries and a provider's own CSV. It holds 32 bytes of hashes for a row, and
// reads the row itself again when a product asks for it.
package side

import (
	"io"
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/geo/bodies"
	"github.com/pds3stac/pds3stac/pds3"
)

// A Table is a PDS3 table or a CSV file whose rows tell of products.
type Table struct {
	File    string // as findings name it
	Columns []pds3.Column
	Object  *pds3.Object // its definition; empty for a CSV file
	Label   *pds3.Label  // nil for a CSV file

	// Repeats says that the rows are products themselves, or are those of many
	// volumes. It is then no fault if one is joined to nothing.
	Repeats bool

	summary bool
	subject subject
	rows    reader

	digestOnce sync.Once
	digest     recipe.Digest
}

// A reader gives the rows of a table: all of them once, and then any one again.
type reader interface {
	next() (Row, error) // io.EOF after the last
	at(offset int64, line int) (Row, error)
	findings() []diag.Finding
	Close() error
}

// A Row is one row of a table.
type Row struct {
	cells
	Table  *Table
	Line   int
	offset int64
}

// cells has the methods of a [pds3.Row].
type cells interface {
	Get(column string) (pds3.Value, bool)
	Cell(i int) pds3.Value
	Path() string
}

// FromLabel describes a PDS3 table that is open.
func FromLabel(label *pds3.Label, table *pds3.Table) *Table {
	t := &Table{File: table.File, Columns: table.Columns, Object: table.Object, Label: label}
	t.summary, t.rows = IsSummary(label), labelled{t, table}
	if t.summary {
		t.subject = subjectOf(t.File, t.Columns)
	}
	return t
}

// Row returns a row that was read from the PDS3 table that t describes.
func (t *Table) Row(row *pds3.Row) Row {
	return Row{cells: row, Table: t, Line: row.Line, offset: row.Offset}
}

// IsSummary reports whether a label is that of a geometry summary, which has a row
// for each body in view.
func IsSummary(label *pds3.Label) bool {
	isGeometry := func(o *pds3.Object) bool { return strings.HasSuffix(o.Name, "_GEOMETRY_TABLE") }
	return namedAsSummary(label.File) || slices.ContainsFunc(label.Objects, isGeometry)
}

func namedAsSummary(name string) bool {
	return strings.Contains(filename.Fold(filename.Stem(name)), "SUMMARY")
}

// bodyColumns are those by which a row of a summary names its body.
var bodyColumns = []string{"TARGET_NAME", "BODY_NAME", "TARGET", "BODY"}

// A subject says how the rows of a table tell what they are about.
type subject struct {
	column string // that names a row's body
	body   string // of every row, where there is no such column
}

// subjectOf reads the name and the columns of a summary.
func subjectOf(name string, columns []pds3.Column) subject {
	before, _, _ := strings.Cut(filename.Fold(filename.Stem(name)), "_SUMMARY")
	word := before[strings.LastIndexByte(before, '_')+1:]
	if word == "RING" || word == "RINGS" || word == "SKY" {
		return subject{}
	}
	for _, wanted := range bodyColumns {
		if slices.ContainsFunc(columns, func(c pds3.Column) bool { return strings.EqualFold(c.Name, wanted) }) {
			return subject{column: wanted}
		}
	}
	if body := bodies.New(nil).Lookup(word, ""); body.NAIF != 0 && !body.NoSurface {
		return subject{body: word}
	}
	return subject{}
}

// Subject returns the body that a row of a summary is about. It returns "" for a row
// that holds for the whole product: one about the rings or the sky, or that names no body.
func (r Row) Subject() string {
	if column := r.Table.subject.column; column != "" {
		return Text(r, column)
	}
	return r.Table.subject.body
}

// Digest stands for the cells of a row and for all that says what they mean, but not for its place.
func (r Row) Digest() recipe.Digest {
	d := r.Table.Digest()
	for i := range r.Table.Columns {
		d.Value(r.Cell(i))
	}
	return d
}

// Digest stands for what a table says of all its rows. A table may grow without changing it.
func (t *Table) Digest() recipe.Digest {
	t.digestOnce.Do(func() {
		t.digest.Texts(t.File)
		for _, column := range t.Columns {
			t.digest.Texts(column.Name, column.Unit, column.Description)
		}
		if t.Label != nil {
			t.digest.Texts(t.Label.File)
			t.digest.Object(&t.Label.Object, recipe.OfRelease)
		}
	})
	return t.digest
}

func (r Row) productID() string {
	if r.Table.Label == nil {
		return Text(r, idHeaders...)
	}
	return Text(r, "PRODUCT_ID")
}

// isNumbered reports whether a row's only id is a number under ID, as a GIS or a
// database gives to each of its rows.
func (r Row) isNumbered() bool {
	id := r.productID()
	return r.Table.Label == nil && id == Text(r, "ID") && strings.Trim(id, "0123456789") == ""
}

// A Record is a row of any table.
type Record interface {
	Get(column string) (pds3.Value, bool)
}

// Text returns the first of the cells that is not null, as an identifier, or "".
func Text[R Record](row R, columns ...string) string {
	for _, column := range columns {
		if value, ok := row.Get(column); ok && !value.Null() {
			return value.ID()
		}
	}
	return ""
}

// VolumeColumns are the columns that say which volume a row's product is on.
var VolumeColumns = []string{"VOLUME_ID", "VOLUME_NAME", "IMAGE_VOLUME_ID"}

// all yields the rows of a table, and the errors of those that are unreadable.
func (t *Table) all() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		for {
			row, err := t.rows.next()
			if err == io.EOF || !yield(row, err) {
				return
			}
		}
	}
}

// labelled reads a PDS3 table.
type labelled struct {
	described *Table
	*pds3.Table
}

func (l labelled) next() (Row, error) {
	row, err := l.Next()
	return l.described.Row(&row), err
}

func (l labelled) at(offset int64, line int) (Row, error) {
	row, err := l.RowAt(offset, line)
	return l.described.Row(&row), err
}

func (l labelled) findings() []diag.Finding { return l.Findings() }
