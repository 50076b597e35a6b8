package csvcell

import (
	"encoding/csv"
	"io"
)

// A Table writes rows of CSV, and makes every cell [Inert].
type Table struct{ *csv.Writer }

// NewTable writes to w. The first row should name the columns.
func NewTable(w io.Writer) Table { return Table{csv.NewWriter(w)} }

// Row writes one row. The first error of any row also comes from Close.
func (t Table) Row(cells ...string) error {
	inert := make([]string, len(cells))
	for i, cell := range cells {
		inert[i] = Inert(cell)
	}
	return t.Write(inert)
}

// Close writes what is buffered. It does not close the underlying writer.
func (t Table) Close() error {
	t.Flush()
	return t.Error()
}
