package side

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/pds3stac/pds3stac/diag"
)

// read returns what a file says of the product DATA/A.LBL, and the findings.
func read(text string) string {
	table, err := OpenCSV("t.csv", strings.NewReader(text))
	if err != nil {
		return diag.From(err, "", "").Code
	}
	var said []string
	set, _ := Load(background, []*Table{table}, func(f diag.Finding) { said = append(said, fmt.Sprint(f.Code, "@", f.Line)) })
	rows, err := set.NewJoin().Rows(product("DATA/A.LBL", "A"))
	if err != nil {
		return err.Error()
	}
	for _, row := range rows {
		for i, column := range table.Columns {
			if cell := row.Cell(i); !isKey(column.Name) && !cell.Null() {
				said = append(said, fmt.Sprintf("%s=%s%s@%d", column.Name, cell.Raw, cell.Unit, cell.Line))
			}
		}
	}
	return strings.Join(said, " ")
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

var sheets = [][2]string{
	{"PRODUCT_ID,X\nA,12.5\n", "X=12.5@2"},
	{"\ufeffproduct id;Phase angle (°)\r\nA;12,5", "PHASE_ANGLE=12.5deg@2"},
	{"My table, of March;;\n;;\nID;X;\n;;\nB;1;\na;-0,25;\n", "X=-0.25@6"},
	{"sep=;\nID;X\nA;1.234,5\n", "X=1234.5@3"},
	{"ID;X\nA;1\u202f234,5\n", "X=1234.5@2"},
	{"ID;X\nA;1,234\n", "X=1.234@2"},
	{"ID;X\nA;\u22121,5E-3\n", "X=-1.5E-3@2"},
	{"ID,X\nA,\"1,234\"\n", "csv-number-ambiguous@2 X=1,234@2"},
	{"ID,X\nA,\"1,234\"\nB,\"12,5\"\n", "X=1.234@2"},
	{"ID,X\nA,\"1,234\"\nB,\"2,000.5\"\n", "X=1234@2"},
	{"ID;X\nA;2.500\nB;1.234,5\n", "X=2500@2"},
	{"ID;X\nA;-2.500.000\nB;0,5\n", "X=-2500000@2"},
	{"ID;X\nA;2.500\nB;12,5\n", "csv-number-ambiguous@2 X=2.500@2"},
	{"ID;X\nA;2.500\nB;1.234,5\nC;0.25\n", "csv-number-ambiguous@2 X=2.500@2"},
	{"ID;X\nA;2.500\n", "X=2.500@2"},
	{"ID;X\nA;2,500\nB;0.25\n", "csv-number-ambiguous@2 X=2,500@2"},
	{"File;march.xlsx\nProduct ID;X\nA;1\n", "X=1@3"},
	{"ID;X\nA;label\n", "X=label@2"},
	{"ID,File,X\n1,A.IMG,5\n", "X=5@2"},
	{"ID,File,X\nB,A.IMG,5\n", ""},
	{"ID,X\rB,1\rA,2\r", "X=2@3"},
	{"ID\tX\tY\nA\t\t2\n", "Y=2@2"},
	{"ID|X\nA|1\n", "X=1@2"},
	{"ID, X\n A , \"two\nlines\"\n", "X=two\nlines@2"},
	{"\"X\n(km)\",ID\n\"one\ntwo\",B\n3,A\n", "X=3km@5"},
	{"ID,X\nA,cr\xe9\xe9\n", "X=créé@2"},
	{inUTF16("ID\tX\r\nA\té\r\n", binary.LittleEndian), "X=é@2"},
	{inUTF16("ID,X\nA,1\n", binary.BigEndian), "X=1@2"},
	{"File,X\n.\\data\\a.img,1\n", "X=1@2"},
	{"Path,File name,X\nVOL/DATA/,A,1\nOTHER,A,2\n", "X=1@2"},
	{"Path,X\nhttps://example.org/v/DATA/A.IMG,1\n", "X=1@2"},
	{"ID,X\nA\n", ""},
	{"ID,X\nA,12,5\n", "table-bad-row@2"},
	{"ID,X\nB,\"open\nA,1\n", "table-bad-row@2"},
	{"ID,X,x\nA,1,2\n", "csv-header-repeated"},
	{"NAME,X\nA,1\n", "csv-header-missing"},
	{"", "csv-header-missing"},
	{"PK\x03\x04\x00\x00", "read-failed"},
}

func TestCSVAsSpreadsheetsSaveIt(t *testing.T) {
	for _, c := range sheets {
		if got := read(c[0]); got != c[1] {
			t.Errorf("%q: got %q, want %q", c[0], got, c[1])
		}
	}
}

func TestALineThatIsNotTextIsNamed(t *testing.T) {
	_, err := OpenCSV("a.csv", strings.NewReader("ID,X\rA,1\rB,\x002\r"))
	if err == nil || !strings.HasPrefix(err.Error(), "a.csv:3: ") {
		t.Errorf("got %v, want an error on line 3", err)
	}
}

func FuzzCSV(f *testing.F) {
	for _, c := range sheets {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		if strings.HasPrefix(text, "\xef") || strings.HasPrefix(text, "\xfe") || strings.HasPrefix(text, "\xff") {
			return
		}
		if plain, marked := read(text), read("\ufeff"+text); plain != marked {
			t.Errorf("a byte order mark turns %q into %q", plain, marked)
		}
	})
}
