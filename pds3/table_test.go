package pds3

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/pds3stac/pds3stac/diag"
)

func column(name, kind string, start, size int, more ...string) string {
	return fmt.Sprintf("OBJECT = COLUMN; NAME = \"%s\"; DATA_TYPE = %s; START_BYTE = %d; BYTES = %d; %s; END_OBJECT;",
		name, kind, start, size, strings.Join(more, "; "))
}

// tableLabel has the pointer on line 2 and the table on line 3.
func tableLabel(top, table string) string {
	if !strings.Contains(top, "^") {
		top += "; ^TABLE = T.TAB"
	}
	return "PDS_VERSION_ID = PDS3\n" + top + "\nOBJECT = TABLE; " + table + "\nEND_OBJECT\nEND\n"
}

func cellsOf(table *Table, row Row) string {
	var cells []string
	for i := range table.Columns {
		cells = append(cells, row.Cell(i).Text())
	}
	return strings.Join(cells, "|")
}

func openTable(loader *Loader) (*Table, error) {
	label, err := loader.Label("T.LBL")
	if err != nil {
		return nil, err
	}
	return loader.Table(label)
}

// showTable writes the rows and findings on one line, and holds RowAt to Next.
func showTable(t testing.TB, loader *Loader) string {
	t.Helper()
	table, err := openTable(loader)
	if err != nil {
		return showError(err)
	}
	defer table.Close()
	var rows []string
	for {
		row, err := table.Next()
		if err == io.EOF {
			return strings.Join(rows, " / ") + showFindings(table.Findings()...)
		}
		if err != nil {
			rows = append(rows, showFindings(diag.From(err, "", ""))[1:])
			continue
		}
		rows = append(rows, cellsOf(table, row))
		row.Path()
		if again, err := table.RowAt(row.Offset, row.Line); err != nil || cellsOf(table, again) != cellsOf(table, row) {
			t.Errorf("line %d reads differently by its offset: %v", row.Line, err)
		}
	}
}

var (
	three = column("FILE NAME", "CHARACTER", 2, 5) + column("COUNT", "ASCII_INTEGER", 9, 3) +
		column("NOTE", "CHARACTER", 14, 4)
	usual  = "ROW_BYTES = 20; ROWS = 2; " + three
	blanks = column("A", "CHARACTER", 1, 4) + column("B", "ASCII_REAL", 7, 4) + column("C", "CHARACTER", 12, 5)
)

const (
	rowA, rowB = `"A.LBL",  1,"x, y"`, `"B.LBL",-22,"z   "`
	rowsAB     = rowA + "\r\n" + rowB + "\r\n"
	cellsAB    = "A.LBL|1|x, y / B.LBL|-22|z"
	header     = "FILE_NA,COU,NOTE  \r\n"
)

