package browse

import (
	"cmp"
	"context"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/pds3"
)

// A listing holds the rows of a volume's browse indexes, each as a claim whose
// title is the row's PRODUCT_ID and whose image is its usage, if that is unknown.
type listing struct {
	rows  claimStore
	found bool // there is an index
	whole bool // there is an index, and all of it was read

	lastDir, lastMended string // the folder that mend saw last, and what it made of it
}

// A numbered claim knows its place in its store.
type numbered struct {
	claim
	number int
}

func (a *archive) readIndexes(ctx context.Context, report diag.Reporter) (*listing, error) {
	labels := a.search(a.rules.Indexes, false, volume.Folders{})
	x := &listing{found: len(labels) > 0, whole: len(labels) > 0}
	for _, name := range labels {
		faulty := func(err error) {
			f := diag.From(storage.Cause(err), "", name)
			report(diag.Warnf("browse-index-unreadable", cmp.Or(f.File, name), f.Line,
				"%s; the browse labels are used instead", f.Message).
				WithHint("'pds3stac index' writes a new browse index"))
			x.whole = false
		}
		err := a.readIndex(ctx, x, name, faulty, report)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			faulty(err)
		}
	}
	x.rows.seal()
	return x, nil
}

func (a *archive) readIndex(
	ctx context.Context, x *listing, name string, faulty func(error), report diag.Reporter,
) error {
	label, err := a.labels.Label(name)
	if err != nil {
		return err
	}
	table, err := a.labels.Table(label)
	if err != nil {
		return err
	}
	defer table.Close()
	defer func() {
		for _, f := range append(label.Findings, table.Findings()...) {
			f.Severity = diag.Warning
			report(f)
		}
	}()
	a.tables = append(a.tables, table.File)
	rows := func(yield func(indexRow) bool) {
		for {
			row, err := table.Next()
			if err == io.EOF || !yield(indexRow{Row: row, fault: err}) {
				return
			}
		}
	}
	read := func(r indexRow) (indexRow, error) {
		if r.fault == nil {
			r.claim, r.fault = a.claimOf(r.Row)
		}
		return r, nil
	}
	return parallel.MapBatched(ctx, a.workers, rowsAtOnce, rows, read, func(r indexRow) error {
		if r.fault != nil {
			faulty(r.fault)
		} else {
			a.addRow(x, r.claim)
		}
		return nil
	})
}

const rowsAtOnce = 256

// An indexRow is a row on its way into a listing.
type indexRow struct {
	pds3.Row
	claim claim
	fault error
}

// claimOf reads a row of the index that was opened last.
func (a *archive) claimOf(r pds3.Row) (claim, error) {
	c := claim{index: len(a.tables), line: r.Line, label: r.Path(), name: cell(r, "SOURCE_PRODUCT_ID"),
		title: cell(r, "PRODUCT_ID"), dataSets: cell(r, "DATA_SET_ID")}
	if !fs.ValidPath(c.label) {
		return c, diag.Finding{File: a.tables[c.index-1], Line: r.Line, Message: "the row names no file on the volume"}
	}
	if usage, ok := r.Get("BROWSE_USAGE_ID"); ok {
		c.declared = parseUsage(usage)
		if c.declared == unknownUsage {
			c.image = usage.Text()
		}
	}
	return c, nil
}

func (a *archive) addRow(x *listing, c claim) {
	c.label = a.mend(x, c.label)
	if mediaType(c.label) != "" {
		c.label, c.title = withExtension(c.label, ".LBL"), path.Base(c.label)
	}
	x.rows.add(c, filename.Lower(c.label))
}

func cell(r pds3.Row, column string) string {
	if value, _ := r.Get(column); !value.Null() {
		return value.ID()
	}
	return ""
}

// mend returns a row's path from the volume's root, if it was given from the
// browse folder or from above the root.
func (a *archive) mend(x *listing, name string) string {
	if a.inFolders.Holds(name) {
		return name
	}
	dir, file := path.Split(name)
	if dir != x.lastDir || x.lastMended == "" {
		_, below, _ := strings.Cut(dir, "/")
		candidates := []string{dir, below}
		for _, folder := range a.folders {
			candidates = append(candidates, folder+"/"+dir)
		}
		x.lastDir, x.lastMended = dir, ""
		for _, candidate := range candidates {
			if _, ok := a.fsys.Resolve(candidate + file); ok {
				x.lastMended = candidate
				break
			}
		}
	}
	return cmp.Or(x.lastMended, dir) + file
}

// about returns the rows that name a label. They are joined by path, because
// PRODUCT_ID may end in .PNG in the one and in .LBL in the other.
func (x *listing) about(label string) (rows []numbered) {
	key := filename.Lower(label)
	for n := range x.rows.find(key) {
		if c := x.rows.get(n); filename.Lower(c.label) == key {
			rows = append(rows, numbered{c, n})
		}
	}
	return rows
}
