package pds3

import (
	"cmp"
	"path"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/filename"
)

// A Row is one row of a table. It stays valid after the next is read and after
// the table is closed.
type Row struct {
	Line   int   // from 1; the record's number in a file with no line ends
	Offset int64 // of its first byte in the file

	layout *layout
	text   string
	cells  []span // one for each field; nil when they are just where the label says
}

// Get returns the cell of the first column with an upper-case name, null or
// not. An underscore stands for a space in the column's name too.
func (r Row) Get(column string) (Value, bool) {
	if r.layout == nil {
		return Value{}, false
	}
	i, ok := r.layout.byName[column]
	if !ok {
		return Value{}, false
	}
	return r.Cell(i), true
}

// Cell returns the cell of column i, without quotes and padding. That of a
// column with several items is a sequence. A number has the column's
// SCALING_FACTOR and OFFSET applied.
func (r Row) Cell(i int) Value {
	c := &r.layout.columns[i]
	if len(c.fields) == 1 {
		return c.value(r.field(c.fields[0]), 0, r.Line)
	}
	v := Value{Items: make([]Value, len(c.fields)), Unit: c.Unit, Line: r.Line}
	for item, f := range c.fields {
		v.Items[item] = c.value(r.field(f), item, r.Line)
	}
	return v
}

func (r Row) field(i int) string {
	switch {
	case r.cells == nil:
		return unquoted(r.text, r.layout.fields[i].span).of(r.text)
	case r.layout.positioned:
		return r.cells[i].of(r.text)
	}
	return strings.ReplaceAll(r.cells[i].of(r.text), `""`, `"`)
}

// pathColumns are the columns that may name a row's file; -1 where absent.
type pathColumns struct{ whole, folder, file int }

func findPathColumns(byName map[string]int) pathColumns {
	first := func(names ...string) int {
		for _, name := range names {
			if i, ok := byName[name]; ok {
				return i
			}
		}
		return -1
	}
	return pathColumns{
		whole: first("FILE_SPECIFICATION_NAME", "FILE_NAME_SPECIFICATION", "FILE_SPECIFICATION",
			"FILE_SPEC_NAME", "FILE_SPEC", "FILESPEC", "LABEL_FILE_SPECIFICATION_NAME",
			"DATA_FILE_SPECIFICATION_NAME", "FILE_PATH_NAME", "FILE_PATH"),
		folder: first("PATH_NAME", "PATHNAME", "DIRECTORY_NAME", "DIRECTORY_PATH", "DIRECTORY", "PATH"),
		file: first("FILE_NAME", "FILENAME", "LABEL_FILE_NAME", "DATA_FILE_NAME",
			"IMAGE_FILE_NAME", "PRODUCT_FILE_NAME"),
	}
}

// Path returns the file that an index row names, as a slash path with no
// leading slash, or "". It reads FILE_SPECIFICATION_NAME and its variants, or
// PATH_NAME with FILE_NAME, in Unix, DOS or VMS spelling. The path is the
// table's word: it need not exist, nor stay inside the volume.
func (r Row) Path() string {
	if r.layout == nil {
		return ""
	}
	columns := r.layout.path
	name := r.pathCell(columns.whole)
	if path.Ext(name) == "" { // it is absent, or only a folder
		folder := cmp.Or(name, r.pathCell(columns.folder))
		switch file := r.pathCell(columns.file); {
		case file == "":
			if filename.HasExt(folder, "LBL") {
				name = folder
			} else if name != "" && isFolder(r.Cell(columns.whole).scalar()) {
				name = ""
			}
		case strings.EqualFold(path.Base(folder), file):
			name = folder
		case strings.EqualFold(path.Dir(file), folder):
			name = file
		default:
			name = path.Join(folder, file)
		}
	}
	name = strings.TrimPrefix(name, "/")
	if name == "." {
		return ""
	}
	return name
}

func isFolder(name string) bool { return strings.IndexByte(`/\]`, name[len(name)-1]) >= 0 }

func (r Row) pathCell(column int) string {
	if column < 0 {
		return ""
	}
	return cleanPath(r.Cell(column).scalar())
}