// Each case is the top of the label, the table's object, its file and the result.
var tableCases = [][4]string{
	// Records.
	{"", usual, rowsAB, cellsAB},
	{"", usual, rowA + "\n" + rowB, cellsAB},
	{"", usual, rowA + "\r" + rowB + "\r", cellsAB},
	{"", usual, "\ufeff" + rowA + "\r\n\r\n  \r\n" + rowB + "\r\n\x1a", cellsAB},
	{"", "ROW_BYTES = 18; " + three, rowsAB, cellsAB},
	{"", "ROW_BYTES = 18; " + three, rowA + rowB + "\n", cellsAB},
	{"", "ROW_BYTES = 8;" + column("A", "CHARACTER", 1, 2) + column("B", "CHARACTER", 5, 2), "ab\r\ncd\r\nef\r\ngh\r\n", "ab|cd / ef|gh"},
	{"", "ROW_PREFIX_BYTES = 2; " + usual, "1 " + rowA + "\r\n2 " + rowB + "\r\n", cellsAB},
	{"", usual, rowsAB + rowA + "\r\n", cellsAB + " / A.LBL|1|x, y !table-row-count:3"},
	{"", usual, "", " !table-row-count:3"},
	{"", usual, utf16LE("\ufeff" + rowsAB), "error !text-encoding:1"},
	{"RECORD_TYPE = VARIABLE_LENGTH", usual, vax(rowA, rowB+" "), cellsAB},
	{"RECORD_TYPE = VARIABLE_LENGTH; RECORD_BYTES = 99; ^TABLE = (T.TAB, 3)", usual, vax("1", "title 2", rowA, rowB), cellsAB},
	{"RECORD_TYPE = VARIABLE_LENGTH; RECORD_BYTES = 99; ^TABLE = (T.TAB, 3)", usual, "1\n22\n" + rowsAB, cellsAB},
	// Headers and pointers.
	{"", usual, header + rowsAB, cellsAB},
	{"", usual, ",,\r\n" + rowsAB, cellsAB},
	{"", usual, header + rowA + "\r\n" + header + rowB + "\r\n", cellsAB},
	{"", usual, "\"File name\",\"Count\",\"Note\"\n-------,---,------\n" + rowsAB, cellsAB},
	{"", usual, "Label,Frames,Remark\n" + rowsAB, cellsAB + " !table-header:1"},
	{"", usual, "\"COUNT\",UNK,\"x   \"\n" + rowB + "\n", "COUNT|UNK|x / B.LBL|-22|z"},
	{"RECORD_BYTES = 20; ^TABLE = (T.TAB, 2)", usual, "a title, 20 bytes.\r\n" + rowsAB, cellsAB},
	{"RECORD_BYTES = 20; ^TABLE = (T.TAB, 31)", usual, strings.Repeat("a title, 19 bytes.\n", 30) + rowA + "\n" + rowB + "\n", cellsAB},
	{"^TABLE = (T.TAB, 21 <BYTES>)", usual, "a title, 19 bytes.\n" + rowA + "\n" + rowB + "\n", cellsAB},
	{"^TABLE = (T.TAB, 20 <BYTES>)", usual, "a title, 20 bytes.\r\n" + rowsAB, cellsAB},
	{"^TABLE = (T.TAB, 9 <BYTES>)", usual, "padding " + rowsAB, cellsAB},
	{"RECORD_BYTES = 20; ^TABLE = (T.TAB, 21)", usual, "a title, 20 bytes.\r\n" + rowsAB, cellsAB},
	{"RECORD_TYPE = STREAM; RECORD_BYTES = 99; ^TABLE = (T.TAB, 3)", usual, "1\n22\n" + rowsAB, cellsAB},
	{"^TABLE = T.TAB; ^TRAILER = (T.TAB, 41 <BYTES>)", usual, rowsAB + "the trailer\r\n", cellsAB},
	{"^INDEX_TABLE = T.TAB", usual, rowsAB, cellsAB},
	{"^TABLE = OLD.TAB", usual, rowsAB, cellsAB + " !table-renamed:2"},
	{"^TABLE = (T.TAB, 99 <BYTES>)", usual, rowsAB, "error !table-missing:2"},
	// Positions.
	{"", column("A", "CHARACTER", 1, 7) + column("B", "INTEGER", 9, 4) + column("C", "CHARACTER", 13, 6), rowsAB, cellsAB},
	{"", column("A", "CHARACTER", 1, 5) + column("B", "INTEGER", 9, 3) + column("C", "CHARACTER", 13, 4), rowsAB, cellsAB + " !table-positions:1"},
	{"", column("A", "CHARACTER", 2, 9) + column("B", "INTEGER", 13, 3) + column("C", "CHARACTER", 18, 9), rowsAB, cellsAB + " !table-positions:1"},
	{"", column("C", "CHARACTER", 14, 4) + column("B", "INTEGER", 9, 3), rowsAB, "x, y|1 / z|-22"},
	{"", usual, rowA + "\r\n\"B.LBL\",-22,\"z\"\r\n", cellsAB},
	{"", usual, `"A.LBL""  1,"x, y"` + "\n" + rowB + "\n", cellsAB},
	{"", usual, "A.LBL,1,\"x, y\"\n" + rowB + "\n", cellsAB + " !table-positions:1"},
	{"", usual, "\"A.LBL\"\t  1\t\"x, y\"\nB.LBL;-22;z\n", cellsAB + " !table-positions:2"},
	{"", usual, `"É.LBL",  1,"°°°°"` + "\n\"\xc9.LBL\",  2,\"z   \"\n", "É.LBL|1|°°°° / É.LBL|2|z"},
	{"", usual, `"A.LBL",  1,"5"" "` + "\n" + `"B,C,D",   ,"    "` + "\n", `A.LBL|1|5"" / B,C,D||`},
	{"", blanks, "a b    1.5 c,d,e\né é    2.5 f\ng    -13.5 h\ni      4.5\n", "a b|1.5|c,d,e / é é|2.5|f / g|-13.5|h / i|4.5|"},
	{"", blanks, "abcdefg 1.5 h\n", "abcdefg|1.5|h !table-positions:1"},
	{"", column("A", "INTEGER", 1, 2) + column("B", "INTEGER", 3, 2) + column("C", "INTEGER", 6, 2), "1234:56\n", "12|34|56"},
	{"", column("DATE", "DATE", 1, 8) + column("YEAR", "INTEGER", 1, 4) + column("N", "INTEGER", 10, 1), "2004-123,7\n", "2004-123|2004|7"},
	{"", column("A", "CHARACTER", 2, 3) + column("B", "INTEGER", 9, 3) + column("C", "CHARACTER", 14, 4), rowA + ",\n", "A.LBL|1|x, y !table-positions:1"},
	{"", "ROW_BYTES = 22;" + column("A", "CHARACTER", 2, 3) + column("B", "INTEGER", 9, 3) + column("C", "CHARACTER", 14, 4), rowA + ",7\n", "A.L|1|x, y !table-column-misfit:1"},
	// Columns.
	{"", column("A", "INTEGER", 1, 8, "ITEMS = 3", "ITEM_BYTES = 2", "ITEM_OFFSET = 3"), " 1,22, 3\n", "1, 22, 3"},
	{"", column("A", "INTEGER", 1, 6, "ITEMS = 3"), " 122 3\n", "1, 22, 3"},
	{"", column("A", "INTEGER", 1, 2, "ITEMS = 3", "ITEM_OFFSET = 3"), " 1 22  3\n", "1, 22, 3"},
	{"", "OBJECT = CONTAINER; START_BYTE = 3; BYTES = 4; REPETITIONS = 2;" + column("X", "INTEGER", 1, 1) + column("Y", "INTEGER", 3, 1) + "END_OBJECT;" + column("A", "CHARACTER", 1, 1), "a,1,2,3,4\n", "1, 3|2, 4|a"},
	{"", "FIELD_DELIMITER = SEMICOLON; OBJECT = FIELD; NAME = A; END_OBJECT; OBJECT = FIELD; NAME = B; END_OBJECT", "1,5;\"x;y\"\n;\n", "1,5|x;y / |"},
	{"", "INTERCHANGE_FORMAT = BINARY; " + usual, rowsAB, "error !table-binary:3"},
	{"", column("A", "MSB_INTEGER", 1, 2), rowsAB, "error !table-binary:3"},
	{"", "ROWS = 2", rowsAB, "error !table-undefined:0"},
	// Bad rows.
	{"", usual, "\"A.LBL\",  1\r\n" + rowB + "\r\n", "!table-bad-row:1 / B.LBL|-22|z"},
	{"", usual, "\"A.LBL\",\"new\",  1,\"x\"\r\n" + rowB + "\r\n", "!table-bad-row:1 / B.LBL|-22|z"},
	{"", usual, rowA + rowA + "\r\n" + rowB + "\r\n", "!table-bad-row:1 / B.LBL|-22|z"},
	{"", usual, rowA + "\r\n" + rowB[:10], "A.LBL|1|x, y / !table-row-truncated:2"},
	{"", usual, rowB + "\r\n" + rowA[:15], "B.LBL|-22|z / !table-row-truncated:2"},
	{"", column("A", "CHARACTER", 1, 1) + column("B", "INTEGER", 3, 4), "a,1234\nb,12", "a|1234 / !table-row-truncated:2"},
	{"", blanks, "a      1.5 b\nc      2.5 d", "a|1.5|b / c|2.5|d !table-last-row:2"},
	{"", "ROW_BYTES = 1048577; " + three, rowsAB, "error !table-row-too-long:3"},
	{"", column("A", "INTEGER", 1, 1, "ITEMS = 2000000000"), rowsAB, "error !table-row-too-long:3"},
}

