package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func (w workplace) lists(file, want string) {
	w.Helper()
	want = "volume,path,row,outcome,collection,item,code\n" + strings.ReplaceAll(strings.TrimSpace(want), "\t", "") + "\n"
	if got := strings.ReplaceAll(w.read(file), strings.ToLower(camera), "cam"); got != want {
		w.Errorf("%s holds\n%s\nwant\n%s", file, got, want)
	}
}

func (w workplace) detached(name, id string, statements ...string) {
	w.write(name, oneLabel+"PRODUCT_ID = \""+id+"\"\nTARGET_NAME = MARS\nSTART_TIME = 2005-06-07T08:09:10\n"+
		strings.Join(statements, "\n")+"\nEND\n")
}

func TestEveryOutcomeOfTheInventory(t *testing.T) {
	w := newWorkplace(t)
	w.volume("V1", "SKIP")
	w.detached("V1/DATA/A.LBL", "A", `^IMAGE = "A.DAT"`, `^DESCRIPTION = "HOW.TXT"`)
	w.product("V1", "OLD", "PRODUCT_ID = B", "PRODUCT_VERSION_ID = 1")
	w.product("V1", "NEW", "PRODUCT_ID = B", "PRODUCT_VERSION_ID = 2")
	for _, name := range []string{
		"DATA/A.DAT", "DATA/A.DAT~", "DATA/HOW.TXT", "DATA/BAD.DAT", "DATA/LOST.IMG", "DATA/.DS_Store", "=SUM(1).TAR",
		"EXTRAS/X.IMG", "INDEX/MORE.TAB", ".git/HEAD",
	} {
		w.write("V1/"+name, "x")
	}
	w.write("V1/DATA/BAD.LBL", "")
	w.write("V1/BROWSE/A.GIF", tinyGIF)
	w.write("V1/BROWSE/OLD.GIF", tinyGIF)
	os.Symlink("nowhere", w.path("V1/DATA/LINK.IMG"))
	w.index("V1", "FILE_SPECIFICATION_NAME START_TIME", 6, "DATA/A.LBL 2005-06-07", "DATA/FAR.IMG 2005-06-07",
		"DATA/FAR.IMG 2005-06-08", "DATA/OLD.IMG 2005-06-07", "DOCUMENT/SIS.PDF 2005-06-07", "../X.IMG 2005-06-07")
	w.write("config.yaml", "datasets:\n  - exclude: 'DATA/SKIP.*'\n")

	const convert = "convert V1 -o out -c config.yaml"
	const codes = "file-unused file-unused file-unused label-missing not-a-label product-superseded row-outside " +
		"row-repeated symlink-broken"
	const want = `
		V1,'=SUM(1).TAR,,unused,,,file-unused
		V1,VOLDESC.CAT,,ancillary,,,
		V1,BROWSE/A.GIF,,asset,cam,A,
		V1,BROWSE/OLD.GIF,,superseded,cam,B,product-superseded
		V1,DATA/A.DAT,,asset,cam,A,
		V1,DATA/A.DAT~,,unused,,,
		V1,DATA/A.LBL,,written,cam,A,
		V1,DATA/BAD.DAT,,rejected,,,not-a-label
		V1,DATA/BAD.LBL,,rejected,,,not-a-label
		V1,DATA/HOW.TXT,,ancillary,,,
		V1,DATA/LINK.IMG,,unused,,,symlink-broken
		V1,DATA/LOST.IMG,,unused,,,file-unused
		V1,DATA/NEW.IMG,,written,cam,B,
		V1,DATA/OLD.IMG,,superseded,cam,B,product-superseded
		V1,DATA/SKIP.IMG,,excluded,,,
		V1,EXTRAS/X.IMG,,ancillary,,,
		V1,INDEX/INDEX.LBL,,ancillary,,,
		V1,INDEX/INDEX.TAB,,ancillary,,,
		V1,INDEX/MORE.TAB,,unused,,,file-unused
		V1,INDEX/INDEX.TAB,1,written,cam,A,
		V1,INDEX/INDEX.TAB,2,written,cam,FAR,label-missing
		V1,INDEX/INDEX.TAB,3,repeated,cam,FAR,row-repeated
		V1,INDEX/INDEX.TAB,4,superseded,cam,B,product-superseded
		V1,INDEX/INDEX.TAB,5,ancillary,,,
		V1,INDEX/INDEX.TAB,6,rejected,,,row-outside
		V1,.git/HEAD,,unused,,,
		V1,DATA/.DS_Store,,unused,,,`
	counted := w.run(convert, 1, codes).Summary
	if counted["files"] != 21 || counted["unused"] != 7 {
		t.Errorf("the summary is %v", counted)
	}
	w.run(convert+" --inventory first.csv --workers 1", 1, codes)
	w.lists("first.csv", want)

	// A label that is spoilt behind its time's back shows that the volume is skipped.
	info, _ := os.Stat(w.path("V1/DATA/A.LBL"))
	w.write("V1/DATA/A.LBL", strings.Repeat("?", int(info.Size())))
	os.Chtimes(w.path("V1/DATA/A.LBL"), time.Time{}, info.ModTime())
	w.run(convert+" --inventory again.csv", 1, codes)
	w.lists("again.csv", want)
}

