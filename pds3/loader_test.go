package pds3

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"
)

// volumeOf makes a Loader from names and contents in turn.
func volumeOf(files ...string) *Loader {
	fsys := fstest.MapFS{}
	for i := 0; i < len(files); i += 2 {
		fsys[files[i]] = &fstest.MapFile{Data: []byte(files[i+1])}
	}
	return NewLoader(fsys)
}

func TestPointers(t *testing.T) {
	for _, c := range [][2]string{
		{"^A = 3", "A @200"},
		{"^A = 3 <BYTES>", "A @2"},
		{`^A = " F.IMG"`, "A F.IMG@0"},
		{"^A = (F.IMG)", "A F.IMG@0"},
		{`^A = ("F.IMG", 2)`, "A F.IMG@100"},
		{`^A = ("F.IMG;1", 2 <bytes>)`, "A F.IMG@1"},
		{`^A = "0010"`, "A 0010@0"},
		{`^A = {"F", "G"}`, "A F@0, A G@0"},
		{`^A = (("F", 2), ("G", 3))`, "A F@100, A G@200"},
		{`^A = "[X.Y]F.IMG"`, "A /X/Y/F.IMG@0"},
		{`^A = "[.X]F.IMG"`, "A X/F.IMG@0"},
		{`^A = "..\X\F.IMG"`, "A ../X/F.IMG@0"},
		{"RECORD_TYPE = VARIABLE_LENGTH\n^A = 3", "A @0"},
		{"RECORD_TYPE = STREAM\n^A = 3\n^B = 3 <BYTES>", "A @0, B @2"},
		{`^A = "N/A"`, ""},
		{"OBJECT = FILE\nFILE_NAME = F\nRECORD_BYTES = 7 <BYTES>\n^A = 2\nEND_OBJECT\n^B = 2", "A F@7, B @100"},
	} {
		var got []string
		for _, p := range mustRead(t, "RECORD_BYTES = 100\n"+c[0]).Pointers() {
			got = append(got, fmt.Sprintf("%s %s@%d", p.Name, p.File, p.Offset))
		}
		if strings.Join(got, ", ") != c[1] {
			t.Errorf("%s: got %q, want %s", c[0], got, c[1])
		}
	}
}

func TestLocate(t *testing.T) {
	loader := volumeOf("DATA/X/f.img", "", "LABEL/T.FMT", "", "CATALOG/DSMAP.CAT", "", "DOCUMENT/D.TXT", "",
		"DATA/Y/G.IMG", "")
	for _, c := range [][3]string{
		{"IMAGE", "", "DATA/X/A.LBL true"},
		{"IMAGE", "F.IMG", "DATA/X/f.img true"},
		{"IMAGE", "/DATA/Y/G.IMG", "DATA/Y/G.IMG true"},
		{"IMAGE", "DATA/Y/G.IMG", "DATA/Y/G.IMG true"},
		{"IMAGE", "../Y/G.IMG", "DATA/Y/G.IMG true"},
		{"IMAGE", "D.TXT", "DATA/X/D.TXT false"},
		{"IMAGE", "../../../F.IMG", " false"},
		{"ROW_STRUCTURE", "T.FMT", "LABEL/T.FMT true"},
		{"STRUCTURE", "../../../label/T.FMT", "LABEL/T.FMT true"},
		{"DATA_SET_MAP_PROJECTION", "DSMAP.CAT", "CATALOG/DSMAP.CAT true"},
		{"MODE_DESC", "D.TXT", "DOCUMENT/D.TXT true"},
	} {
		name, ok := loader.Locate(&Label{File: "DATA/X/A.LBL"}, Pointer{Name: c[0], File: c[1]})
		if got := fmt.Sprint(name, " ", ok); got != c[2] {
			t.Errorf("^%s = %s: got %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestIncludes(t *testing.T) {
	files := []string{
		"LABEL/A.FMT", "N = 1\nOBJECT = B\n^STRUCTURE = C.FMT\nEND_OBJECT", "LABEL/C.FMT", "M = 2\nEND",
		"LABEL/LOOP.FMT", "^STRUCTURE = LOOP.FMT", "LABEL/CUT.FMT", "OBJECT = B\n",
	}
	for i := range 17 {
		files = append(files, fmt.Sprintf("DEEP%d.FMT", i), fmt.Sprintf("^STRUCTURE = DEEP%d.FMT", i+1),
			fmt.Sprintf("WIDE%d.FMT", i), strings.Repeat(fmt.Sprintf("^STRUCTURE = WIDE%d.FMT\n", i+1), 9))
	}
	files = append(files, "WIDE8.FMT", strings.Repeat("A = 1\n", 5000))
	for _, c := range [][2]string{
		{"A.FMT", "T{^STRUCTURE=A.FMT N=1 FIRST{} B{^STRUCTURE=C.FMT M=2} LAST{}}"},
		{"C.FMT", "T{^STRUCTURE=C.FMT M=2 FIRST{} LAST{}}"},
		{"NONE.FMT", "T{^STRUCTURE=NONE.FMT FIRST{} LAST{}} !include-missing:4"},
		{"CUT.FMT", "T{^STRUCTURE=CUT.FMT FIRST{} LAST{}} !include-unreadable:4"},
		{"LOOP.FMT", "error !include-cycle:4"},
		{"DEEP0.FMT", "error !include-too-deep:4"},
		{"WIDE0.FMT", "error !label-too-large:0"},
	} {
		label := "OBJECT = T\nOBJECT = FIRST\nEND_OBJECT\n^STRUCTURE = " + c[0] +
			"\nOBJECT = LAST\nEND_OBJECT\nEND_OBJECT\nEND"
		loader := volumeOf(append(files, "DATA/A.LBL", label)...)
		for range 2 { // the second time from the cache
			if got := showLabel(loader.Label("DATA/A.LBL")); got != c[1] {
				t.Errorf("%s: got %.200s, want %s", c[0], got, c[1])
			}
		}
	}
}