func TestTable(t *testing.T) {
	for _, c := range tableCases {
		if got := showTable(t, volumeOf("T.LBL", tableLabel(c[0], c[1]), "T.TAB", c[2])); got != c[3] {
			t.Errorf("%s %.60s\n%q\n got %s\nwant %s", c[0], c[1], c[2], got, c[3])
		}
	}
}

func TestRowPastLimit(t *testing.T) {
	loader := volumeOf("T.LBL", tableLabel("", usual), "T.TAB", rowsAB+strings.Repeat("x", maxRowBytes+1)+"\n"+rowsAB)
	if got := showTable(t, loader); got != cellsAB+" / !table-row-too-long:3" {
		t.Errorf("got %.200s", got)
	}
}

func TestAttachedTable(t *testing.T) {
	label := fmt.Sprintf("%-600s",
		strings.ReplaceAll(tableLabel("RECORD_BYTES = 20; ^TABLE = 31", usual), "\n", "\r\n"))
	for _, file := range []string{
		label + rowsAB, label[:598] + "\r\n" + rowsAB, strings.ReplaceAll(label[:598]+"\r\n"+rowsAB, "\r", ""),
	} {
		if got := showTable(t, volumeOf("T.LBL", file)); got != cellsAB {
			t.Errorf("%q: got %s", file, got)
		}
	}
}

func TestMissingTable(t *testing.T) {
	if _, err := openTable(volumeOf("T.LBL", tableLabel("", usual))); !errors.Is(err, fs.ErrNotExist) ||
		showError(err) != "error !table-missing:2" {
		t.Errorf("got %v", err)
	}
}