func TestTheInventoriesOfCheckAndIngest(t *testing.T) {
	w := newWorkplace(t)
	w.volume("area/storage/V1", "A")
	w.volume("area/storage/V2", "B")
	w.detached("area/storage/V2/DATA/C.LBL", "C", `^IMAGE = "C.IMG"`)
	w.try("pds3stac check area/storage/V2 --inventory check.csv")
	w.lists("check.csv", `
		V2,VOLDESC.CAT,,ancillary,,,
		V2,DATA/B.IMG,,written,,,
		V2,DATA/C.LBL,,rejected,,,data-missing`)

	putRequest(t, w.path("area"), "r1", "V1")
	putRequest(t, w.path("area"), "r2", "V2")
	for _, flag := range []string{"--dry-run", ""} {
		w.remove("ingest.csv")
		if e := w.try("pds3stac ingest area -o out --inventory ingest.csv " + flag); e.Summary["files"] != 5 {
			t.Errorf("the summary is %v", e.Summary)
		}
		w.lists("ingest.csv", `
			V1,VOLDESC.CAT,,ancillary,,,
			V1,DATA/A.IMG,,written,cam,A,
			V2,VOLDESC.CAT,,ancillary,,,
			V2,DATA/B.IMG,,rejected,,,delivery-refused
			V2,DATA/C.LBL,,rejected,,,data-missing`)
	}
}

func TestARunWithNoProductsHasAnInventory(t *testing.T) {
	w := newWorkplace(t)
	w.write("raw/A.IMG", "pixels")
	w.refused("convert raw -o out --inventory absent/list.csv", "cannot write the inventory")
	w.refused("convert raw -o out --inventory list.csv", "no PDS3 products")
	w.lists("list.csv", "raw,A.IMG,,unused,,,file-unused")
}

func TestADescribedFileMayBeAProductOfItsOwn(t *testing.T) {
	twin := "OBJECT = COMPRESSED_FILE\nFILE_NAME = \"A.JP2\"\nEND_OBJECT\n" +
		"OBJECT = UNCOMPRESSED_FILE\n^IMAGE = \"A.IMG\"\nEND_OBJECT"
	for name, test := range map[string]struct{ label, id, pointer, want string }{
		"uncompressed twin":     {"A.LBL", "A.JP2", twin, "A.IMG A.JP2"},
		"under another name":    {"B.LBL", "B", "^IMAGE = \"A.IMG\"", "A.IMG B"},
		"behind its own label":  {"A.LBL", "B", "^IMAGE = (\"A.IMG\", 300 <BYTES>)", "A.IMG B"},
		"listed as a file":      {"A.LBL", "B", "OBJECT = FILE\nFILE_NAME = \"A.IMG\"\nEND_OBJECT", "A.IMG B"},
		"two labels, one id":    {"A.LBL", "a.img", "^IMAGE = (\"A.IMG\", 300 <BYTES>)", "a.img"},
		"but for the extension": {"A.LBL", "A", "^IMAGE = (\"A.IMG\", 300 <BYTES>)", "A"},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorkplace(t)
			w.volume("V1")
			w.product("V1", "A", `PRODUCT_ID = "A.IMG"`)
			w.detached("V1/DATA/"+test.label, test.id, test.pointer)
			if test.pointer == twin {
				w.write("V1/DATA/A.JP2", "x")
			}
			w.run("convert V1 -o out", 0, "")
			w.holds("out", test.want)
		})
	}
}

