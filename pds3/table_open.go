package pds3

import (
	"bufio"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
)

// Table opens the first table that a label describes. The caller closes it.
// An error wraps a [diag.Finding], and [fs.ErrNotExist] too when the table's
// file is absent.
func (l *Loader) Table(label *Label) (*Table, error) {
	object, parent := findTable(&label.Object)
	if object == nil {
		return nil, diag.Errorf("table-undefined", label.File, 0, "the label describes no table with columns").
			WithHint("if its columns are in a ^STRUCTURE file, put that beside the label or in LABEL/")
	}
	layout, ok := newLayout(object)
	switch {
	case !ok:
		return nil, rowTooLong(label.File, object.Line)
	case len(layout.columns) == 0:
		return nil, diag.Errorf("table-undefined", label.File, object.Line, "%s has no columns", object.Name)
	case isBinaryTable(object, layout.columns):
		return nil, diag.Errorf("table-binary", label.File, object.Line,
			"%s is a BINARY table, and only ASCII tables can be read", object.Name)
	}
	t := &Table{Columns: layout.columns, Object: object, label: label.File, layout: layout, declared: -1}
	rows, _ := object.Get("ROWS")
	if n, ok := rows.Int(); ok && n >= 0 {
		t.declared = int(n)
	}

	pointers := label.Pointers()
	p := tablePointer(pointers, object, parent, label.File)
	t.followed = slices.ContainsFunc(pointers, func(other Pointer) bool {
		isLater := other.Offset > p.Offset || p.Record > 0 && other.Record > p.Record
		return isLater && strings.EqualFold(other.File, p.File)
	})
	err := l.locateTable(t, label, p)
	if err != nil {
		return nil, err
	}
	t.source, err = openSource(l.fsys, t.File)
	if err != nil {
		return nil, unreadable(t.File, err)
	}
	records := recordFormat{}.within(&label.Object).within(parent)
	err = t.seek(p, records.vary, records.bytes)
	if err == nil {
		err = t.followHeader()
	}
	if err != nil {
		t.Close()
		return nil, err
	}
	t.checkScaling()
	t.reader = bufio.NewReaderSize(t.source.from(t.offset), tableBuffer)
	return t, nil
}

func (t *Table) checkScaling() {
	for _, c := range t.Columns {
		if c.scaling != nil && c.scaling.unreadable != "" {
			value, _ := c.Object.Get(c.scaling.unreadable)
			t.warn(diag.Warnf("table-scaling", t.label, value.Line,
				"the numbers of column %s are left out, as its %s of %q cannot be applied",
				c.Name, c.scaling.unreadable, excerpt(value.Text())).WithHint("give one number, or one for each item"))
		}
	}
}

// findTable returns the first object with columns, and the one it stands in.
func findTable(parent *Object) (table, in *Object) {
	for _, o := range parent.Objects {
		if slices.ContainsFunc(o.Objects, func(c *Object) bool { return isColumn(c) || c.Name == "CONTAINER" }) {
			return o, parent
		}
		if table, in := findTable(o); table != nil {
			return table, in
		}
	}
	return nil, nil
}

func isBinaryTable(table *Object, columns []Column) bool {
	if format := table.symbol("INTERCHANGE_FORMAT"); format != "" {
		return format == "BINARY"
	}
	return slices.ContainsFunc(columns, func(c Column) bool {
		machine, _, _ := strings.Cut(c.DataType, "_")
		isNative := slices.Contains([]string{"MSB", "LSB", "IEEE", "PC", "VAX", "SUN", "MAC"}, machine)
		return isNative || c.Object.count("ITEM_BITS") > 0
	})
}

// tablePointer picks the pointer to a table, whose name may differ from the
// object's. With none, it makes one from what else names a file.
func tablePointer(pointers []Pointer, table, parent *Object, label string) Pointer {
	described := map[string]bool{}
	for _, o := range parent.Objects {
		described[o.Name] = true
	}
	kind, extension := "TABLE", "TAB"
	if strings.HasSuffix(table.Name, "SPREADSHEET") {
		kind, extension = "SPREADSHEET", "CSV"
	}
	for _, matches := range []func(Pointer) bool{
		func(p Pointer) bool { return p.Name == table.Name && p.In == parent },
		func(p Pointer) bool { return p.Name == table.Name },
		func(p Pointer) bool { return strings.HasSuffix(p.Name, kind) && !described[p.Name] },
		func(p Pointer) bool { return strings.HasSuffix(p.Name, "TABLE") && !described[p.Name] },
		func(p Pointer) bool { return filename.HasExt(p.File, "TAB", "CSV") && !described[p.Name] },
	} {
		if i := slices.IndexFunc(pointers, matches); i >= 0 {
			return pointers[i]
		}
	}
	file := cleanPath(parent.text("FILE_NAME"))
	if file == "" || filename.HasExt(file, "LBL") {
		file = path.Base(stem(label)) + "." + extension
	}
	return Pointer{Name: table.Name, File: file, Line: table.Line}
}

func stem(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

// locateTable finds a table's file, under the label's own stem if it was renamed.
func (l *Loader) locateTable(t *Table, label *Label, p Pointer) error {
	if file, ok := l.Locate(label, p); ok {
		t.File = file
		return nil
	}
	for _, extension := range []string{path.Ext(p.File), ".TAB", ".CSV"} {
		if file, ok := l.find(stem(label.File) + extension); ok && !strings.EqualFold(file, label.File) {
			t.File = file
			t.warn(diag.Warnf("table-renamed", label.File, p.Line, "%s is absent, so %s is read in its place",
				p.File, file).WithHint("correct the pointer"))
			return nil
		}
	}
	return readError{diag.Errorf("table-missing", label.File, p.Line, "the table %s is not in the volume", p.File).
		WithHint("put it beside its label"), fs.ErrNotExist}
}
