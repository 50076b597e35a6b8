package picture

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"slices"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/raster"
	"github.com/pds3stac/pds3stac/pds3"
)

const (
	// The axes are chosen by the first rows, of which no more are held than these.
	headRows, headBytes = 20_000, 2 << 20
	// Of a table with more than wholeBytes in rows of one length, only sampledRows more are read.
	wholeBytes, sampledRows = 16 << 20, 1000
)

// ofTable plots the spectrum or the time series in a label's first table.
func ofTable(ctx context.Context, labels *pds3.Loader, label *pds3.Label) (*Picture, error) {
	table, err := labels.Table(label)
	if err != nil {
		return nil, tableError(err, label.File)
	}
	defer table.Close()
	rows := rowReader{ctx: ctx, table: table}
	var head []pds3.Row
	for len(head) < headRows && (len(head) == 0 || head[len(head)-1].Offset-head[0].Offset < headBytes) {
		row, ok := rows.next()
		if !ok {
			break
		}
		head = append(head, row)
	}
	x, y, ok := chooseAxes(table, label, head)
	if rows.err != nil {
		return nil, rows.err
	}
	if !ok {
		return nil, ErrNone
	}

	var line series
	add := func(row pds3.Row) { line.add(point{x.read(row), y.read(row)}) }
	for _, row := range head {
		add(row)
	}
	if !rows.sample(head, add) {
		for row, ok := rows.next(); ok; row, ok = rows.next() {
			add(row)
		}
	}
	if rows.err == nil {
		rows.err = rows.checkLength()
	}
	if rows.err != nil {
		return nil, rows.err
	}
	points := line.finish()
	if !slices.ContainsFunc(points, func(p point) bool { return isFinite(p.y) }) {
		return nil, ErrNone
	}
	made, err := encodePNG(plot(points, x, y), y.name+" against "+x.name)
	made.IsPlot = true
	return made, err
}

// tableError words what stopped the reading of a table. That there is no ASCII table is no fault.
func tableError(err error, file string) error {
	f := diag.From(err, "picture-unreadable", file)
	switch {
	case errors.Is(err, fs.ErrNotExist) || f.Code == "table-undefined" || f.Code == "table-binary":
		return ErrNone
	case f.Code == "read-failed" || f.Code == raster.Unreadable:
		return diag.Errorf("picture-unreadable", f.File, f.Line, "the table cannot be read for a plot: %s", f.Message).
			WithHint("run again once the file can be read")
	case f.Code == "table-missing" || f.Code == "table-row-truncated":
		return diag.Warnf("picture-file-short", f.File, f.Line, "no plot is made, since %s", f.Message).WithHint(f.Hint)
	}
	return diag.Warnf("picture-damaged", f.File, f.Line, "no plot is made, since %s", f.Message).WithHint(f.Hint)
}

// A rowReader passes over rows that do not fit their columns, and keeps any other error.
type rowReader struct {
	ctx   context.Context
	table *pds3.Table
	rows  int64 // good and bad
	ended bool
	err   error
}

func (r *rowReader) next() (pds3.Row, bool) {
	for r.err == nil {
		row, err := r.table.Next()
		r.ended = err == io.EOF
		if r.ended {
			break
		}
		r.rows++
		r.note(err)
		if err == nil {
			return row, true
		}
	}
	return pds3.Row{}, false
}

func (r *rowReader) note(err error) {
	r.err = r.ctx.Err()
	if f, _ := errors.AsType[diag.Finding](err); err != nil && r.err == nil && f.Code != "table-bad-row" {
		r.err = tableError(err, r.table.File)
	}
}

func (r *rowReader) stated() int64 {
	stated, _ := r.table.Object.Get("ROWS")
	rows, _ := stated.Int()
	return rows
}

// checkLength refuses a table that lacks more rows than a slip in counting explains.
func (r *rowReader) checkLength() error {
	if !r.ended || float64(r.rows+2) >= 0.9*float64(r.stated()) {
		return nil
	}
	return diag.Warnf("picture-file-short", r.table.File, 0, "no plot is made, since the file has only %d of %d rows",
		r.rows, r.stated()).WithHint("fetch the file again")
}

// sample visits some of the rows after the head of a large table. It reports false
// if the table is small, or if its rows are not where their number says.
func (r *rowReader) sample(head []pds3.Row, visit func(pds3.Row)) bool {
	first, length := head[0], head[1].Offset-head[0].Offset
	for i, row := range head {
		if row.Offset != first.Offset+int64(i)*length {
			return false
		}
	}
	left := int(min(r.stated(), 1<<31-1)) - len(head)
	if r.ended || left <= 0 || int64(left)*length <= wholeBytes {
		return false
	}
	rowAt := func(n int) (pds3.Row, error) {
		return r.table.RowAt(first.Offset+int64(len(head)+n)*length, first.Line+len(head)+n)
	}
	if _, err := rowAt(left - 1); err != nil {
		return false
	}
	for _, n := range slices.Compact(append(raster.Spread(left, sampledRows), left-1)) {
		row, err := rowAt(n)
		r.note(err)
		if r.err != nil {
			break
		}
		if err == nil {
			visit(row)
		}
	}
	return true
}