func TestASpreadsheetIsAnIndex(t *testing.T) {
	w := newWorkplace(t)
	w.volume("V1")
	field := func(n, name string) string {
		return "OBJECT = FIELD\nNAME = " + name + "\nFIELD_NUMBER = " + n + "\nDATA_TYPE = CHARACTER\nBYTES = 30\nEND_OBJECT\n"
	}
	w.write("V1/INDEX/INDEX.LBL", oneLabel+"RECORD_TYPE = STREAM\n^SPREADSHEET = \"INDEX.CSV\"\nOBJECT = SPREADSHEET\n"+
		"ROWS = 2\nFIELDS = 2\nROW_BYTES = 64\nFIELD_DELIMITER = COMMA\n"+
		field("1", "FILE_SPECIFICATION_NAME")+field("2", "START_TIME")+"END_OBJECT\nEND\n")
	w.write("V1/INDEX/INDEX.CSV", "\"DATA/A.IMG\",2005-01-01\r\n\"DATA/LONGER.IMG\",2005-01-02\r\n")
	w.run("convert V1 -o out", 0, "label-missing label-missing")
	w.holds("out", "A LONGER")
}

func TestOnlyOneObservationHasVersions(t *testing.T) {
	for later, codes := range map[string]string{
		"2005-06-07T08:09:11": "product-superseded", "2005-06-07T09:00:00": "product-superseded",
		"2005-06-07T11:00:00": "id-clash", "2006-03-01T00:00:00": "id-clash",
	} {
		t.Run(later, func(t *testing.T) {
			w := newWorkplace(t)
			w.volume("V1", "D1/A")
			w.product("V1", "D2/A", "START_TIME = "+later)
			w.run("convert V1 -o out", 0, codes)
		})
	}
}

func TestARowWithAWrongFolder(t *testing.T) {
	w := newWorkplace(t)
	w.volume("V1", "RIGHT/A", "RIGHT/B")
	w.index("V1", "FILE_SPECIFICATION_NAME START_TIME", 2,
		"DATA/AMISS/A.IMG 2005-06-07T08:09:10.4", "DATA/AMISS/B.IMG 2009-01-01")
	w.run("convert V1 -o out --inventory list.csv", 0, "id-clash label-missing")
	for _, line := range []string{"INDEX.TAB,1,written,%s,A,\n", "DATA/RIGHT/B.IMG,,written,%s,B,\n", "INDEX.TAB,2,written,%s,B_"} {
		if want := fmt.Sprintf(line, strings.ToLower(camera)); !strings.Contains(w.read("list.csv"), want) {
			t.Errorf("the inventory lacks %q:\n%s", want, w.read("list.csv"))
		}
	}
}

func TestTheInventoriesOfTheCorpusHaveEveryFile(t *testing.T) {
	w := newWorkplace(t)
	volumes, _ := filepath.Glob(testenv.Shared(t, "corpus/volumes") + "/*")
	for _, volume := range volumes {
		var want, got []string
		fs.WalkDir(os.DirFS(volume), ".", func(name string, entry fs.DirEntry, err error) error {
			if entry.Type().IsRegular() {
				want = append(want, name)
			}
			return err
		})
		e := w.try("pds3stac convert " + volume + " -o out --dry-run --inventory list.csv")
		for _, line := range csvRows(t, []byte(w.read("list.csv"))) {
			if line["row"] == "" {
				got = append(got, line["path"])
			}
		}
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) || e.Summary["files"] != len(want) || strings.Contains(e.codes(), "file-unused") {
			t.Errorf("%s: %d of %d files are listed\n%s", volume, len(got), len(want), e.text)
		}
	}
	e := w.try("pds3stac convert " + testenv.Shared(t, "corpus/indexes/go_ssi_0016") + " -o out --inventory list.csv")
	if named, listed := strings.Count(" "+e.codes(), " row-repeated"), strings.Count(w.read("list.csv"), ",repeated,"); named != 260 || listed != 260 {
		t.Errorf("of 260 repeated rows, %d are named and %d listed", named, listed)
	}
}
