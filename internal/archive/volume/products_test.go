package volume

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/testkit/synth"
)

func TestProducts(t *testing.T) {
	a := tree{"DATA/A.LBL": detached("A", "A.IMG"), "DATA/A.IMG": "x"}
	one := func(statements ...string) tree { return tree{"DATA/A.LBL": label(statements...)} }
	combined := tree{"DATA/ALL.LBL": label("PRODUCT_ID = ALL", object("FILE", `^TABLE = "P.TAB"`), object("FILE", `FILE_NAME = "Q.TAB"`)), "DATA/P.TAB": "x", "DATA/Q.TAB": "x"}
	jp2 := one("PRODUCT_ID = A", object("COMPRESSED_FILE", `FILE_NAME = "A.JP2"`), object("UNCOMPRESSED_FILE", `FILE_NAME = "A.IMG"`, `^IMAGE = "A.IMG"`))
	note := label(object("TEXT", `NOTE = "x"`))
	const byVolume = "FILE_SPECIFICATION_NAME|PRODUCT_ID|VOLUME_ID"
	for _, c := range []struct {
		name  string
		files tree
		want  string
	}{
		{"label alone", a, "DATA/A.LBL[A.IMG]"},
		{"row names the label", a.with(mainTable("DATA/A.LBL|A")), "DATA/A.LBL@1[A.IMG]"},
		{"row names the data", a.with(mainTable("/data/a.img|A")), "DATA/A.LBL@1[A.IMG]"},
		{"rows name both", a.with(mainTable("DATA/A.IMG|A", "DATA/A.LBL|A")), "DATA/A.LBL@1[A.IMG]"},
		{"absent, rows name both", mainTable("DATA/A.LBL|A", "DATA/A.IMG|A"), "DATA/A.LBL@1[] label-missing"},
		{"absent, two products of one stem", mainTable("DATA/A.TAB|A1", "DATA/A.IMG|A2"), "DATA/A.IMG@2[A.IMG?] DATA/A.TAB@1[A.TAB?] label-missing label-missing"},
		{"folders in front", a.with(mainTable("DS/V_1/DATA/A.LBL|A", "DS/V_1/DATA/B.LBL|B")), "DATA/A.LBL@1[A.IMG] DATA/B.LBL@2[] label-missing"},
		{"several data sets", a.with(table("INDEX/INDEX", pathAndID+"|DATA_SET_ID", "DATA/A.LBL|A|X", "DATA/A.LBL|A|Y")), "DATA/A.LBL@1[A.IMG]"},
		{"no path column", a.with(table("INDEX/INDEX", "PRODUCT_ID", "B", "A")), "B@1[] DATA/A.LBL@2[A.IMG] label-missing"},
		{"file name alone", a.with(table("INDEX/INDEX", "FILE_NAME", "A.IMG")), "DATA/A.LBL@1[A.IMG]"},
		{"flattened copy", tree{"A.LBL": a["DATA/A.LBL"], "A.IMG": "x"}.with(table("INDEX", pathAndID, "DATA/X/A.LBL|A")), "A.LBL@1[A.IMG]"},
		{"namesake in another folder", a.with(mainTable("OTHER/A.LBL|B")), "DATA/A.LBL[A.IMG] OTHER/A.LBL@1[] label-missing"},
		{"index in the root, oddly named", a.with(table("FRAMES", pathAndID, "DATA/A.LBL|A")), "DATA/A.LBL@1[A.IMG]"},
		{"ISO 9660 names", tree{"DATA/A.LBL;1": a["DATA/A.LBL"], "DATA/A.IMG;1": "x"}.with(mainTable("DATA/A.LBL|A")), "DATA/A.LBL;1@1[A.IMG;1]"},
		{"names that differ in case", a.with(tree{"DATA/a.lbl": detached("a2", "a.img"), "DATA/a.img": "x"}, mainTable("DATA/A.LBL|A", "DATA/a.lbl|a2")), "DATA/A.LBL@1[A.IMG] DATA/a.lbl@2[a.img]"},
		{"attached twin of a claimed file", a.with(tree{"DATA/a.img": attached("B")}), "DATA/A.LBL[A.IMG] DATA/a.img[a.img]"},
		{"folders that differ in case", a.with(tree{"data/B.IMG": attached("B")}, mainTable("DATA/B.IMG|B")), "DATA/A.LBL[A.IMG] data/B.IMG@1[B.IMG]"},

		{"supplemental index", a.with(mainTable("DATA/A.LBL|A"), table("INDEX/SUPPLEMENTAL_INDEX", pathAndID, "X/A.LBL|A")), "DATA/A.LBL@1[A.IMG]"},
		{"two main indexes", table("INDEX/EDRINDEX", pathAndID, "DATA/A.IMG|A").with(table("INDEX/RDRINDEX", pathAndID, "DATA/A.JP2|A", "DATA/B.JP2|B")), "DATA/A.IMG@1[A.IMG?] DATA/B.JP2@2[B.JP2?] label-missing label-missing"},
		{"cumulative index too", a.with(mainTable("DATA/A.LBL|A"), table("INDEX/CUMINDEX", pathAndID, "DATA/Z.LBL|Z", "DATA/A.LBL|A")), "DATA/A.LBL@1[A.IMG]"},
		{"cumulative index alone", a.with(table("INDEX/CUMINDEX", byVolume, "DATA/A.LBL|OLD|V_0", "DATA/A.LBL|A|V_1", "DATA/B.LBL|B|V_1")), "DATA/A.LBL@2[A.IMG] DATA/B.LBL@3[] label-missing"},
		{"cumulative index without volumes", a.with(table("INDEX/CUMINDEX", pathAndID, "DATA/Z.LBL|Z", "DATA/A.LBL|A")), "DATA/A.LBL@2[A.IMG] index-foreign"},
		{"cumulative index of other volumes", table("INDEX/CUMINDEX", byVolume, "DATA/A.LBL|A|V_0"), "index-foreign"},
		{"volume spelt with a hyphen", table("INDEX/CUMINDEX", byVolume, "DATA/A.LBL|A|v-1"), "DATA/A.LBL@1[] label-missing"},
		{"names that only look cumulative or browse", table("INDEX/BROWN_INDEX", pathAndID, "DATA/A.LBL|A").with(table("INDEX/CIRCUMPOLAR_INDEX", pathAndID, "DATA/B.LBL|B")), "DATA/A.LBL@1[] DATA/B.LBL@1[] label-missing label-missing"},
		{"absent, rows repeat", mainTable("DATA/A.IMG|", "DATA/A.IMG|", "DATA/A.IMG|"), "DATA/A.IMG@1[A.IMG?] label-missing row-repeated row-repeated"},
		{"absent, products share a data file", mainTable("DATA/A.IMG|A1", "DATA/A.IMG|A2"), "DATA/A.IMG@1[A.IMG?] DATA/A.IMG@2[A.IMG?] label-missing label-missing"},
		{"absent, products share a label", mainTable("DATA/A.LBL|A1", "DATA/A.LBL|A2"), "DATA/A.LBL@1[] label-missing row-repeated"},
		{"rows repeat a label on disk", a.with(mainTable("DATA/A.IMG|A", "DATA/A.IMG|A")), "DATA/A.LBL@1[A.IMG]"},
		{"another product's row names the label", a.with(mainTable("DATA/A.LBL|B", "DATA/A.LBL|A")), "DATA/A.LBL@2[A.IMG] row-repeated"},
		{"labels share a data file", a.with(tree{"DATA/B.LBL": detached("B", "A.IMG")}, mainTable("DATA/A.IMG|A", "DATA/A.IMG|B")), "DATA/A.LBL@1[A.IMG] DATA/B.LBL@2[A.IMG]"},
		{"absent, named like a note", mainTable("DATA/ORBINFO.LBL|ORB"), "DATA/ORBINFO.LBL@1[] label-missing"},
		{"a table of files as data", one("PRODUCT_ID = A", `^TABLE = "A.TAB"`, object("TABLE", object("COLUMN", "NAME = FILE_NAME"))).with(tree{"DATA/A.TAB": "x"}).renamed("DATA/A.LBL", "DATA/OBS_INDEX.LBL"), "DATA/OBS_INDEX.LBL[A.TAB]"},
		{"pointer to another product", one(`^IMAGE = "A.IMG"`, `^DARK_IMAGE = "D.IMG"`).with(tree{"DATA/A.IMG": "x", "DATA/D.IMG": attached("D")}), "DATA/A.LBL[A.IMG,D.IMG] DATA/D.IMG[D.IMG]"},
		{"text cut short", tree{"DATA/T.TXT": "PDS_VERSION_ID = PDS3\r\nPRODUCT_ID = \"T"}, "label-truncated"},
		{"FILE_NAME outside", one("PRODUCT_ID = A", `FILE_NAME = "..\..\A.DAT"`), "DATA/A.LBL[] pointer-outside"},
		{"browse and geometry indexes", table("INDEX/BROWSE_INDEX", pathAndID, "X/A.LBL|A").with(table("INDEX/GEO_MARS", pathAndID, "DATA/B.LBL|B")), ""},
		{"index table absent", a.with(tree{"INDEX/INDEX.LBL": mainTable()["INDEX/INDEX.LBL"]}), "DATA/A.LBL[A.IMG] index-missing"},
		{"index label absent", a.with(tree{"INDEX/INDEX.TAB": "x"}), "DATA/A.LBL[A.IMG] index-unlabelled"},
		{"index label empty", a.with(tree{"INDEX/INDEX.LBL": ""}), "DATA/A.LBL[A.IMG] not-a-label"},
		{"another label in INDEX is empty", a.with(tree{"INDEX/FRAMES.LBL": ""}), "DATA/A.LBL[A.IMG] index-unreadable"},
		{"path counted from INDEX", a.with(mainTable("../DATA/A.LBL|A")), "DATA/A.LBL@1[A.IMG]"},
		{"path is only a folder", a.with(mainTable("DATA/|B", "DATA/|A")), "B@1[] DATA/A.LBL@2[A.IMG] label-missing"},
		{"index out of place", table("OLD/FRAMES", pathAndID, "DATA/A.LBL|A"), "index-unused"},

		{"rows that list no product", tree{"DATA/N.TXT": note}.with(mainTable("CATALOG/D.CAT|", "DOCUMENT/D.LBL|D", "BROWSE/A.LBL|A", "AAREADME.TXT|", "DATA/N.TXT|")), ""},
		{"EXTRAS", tree{"EXTRAS/A.IMG": attached("A"), "EXTRAS/B.IMG": attached("B"), "EXTRAS/C.LBL": "", "SOFTWARE/D.IMG": attached("D")}.with(mainTable("EXTRAS/B.IMG|B")), "EXTRAS/B.IMG@1[B.IMG]"},
		{"browse, documents and notes", tree{"BROWSE/A.LBL": detached("A", "A.PNG"), "DATA/BROWSE/A.LBL": detached("A", "A.PNG"), "DOCUMENT/D.LBL": "", "DATA/DATAINFO.TXT": note, "DATA/D.LBL": label(`^DOCUMENT = "D.PDF"`)}, ""},
		{"browse label beside the data", one("PRODUCT_ID = A", "BROWSE_USAGE_ID = PRIMARY", `^IMAGE = "A.PNG"`), "browse-misplaced"},
		{"picture as data", one("PRODUCT_ID = A", `^PNG_DOCUMENT = "A.PNG"`).with(tree{"DATA/A.PNG": "x"}), "DATA/A.LBL[A.PNG]"},
		{"text as data", one("PRODUCT_ID = A", `^TEXT = "A.TXT"`).with(tree{"DATA/A.TXT": "x"}, mainTable("DATA/A.LBL|A")), "DATA/A.LBL@1[A.TXT]"},
		{"catalogue of stars", tree{"DATA/CATALOG/A.TAB": attached("A")}, "DATA/CATALOG/A.TAB[A.TAB]"},
		{"hidden files and backups", a.with(tree{"DATA/._A.LBL": "\x00\x05", ".git/A.LBL": "", "DATA/A.LBL~": a["DATA/A.LBL"], "DATA/A.LBL.bak": a["DATA/A.LBL"]}), "DATA/A.LBL[A.IMG]"},
		{"include file", tree{"DATA/ENG.LBL": object("TABLE", "ROWS = 1", object("COLUMN", "NAME = X")) + "\r\nEND\r\n"}, ""},

		{"no pointer", one("PRODUCT_ID = A"), "DATA/A.LBL[]"},
		{"minimal label", one("PRODUCT_ID = A", `FILE_NAME = "A.DAT"`), "DATA/A.LBL[A.DAT?] data-missing"},
		{"attached", tree{"DATA/A.IMG": attached("A")}.with(mainTable("DATA/A.IMG|A")), "DATA/A.IMG@1[A.IMG]"},
		{"attached and detached", a.with(tree{"DATA/A.IMG": attached("A")}), "DATA/A.LBL[A.IMG]"},
		{"attached, row names a label", tree{"DATA/A.IMG": attached("A")}.with(mainTable("DATA/A.LBL|A")), "DATA/A.IMG@1[A.IMG]"},
		{"attached and renamed", tree{"DATA/B.IMG": label("RECORD_BYTES = 80", "LABEL_RECORDS = 2", `^IMAGE = ("A.IMG", 3)`)}, "DATA/B.IMG[B.IMG]"},
		{"combined", combined.with(mainTable("DATA/Q.TAB|Q", "DATA/P.TAB|P")), "DATA/ALL.LBL@1[P.TAB,Q.TAB]"},
		{"combined, file names alone", combined.with(table("INDEX/INDEX", "FILE_NAME|PRODUCT_ID", "Q.TAB|Q", "P.TAB|P")), "DATA/ALL.LBL@1[P.TAB,Q.TAB]"},
		{"compressed", jp2.with(tree{"DATA/A.JP2": "x"}, mainTable("DATA/A.JP2|A")), "DATA/A.LBL@1[A.JP2]"},
		{"decompressed", jp2.with(tree{"DATA/A.IMG": attached("A")}), "DATA/A.LBL[A.IMG]"},
		{"pointers that are no data", one(`^HEADER = ("A.IMG", 1)`, `^DESCRIPTION = "D.TXT"`, `^X_DESC = "D.TXT"`, `^ICD = "I.PDF"`, `^PDF_DOCUMENT = "P.PDF"`, `^DATA_SET_MAP_PROJECTION = "M.CAT"`, `^IMAGE = ("a.img", 2)`).with(tree{"DATA/A.IMG": "x"}), "DATA/A.LBL[A.IMG]"},

		{"data missing, one warning", one(`^IMAGE = "A.IMG"`, `^TABLE = "A.TAB"`), "DATA/A.LBL[A.IMG?,A.TAB?] data-missing"},
		{"label missing", tree{"DATA/A.IMG": "x"}.with(mainTable("DATA/A.LBL|A")), "DATA/A.LBL@1[A.IMG] label-missing"},
		{"label missing, row has both", table("INDEX/INDEX", pathAndID+"|FILE_NAME", "DATA/A.LBL|A|B.TAB"), "DATA/A.LBL@1[B.TAB?] label-missing"},
		{"empty label", a.with(tree{"DATA/A.LBL": ""}, mainTable("DATA/A.IMG|A")), "!DATA/A.LBL@1[] not-a-label"},
		{"garbage label", tree{"DATA/A.LBL": "\x89PNG\x00\x01"}, "!DATA/A.LBL[] not-a-label"},
		{"void label", one(), "!DATA/A.LBL[] label-void"},
		{"refused label", one(strings.Repeat("OBJECT = X\r\n", 70)), "!DATA/A.LBL[] label-too-deep"},
		{"pointer outside", one("PRODUCT_ID = A", `^IMAGE = "../../A.IMG"`), "DATA/A.LBL[] pointer-outside"},
		{"pointer to a folder", one("PRODUCT_ID = A", `^IMAGE = "/DATA"`), "DATA/A.LBL[DATA?] data-missing"},
		{"row outside", mainTable("../A.LBL|A"), "!INDEX/INDEX.TAB@1[] row-outside"},
		{"nameless row", a.with(mainTable("DATA/A.LBL|A", "N/A|UNK")), "DATA/A.LBL@1[A.IMG] !INDEX/INDEX.TAB@2[] row-nameless"},
		{"row too long", a.with(mainTable("DATA/A.LBL|A", strings.Repeat("x", 1<<20)+"|B")), "DATA/A.LBL@1[A.IMG] !INDEX/INDEX.TAB[] table-row-too-long"},
	} {
		if got := outline(t, wholeVolume(c.files.with(voldesc("V_1")).fs(), "folder", noFindings(t))); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestRejectionNamesFileLineAndRemedy(t *testing.T) {
	_, findings := productsOf(t, wholeVolume(tree{"A.LBL": "", "B.LBL": label(strings.Repeat("OBJECT = X\r\n", 70))}.fs(), "v", noFindings(t)))
	if len(findings) != 2 {
		t.Fatalf("got %v", findings)
	}
	for _, f := range findings {
		if f.Severity != diag.Error || f.File == "" || f.Line == 0 || f.Hint == "" {
			t.Errorf("incomplete: %#v", f)
		}
	}
}

// A lockedFS refuses to open one name.
type lockedFS struct {
	fs.FS
	locked string
}

func (l lockedFS) Open(name string) (fs.File, error) {
	if name == l.locked {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrPermission}
	}
	return l.FS.Open(name)
}

func TestNoPermission(t *testing.T) {
	files := tree{"DATA/A/A.IMG": attached("A"), "DATA/B/B.IMG": attached("B")}.fs()
	for locked, want := range map[string]string{
		"DATA/A":       "DATA/B/B.IMG[B.IMG] folder-unreadable",
		"DATA/A/A.IMG": "!DATA/A/A.IMG[] DATA/B/B.IMG[B.IMG] read-failed",
	} {
		if got := outline(t, wholeVolume(lockedFS{files, locked}, "v", noFindings(t))); got != want {
			t.Errorf("%s: got %s, want %s", locked, got, want)
		}
	}
}

func TestGet(t *testing.T) {
	files := table("INDEX/INDEX", pathAndID+"|TARGET_NAME|FILTER_NAME", "DATA/A.LBL|ROW|MARS|RED").with(tree{"DATA/A.LBL": label(
		"PRODUCT_ID = A", `TARGET_NAME = "N/A"`, `START_TIME = UNK`,
		object("IMAGE_MAP_PROJECTION", "CENTER_LATITUDE = 0"),
		object("TABLE", "START_TIME = 2001", "PRODUCT_ID = INNER", object("COLUMN", "UNIT = KM"), object("X", "ORBIT_NUMBER = 2")),
		object("Y", "ORBIT_NUMBER = 1"))})
	files["INDEX/INDEX.LBL"] = strings.Replace(files["INDEX/INDEX.LBL"], "^", "DATA_SET_ID = ALL\r\nVOLUME_ID = {V1, V2}\r\n^", 1)
	products, _ := productsOf(t, wholeVolume(files.fs(), "v", noFindings(t)))
	for keywords, want := range map[string]string{
		"PRODUCT_ID":             "A DATA/A.LBL:2",
		"START_TIME":             "2001 DATA/A.LBL:9",
		"ORBIT_NUMBER":           "1 DATA/A.LBL:19",
		"TARGET_NAME":            "MARS INDEX/INDEX.TAB:1",
		"FILTER_NAME PRODUCT_ID": "A DATA/A.LBL:2",
		"DATA_SET_ID":            "ALL INDEX/INDEX.LBL:2",
		"VOLUME_ID":              "",
		"CENTER_LATITUDE":        "",
		"UNIT":                   "",
	} {
		got := ""
		if found, ok := products[0].Get(strings.Fields(keywords)...); ok {
			got = fmt.Sprintf("%s %s:%d", found.Raw, found.File, found.Line)
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", keywords, got, want)
		}
	}
}

func manyProducts(n int) tree {
	files := tree{}
	var rows []string
	for i := range n {
		name := fmt.Sprintf("DATA/%d/P.LBL", i)
		rows = append(rows, fmt.Sprintf("%s|P%d", name, i))
		if i%3 > 0 {
			files[name] = detached(fmt.Sprint("P", i), "P.IMG")
		}
	}
	return files.with(mainTable(rows...))
}

func TestFindingsDoNotDependOnWorkers(t *testing.T) {
	files := manyProducts(300).fs()
	var runs [][]diag.Finding
	for _, workers := range []int{1, 7} {
		v := wholeVolume(files, "v", noFindings(t))
		v.workers = workers
		products, findings := productsOf(t, v)
		if len(products) != 300 || len(findings) != 300 {
			t.Fatalf("%d products, %d findings", len(products), len(findings))
		}
		runs = append(runs, findings)
	}
	if !slices.Equal(runs[0], runs[1]) {
		t.Error("the findings differ")
	}
}

func TestProductsStops(t *testing.T) {
	v := wholeVolume(manyProducts(50).fs(), "v", noFindings(t))
	full := errors.New("disk full")
	if err := v.Products(t.Context(), nil, func(*Product) error { return full }, func(diag.Finding) {}); err != full {
		t.Errorf("after a failed visit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := v.Products(ctx, nil, func(*Product) error { return nil }, func(diag.Finding) {}); err != context.Canceled {
		t.Errorf("after an interrupt: %v", err)
	}
}

func BenchmarkProducts(b *testing.B) {
	for _, c := range []struct {
		name     string
		write    func(string, int) error
		products int
	}{{"labels", synth.PSA, 2000}, {"rows", synth.IndexOnly, 1_000_000}} {
		b.Run(c.name, func(b *testing.B) {
			dir := b.TempDir()
			if err := c.write(dir, c.products); err != nil {
				b.Fatal(err)
			}
			var visited atomic.Int64
			for b.Loop() {
				err := discover(b, Options{}, dir)[0].Products(b.Context(), nil, func(*Product) error { visited.Add(1); return nil }, func(diag.Finding) {})
				if err != nil {
					b.Fatal(err)
				}
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(visited.Load()), "ns/product")
			b.ReportMetric(float64(memory.HeapSys)/1e6, "MB-heap")
		})
	}
}
