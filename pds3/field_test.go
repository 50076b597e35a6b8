package pds3

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
)

func checkTables(t *testing.T, cases [][4]string) {
	t.Helper()
	for _, c := range cases {
		if got := showTable(t, volumeOf("T.LBL", tableLabel(c[0], c[1]), "T.TAB", c[2])); got != c[3] {
			t.Errorf("%s %.60s\n%q\n got %s\nwant %s", c[0], c[1], c[2], got, c[3])
		}
	}
}

func TestScaling(t *testing.T) {
	whole := func(more ...string) string { return column("A", "ASCII_INTEGER", 1, 5, more...) }
	pair := func(more string) string { return whole("ITEMS = 2", "ITEM_BYTES = 2", "ITEM_OFFSET = 3", more) }
	checkTables(t, [][4]string{
		{"", whole("SCALING_FACTOR = 0.1", "OFFSET = 100"), "  250\n", "125"},
		{"", whole("SCALING_FACTOR = 0.1", "OFFSET = -180 <DEG>"), " 1801\n", "0.1"},
		{"", whole(`SCALING_FACTOR = "1.0E-9"`), "    3\n", "3E-09"},
		{"", whole("SCALING_FACTOR = 1.0", "OFFSET = 0"), "00010\n", "00010"},
		{"", whole("SCALING_FACTOR = N/A", "OFFSET = 2"), "    1\n  UNK\n", "3 / UNK"},
		{"", whole("SCALING_FACTOR = 0"), "    7\n", "7"},
		{"", pair("SCALING_FACTOR = 0.5"), " 1,22\n", "0.5, 11"},
		{"", pair("OFFSET = (1, 2)"), " 1,22\n", "2, 24"},
		{"", pair("OFFSET = (1, 2, 3)"), " 1,22\n", "1, 22 !table-scaling:3"},
	})
	for _, c := range []struct {
		keywords, cell string
		null           bool
	}{
		{"SCALING_FACTOR = 0.1; MISSING_CONSTANT = -999", " -999", true},
		{"SCALING_FACTOR = 0.1; MISSING_CONSTANT = -999", "-9990", false},
		{"SCALING_FACTOR = 0.1; MISSING_CONSTANT = -99.9", " -999", true},
		{"SCALING_FACTOR = 2", "-9998", true},
		{"SCALING_FACTOR = 2", "-4999", false},
		{`SCALING_FACTOR = "1/10"`, "   12", true},
	} {
		if cell := firstRow(t, whole(c.keywords), c.cell).Cell(0); cell.Null() != c.null {
			t.Errorf("%v: got %+v", c, cell)
		}
	}
}

func TestHeaderOrder(t *testing.T) {
	place := column("ID", "CHARACTER", 1, 1) + column("CENTER_LATITUDE", "REAL", 3, 3, "SCALING_FACTOR = 2") +
		column("CENTER_LONGITUDE", "REAL", 7, 3)
	const swapped, row, followed = "ID,CENTER_LONGITUDE,CENTER_LATITUDE\n", "a,125, 10\n", "a|20|125 !table-header-order:1"
	checkTables(t, [][4]string{
		{"", place, swapped + row, followed},
		{"", place, `#id,"Lon (deg)","Lat (deg)"` + "\n" + row, "a|20|125 !table-header-order:1 !table-header:1"},
		{"", place, "ID LON LAT\na 125  10\n", followed},
		{"", place, "CENTER_LONGITUDE,ID,CENTER_LATITUDE\n125,a, 10\n", followed},
		{"^TABLE = (T.TAB, 2)", place, swapped + row, followed},
		{"^TABLE = (T.TAB, 3)", place, swapped + "-,---,---\n" + row, followed},
		{"^TABLE = (T.TAB, 37 <BYTES>)", place, swapped + row, followed},
		{"^TABLE = (T.TAB, 2)", place, "ID,CENTER_LONGITUDE,PHI\n" + row, followed},
		{"^TABLE = (T.TAB, 2)", place, "ID,LON,PHI\n" + row, "a|250|10 !table-header-order:1"},
		{"", place, "ID,CENTER_LATITUDE,CENTER_LONGITUDE\n" + row, "a|250|10"},
		{"", place, "ID,CEN,CEN\n" + row, "a|250|10"},
	})
}

