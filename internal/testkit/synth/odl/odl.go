// Package odl writes the labels and tables of generated volumes.
package odl

import (
	"fmt"
	"strings"
)

// Textf formats text and ends its lines with CR LF.
func Textf(format string, args ...any) []byte {
	return []byte(strings.ReplaceAll(fmt.Sprintf(format, args...), "\n", "\r\n"))
}

// List returns one quoted value, or a sequence of several.
func List(values ...string) string {
	all := `"` + strings.Join(values, "\",\n"+strings.Repeat(" ", 31)+`"`) + `"`
	if len(values) > 1 {
		return "(" + all + ")"
	}
	return all
}

// A Column is one field of a [Table].
type Column struct {
	Name, Type string
	Width      int
}

// Character makes a column of quoted text.
func Character(name string, width int) Column { return Column{name, "CHARACTER", width} }

// Time makes a column of times to the millisecond.
func Time(name string) Column { return Column{name, "TIME", 23} }

// Angle makes a column of degrees.
func Angle(name string) Column { return Column{name, "ASCII_REAL", 8} }

func (c Column) quotes() int {
	if c.Type == "CHARACTER" {
		return 1
	}
	return 0
}

// A Table is the layout of an index with fixed-length records.
type Table []Column

// BrowseIndex returns the layout of a BROWSE_INDEX, given the widths that vary.
func BrowseIndex(path, id, source, dataSet int) Table {
	return Table{
		Character("FILE_SPECIFICATION_NAME", path), Character("PRODUCT_ID", id), Character("SOURCE_PRODUCT_ID", source),
		Time("PRODUCT_CREATION_TIME"), Character("DATA_SET_ID", dataSet),
		Character("RELEASE_ID", 4), Character("REVISION_ID", 4), Character("BROWSE_USAGE_ID", 9),
	}
}

// AppendRow appends a record. A cell too wide for its column is a fault of the generator.
func (t Table) AppendRow(b []byte, cells ...string) []byte {
	for i, column := range t {
		if i > 0 {
			b = append(b, ',')
		}
		padding := strings.Repeat(" ", column.Width-len(cells[i]))
		if column.quotes() > 0 {
			b = append(append(append(append(b, '"'), cells[i]...), padding...), '"')
		} else {
			b = append(append(b, padding...), cells[i]...)
		}
	}
	return append(b, '\r', '\n')
}

// Label describes the table in the file name.TAB, after the statements in header.
func (t Table) Label(name string, rows int, header string) []byte {
	var columns strings.Builder
	start := 1
	for _, c := range t {
		fmt.Fprintf(&columns, `  OBJECT                     = COLUMN
    NAME                     = %s
    DATA_TYPE                = %s
    START_BYTE               = %d
    BYTES                    = %d
  END_OBJECT                 = COLUMN
`, c.Name, c.Type, start+c.quotes(), c.Width)
		start += c.Width + 2*c.quotes() + 1
	}
	object := "INDEX_TABLE"
	if name == "CHECKSUM" {
		object = "CHECKSUM_TABLE"
	}
	return Textf(`PDS_VERSION_ID               = PDS3
RECORD_TYPE                  = FIXED_LENGTH
RECORD_BYTES                 = %[1]d
FILE_RECORDS                 = %[2]d
^%-27[3]s = "%[4]s.TAB"
%[5]s

OBJECT                       = %[3]s
  INTERCHANGE_FORMAT         = ASCII
  INDEX_TYPE                 = SINGLE
  ROWS                       = %[2]d
  ROW_BYTES                  = %[1]d
  COLUMNS                    = %[6]d
%[7]sEND_OBJECT                   = %[3]s
END
`, start, rows, object, name, header, len(t), &columns)
}