// forwardFS hides ReadAt from its files, as a zip archive does.
type forwardFS struct{ fs.FS }

func (f forwardFS) Open(name string) (fs.File, error) {
	file, err := f.FS.Open(name)
	return struct{ fs.File }{file}, err
}

func TestTableWithoutReadAt(t *testing.T) {
	loader := volumeOf("T.LBL", tableLabel("", usual), "T.TAB", rowsAB)
	if got := showTable(t, NewLoader(forwardFS{loader.fsys})); got != cellsAB {
		t.Errorf("got %s", got)
	}
}

func firstRow(t *testing.T, columns, text string) Row {
	t.Helper()
	table, err := openTable(volumeOf("T.LBL", tableLabel("", columns), "T.TAB", text+"\n"))
	if err != nil {
		t.Fatal(err)
	}
	defer table.Close()
	row, err := table.Next()
	if err != nil {
		t.Fatal(err)
	}
	return row
}

func TestDeclaredConstants(t *testing.T) {
	row := firstRow(t, `UNKNOWN_CONSTANT = "X";`+column("A B", "REAL", 1, 5, "MISSING_CONSTANT = -99.", "UNIT = KM")+
		column("C", "CHARACTER", 7, 1)+column("D", "REAL", 9, 5), "-99.0,X,-99.0")
	for name, null := range map[string]bool{"A B": true, "A_B": true, "C": true, "D": false} {
		if v, ok := row.Get(name); !ok || v.Null() != null {
			t.Errorf("%s: got %+v, %v", name, v, ok)
		}
	}
	if got := showValue(row.Cell(0)); got != "-99.0<KM>" {
		t.Errorf("got %s", got)
	}
}

func TestPath(t *testing.T) {
	for _, c := range [][5]string{
		{"FILE_SPECIFICATION_NAME", "/DATA/A.LBL", "FILE_NAME", "A.IMG", "DATA/A.LBL"},
		{"FILE_SPECIFICATION_NAME", "DATA/", "FILE_NAME", "A.IMG", "DATA/A.IMG"},
		{"FILE_NAME_SPECIFICATION", `DATA\X\A.LBL`, "B", "", "DATA/X/A.LBL"},
		{"FILE SPECIFICATION NAME", "[DATA.X]A.LBL;1", "B", "", "DATA/X/A.LBL"},
		{"PATH_NAME", "./DATA", "FILE_NAME", "A.LBL", "DATA/A.LBL"},
		{"PATH_NAME", "GO_0002:[DATA.X]", "FILE_NAME", "A.LBL", "DATA/X/A.LBL"},
		{"PATH_NAME", "DATA/A.LBL", "FILE_NAME", "A.LBL", "DATA/A.LBL"},
		{"PATH_NAME", "DATA/X/", "FILE_NAME", "DATA/X/A.LBL", "DATA/X/A.LBL"},
		{"PATH_NAME", "N/A", "FILE_NAME", "A.LBL", "A.LBL"},
		{"PATH_NAME", "DATA/", "FILE_NAME", "UNK", ""},
		{"PATH_NAME", "DATA/V1.0/", "FILE_NAME", "UNK", ""},
		{"A", "1.LBL", "B", "", ""},
	} {
		row := firstRow(t, column(c[0], "CHARACTER", 1, 20)+column(c[2], "CHARACTER", 22, 20),
			fmt.Sprintf("%-20s,%-20s", c[1], c[3]))
		if got := row.Path(); got != c[4] {
			t.Errorf("%q: got %q", c, got)
		}
	}
}

// cutFS ends each table as a download that broke off does.
type cutFS struct{ fs.FS }

type cutFile struct{ fs.File }

func (f cutFS) Open(name string) (fs.File, error) {
	file, err := f.FS.Open(name)
	if err == nil && name == "T.TAB" {
		file = cutFile{file}
	}
	return file, err
}

func (f cutFile) Read(buffer []byte) (int, error) {
	n, _ := f.File.Read(buffer)
	if n == 0 {
		return 0, io.ErrUnexpectedEOF
	}
	return n, nil
}

// Stat promises more than there is.
func (f cutFile) Stat() (fs.FileInfo, error) {
	return fstest.MapFS{"T.TAB": {Data: make([]byte, 1000)}}.Stat("T.TAB")
}

func TestStreamThatBreaksOffIsAnError(t *testing.T) {
	label := tableLabel("", "ROW_BYTES = 4\n"+column("A", "CHARACTER", 1, 4))
	for _, rows := range []string{"1111\n2222\n", "11112222"} {
		table, err := openTable(NewLoader(cutFS{volumeOf("T.LBL", label, "T.TAB", rows).fsys}))
		for err == nil {
			_, err = table.Next()
		}
		if !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("%q: got %v", rows, err)
		}
	}
}
