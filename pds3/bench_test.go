package pds3

import (
	"fmt"
	"io"
	"strings"
	"testing"
)

// sampleLabel is 3 KB, with the usual mix of values.
var sampleLabel = func() string {
	text := "PDS_VERSION_ID = PDS3\n/* Identification */\n^IMAGE = (\"A.IMG\", 2)\n"
	for i := range 14 {
		text += fmt.Sprintf("%-28s = \"ORB-M-CAM-2-EDR-V1.0\"\n%-28s = 2004-02-06T02:07:06.418\n"+
			"%-28s = -12.5 <DEG>\n%-28s = (1.5, 2.5)\n",
			fmt.Sprint("SOME_ID_", i), fmt.Sprint("SOME_TIME_", i), fmt.Sprint("SOME_ANGLE_", i),
			fmt.Sprint("SOME_PAIR_", i))
	}
	text += "OBJECT = IMAGE\n  LINES = 1024\n  NOTE = \"Text that runs\n    over two lines.\"\nEND_OBJECT = IMAGE\n" +
		"END\n"
	return strings.ReplaceAll(text, "\n", "\r\n")
}()

func BenchmarkReadLabel(b *testing.B) {
	b.SetBytes(int64(len(sampleLabel)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := ReadLabel(strings.NewReader(sampleLabel), "A.LBL"); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkNotLabel(b *testing.B) {
	rows := strings.Repeat(rowsAB, 1000)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := ReadLabel(strings.NewReader(rows), "A.TAB"); err != ErrNotLabel {
			b.Fatal(err)
		}
	}
}

// BenchmarkRow reads one row of 30 columns, and its path.
func BenchmarkRow(b *testing.B) {
	for _, c := range [][3]string{{"commas", ",", ""}, {"blanks", " ", ""}, {"misplaced", ",", "    "}} {
		b.Run(c[0], func(b *testing.B) {
			columns, row := column("FILE_SPECIFICATION_NAME", "CHARACTER", 1, 14), c[2]+"DATA/X/001.LBL"
			for i := range 29 {
				columns += column(fmt.Sprint("C", i), "ASCII_REAL", 16+10*i, 9)
				row += c[1] + "  -123.45"
			}
			loader := volumeOf("T.LBL", tableLabel("", columns), "T.TAB", strings.Repeat(row+"\r\n", 20000))
			b.SetBytes(int64(len(row)))
			b.ReportAllocs()
			var table *Table
			for b.Loop() {
				if table == nil {
					table, _ = openTable(loader)
				}
				if row, err := table.Next(); err == io.EOF {
					table.Close()
					table = nil
				} else if row.Path() != "DATA/X/001.LBL" {
					b.Fatal(row, err)
				}
			}
		})
	}
}