func TestSpreadsheet(t *testing.T) {
	field := func(name, kind string, number, items int) string {
		return fmt.Sprintf("OBJECT = FIELD; NAME = %s; DATA_TYPE = %s; FIELD_NUMBER = %d; BYTES = 9; ITEMS = %d;"+
			"END_OBJECT\n", name, kind, number, items)
	}
	fields := field("NOTE", "CHARACTER", 3, 1) + field("FILE_NAME", "CHARACTER", 1, 1) + field("XY", "ASCII_REAL", 2, 2)
	for _, c := range [][4]string{
		{"^SPREADSHEET = T.CSV", "COMMA", "\"A.LBL\",1,2,\"x, \"\"y\"\", z\"\r\nB.LBL,,4,\r\n", `A.LBL|1, 2|x, "y", z / B.LBL|, 4|`},
		{"^INDEX_TABLE = T.CSV", `"VERTICAL BAR"`, "A.LBL|1|2|x, y", "A.LBL|1, 2|x, y"},
		{"", "TAB", "A.LBL\t1\t\t\n", "A.LBL|1, |"},
		{"^HEADER = (T.CSV, 1); ^SPREADSHEET = (T.CSV, 2)", `";"`, "a;b;c;d\nA.LBL;1;2;\"\"\n", "A.LBL|1, 2|"},
		{"", "COMMA", "FILE_NAME,XY_0,XY_1,NOTE\nA.LBL,1,2,x\n", "A.LBL|1, 2|x"},
		{"", "COMMA", "XY[1],XY[2],NOTE,FILE_NAME\n1,2,x,A.LBL\n", "A.LBL|1, 2|x !table-header-order:1"},
		{"", "COMMA", "NOTE,XY,FILE_NAME\nx,1,2,A.LBL\n", "A.LBL|1, 2|x !table-header-order:1"},
		{"", "COMMA", "A.LBL,1,x\nB.LBL,1,2,\"cut", "!table-bad-row:1 / !table-row-truncated:2"},
	} {
		label := "PDS_VERSION_ID = PDS3; RECORD_TYPE = STREAM\n" + c[0] + "\nOBJECT = SPREADSHEET; ROW_BYTES = 40;" +
			"FIELD_DELIMITER = " + c[1] + "\n" + fields + "END_OBJECT\nEND\n"
		if got := showTable(t, volumeOf("T.LBL", label, "T.CSV", c[2])); got != c[3] {
			t.Errorf("%q\n got %s\nwant %s", c[2], got, c[3])
		}
	}
}

func TestHyphenContinuation(t *testing.T) {
	for _, c := range [][3]string{
		{"A", "(12.3-\r\n   45,2)", "12.345, 2"},
		{"A", "-12.3-  \n 4-\n5 <KM>", "-12.345"},
		{"A", "\"12-\n.5\"", "12.5"},
		{"A", "1.5E-\n3", "1.5E-3"},
		{"A", "(RE-\n  D,BLUE)", "RED, BLUE"},
		{"A", "NEAR_-\n  IR", "NEAR_IR"},
		{"A", "\"a hyphen-\n   ated word\"", "a hyphenated word"},
		{"A", "2010-01-\n 02T03:04:05", "2010-01-02T03:04:05"},
		{"A", "2010-01-02T03:0-\n 4:05", "2010-01-02T03:04:05"},
		{"A", "\"MRO-M-CTX-\n 2-EDR\"", "MRO-M-CTX-2-EDR"},
		{"PRODUCT_ID", "ABC-\n DEF", "ABC-DEF"},
		{"PRODUCT_ID", "{\"12-\n 34\", \"AB--\n CD\"}", "12-34, AB-CD"},
		{"^IMAGE", "\"AB-\n CD.IMG\"", "AB-CD.IMG"},
		{"A", "H-", "H-"},
		{"A", "H-\n/* a comment */", "H-"},
	} {
		text := "PDS_VERSION_ID = PDS3\n" + c[0] + " = " + c[1] + "\nB = 1\nEND\n"
		label, err := ReadLabel(strings.NewReader(text), "A.LBL")
		if err != nil {
			t.Fatal(err)
		}
		value, _ := label.Get(c[0])
		next, _ := label.Get("B")
		if value.Text() != c[2] || len(label.Findings) > 0 || next.Line != 3+strings.Count(c[1], "\n") {
			t.Errorf("%q: got %q, %v, and B on line %d", c[1], value.Text(), label.Findings, next.Line)
		}
		want, isNumber := Scalar(c[2]).Float()
		if got, _ := value.Float(); isNumber && got != want {
			t.Errorf("%q: got the number %v", c[1], got)
		}
	}
}

// All that is ever allocated bounds the peak from above.
func TestLongListsTakeBoundedMemory(t *testing.T) {
	for members, want := range map[int]string{
		1_000_000: "1000000", 7_500_000: "0 !label-long-list:2", 20_000_000: "error !label-too-large:0",
	} {
		text := "PDS_VERSION_ID = PDS3\nA = (" + strings.Repeat("1,", members) + ")\nB = (1, 2)\nEND\n"
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		label, err := ReadLabel(strings.NewReader(text), "A.LBL")
		runtime.ReadMemStats(&after)
		var got string
		if err != nil {
			got = showError(err)
		} else if b, _ := label.Get("B"); len(b.Items) == 2 {
			got = fmt.Sprint(len(label.Statements[1].Value.Items)) + showFindings(label.Findings...)
		}
		if megabytes := (after.TotalAlloc - before.TotalAlloc) >> 20; got != want || megabytes > 300 {
			t.Errorf("%d members: got %s in %d MB, want %s", members, got, megabytes, want)
		}
	}
}

func BenchmarkFileObjects(b *testing.B) {
	for _, files := range []int{2000, 20000} {
		text := "PDS_VERSION_ID = PDS3\n" + strings.Repeat("^TABLE = (A.TAB, 2)\n"+
			"OBJECT = FILE; FILE_NAME = A.IMG; ^IMAGE = 2; ^STRUCTURE = A.FMT; END_OBJECT\n", files) + "END\n"
		loader := volumeOf("A.LBL", text, "A.FMT", "NOTE = 1\n")
		b.Run(fmt.Sprint(files), func(b *testing.B) {
			for b.Loop() {
				if label, err := loader.Label("A.LBL"); err != nil || len(label.Pointers()) != 3*files {
					b.Fatal(err)
				}
			}
		})
	}
}
