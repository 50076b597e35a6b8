package check

import (
	"bytes"
	"compress/gzip"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/testkit/synth"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func sample(t *testing.T) fstest.MapFS {
	t.Helper()
	disk, files := os.DirFS(testenv.Repo("testdata/sample")), fstest.MapFS{}
	err := fs.WalkDir(disk, ".", func(name string, e fs.DirEntry, err error) error {
		if err == nil && !e.IsDir() {
			files[name] = &fstest.MapFile{}
			files[name].Data, err = fs.ReadFile(disk, name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// run returns the result, and each severity and code that was found.
func run(t *testing.T, fsys fs.FS, o Options) (Result, string) {
	t.Helper()
	var found []string
	report := func(f diag.Finding) { found = append(found, string(f.Severity)+" "+f.Code) }
	dir := filepath.Join(t.TempDir(), "v")
	if err := os.CopyFS(dir, fsys); err != nil {
		t.Fatal(err)
	}
	volumes, err := volume.Discover(t.Context(), []string{dir}, volume.Options{}, Raise(report))
	if err != nil {
		t.Fatal(err)
	}
	result, err := Volume(t.Context(), volumes[0], o, report)
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(found)
	return result, strings.Join(slices.Compact(found), ", ")
}

type spoil func(fstest.MapFS)

func gzipFile(name string) spoil {
	return func(files fstest.MapFS) {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		w.Write(files[name].Data)
		w.Close()
		delete(files, name)
		files[name+".gz"] = &fstest.MapFile{Data: packed.Bytes()}
	}
}

func remove(names ...string) spoil {
	return func(files fstest.MapFS) {
		for _, name := range names {
			delete(files, name)
		}
	}
}

func write(name, text string) spoil {
	return func(files fstest.MapFS) { files[name] = &fstest.MapFile{Data: []byte(text)} }
}

func shorten(name string, by int) spoil {
	return func(files fstest.MapFS) { files[name].Data = files[name].Data[:len(files[name].Data)-by] }
}

// edit replaces the first match of a pattern.
func edit(name, pattern, replacement string) spoil {
	return func(files fstest.MapFS) {
		re, text := regexp.MustCompile(pattern), files[name].Data
		match := re.Find(text)
		files[name].Data = bytes.Replace(text, match, re.ReplaceAll(match, []byte(replacement)), 1)
	}
}

func both(a, b spoil) spoil { return func(files fstest.MapFS) { a(files); b(files) } }

func TestRules(t *testing.T) {
	const (
		data      = "DATA/IMAGES/01XX/SFC_0112_R"
		secondary = "BROWSE/IMAGES/01XX/SFC_0112_R_ELEV"
		browseTab = "INDEX/BROWSE_INDEX.TAB"
	)
	for _, c := range []struct {
		name      string
		spoil     spoil
		checksums bool
		want      string
	}{
		{"nothing", remove(), true, ""},
		{"empty label", write(data+".LBL", ""), false, "error not-a-label"},
		{"empty document label", write("DOCUMENT/GUIDE.LBL", ""), false, "error not-a-label"},
		{"empty catalog file", write("CATALOG/INST.CAT", ""), false, "error catalog-unreadable"},
		{"empty description", write("VOLDESC.CAT", ""), false, "error catalog-unreadable"},
		{"data missing", remove(data + ".IMG"), false, "error data-missing"},
		{"data a byte short", shorten(data+".IMG", 1), false, "error data-short"},
		{"attached data short", shorten("DATA/IMAGES/03XX/SFC_0341_N.IMG", 1), false, "error data-short"},
		{"pointer outside", edit(data+".LBL", `"SFC_0112_R.IMG"`, `"../../../../A.IMG"`), false, "error pointer-outside"},
		{"row with no label", remove(data + ".LBL"), false, "error label-missing"},
		{"index table missing", remove("INDEX/INDEX.TAB"), false, "error index-missing, warning label-unindexed"},
		{"index label missing", remove("INDEX/INDEX.LBL"), false, "error index-unlabelled, warning label-unindexed"},
		{"label with no row", write("DATA/NEW.LBL", "PDS_VERSION_ID = PDS3\r\nPRODUCT_ID = NEW\r\nEND\r\n"), false, "warning label-unindexed"},
		{"read by tolerance", edit(data+".LBL", `\nPRODUCT_ID`, "\n= ?\r$0"), false, "warning label-bad-line"},

		{"image missing", remove(secondary + ".PNG"), false, "error browse-image-missing"},
		{"image short", edit(secondary+".LBL", `UNDEFINED`, "FIXED_LENGTH\r\nRECORD_BYTES = 1000\r\nFILE_RECORDS = 1000"), false, "error browse-image-short"},
		{"image cut", shorten(secondary+".PNG", 20), false, "warning browse-image-cut"},
		{"image empty", write(secondary+".PNG", ""), false, "error browse-image-short"},
		{"browse label missing", remove(secondary + ".LBL"), false, "error browse-label-missing"},
		{"browse label empty", write(secondary+".LBL", ""), false, "error browse-label-unreadable"},
		{"two primaries", both(edit(secondary+".LBL", "SECONDARY", "PRIMARY"), edit(browseTab, "SECONDARY", "PRIMARY  ")), false, "error browse-two-primaries"},
		{"unknown usage", both(edit(secondary+".LBL", "SECONDARY", "AUXILIARY"), edit(browseTab, "SECONDARY", "AUXILIARY")), false, "error browse-usage-unknown"},
		{"unknown source", both(edit(secondary+".LBL", `"SFC_0112_R"`, `"SFC_9999_R"`), edit(browseTab, `(_ELEV +",)"SFC_0112_R`, `$1"SFC_9999_R`)), false, "error browse-source-unknown"},
		{"usage disagrees", edit(secondary+".LBL", "SECONDARY", "PRIMARY"), false, "error browse-index-mismatch"},
		{"source disagrees", edit(secondary+".LBL", `"SFC_0112_R"`, `"SFC_0119_R"`), false, "error browse-index-mismatch"},

		{"file changed, unasked", edit("AAREADME.TXT", "e", "a"), false, ""},
		{"file changed", edit("AAREADME.TXT", "e", "a"), true, "error checksum-mismatch"},
		{"listed file missing", remove("AAREADME.TXT"), true, "warning checksum-file-missing"},
		{"listed file unreadable", both(remove("AAREADME.TXT"), write("AAREADME.TXT/X", "")), true, "error checksum-unverified"},
		{"no checksum table", remove("INDEX/CHECKSUM.TAB", "INDEX/CHECKSUM.LBL"), true, "warning checksums-absent"},
	} {
		files := sample(t)
		c.spoil(files)
		if _, got := run(t, files, Options{Checksums: c.checksums}); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestBrowseCases(t *testing.T) {
	for n := 1; n <= 5; n++ {
		dir := t.TempDir()
		if err := synth.Case(dir, n); err != nil {
			t.Fatal(err)
		}
		if result, found := run(t, os.DirFS(dir), Options{}); result != (Result{Products: 4, BrowseCase: n}) || found != "" {
			t.Errorf("case %d: got %+v, %s", n, result, found)
		}
	}
	for _, c := range [][3]int{{0, 3, 3}, {1, 1, 1}, {1, 2, 2}, {1, 3, 4}, {2, 3, 5}, {4, 2, 5}} {
		r := Result{BrowseCase: c[0]}
		if r.Add(Result{BrowseCase: c[1]}); r.BrowseCase != c[2] {
			t.Errorf("cases %d and %d: got %d, want %d", c[0], c[1], r.BrowseCase, c[2])
		}
	}
}

// Each label needs exactly that many bytes: one fewer is short.
func TestStatedSizes(t *testing.T) {
	const image = "OBJECT=IMAGE;LINES=3;LINE_SAMPLES=5;SAMPLE_BITS=16;"
	for text, size := range map[string]int{
		`RECORD_TYPE=FIXED_LENGTH;RECORD_BYTES=10;FILE_RECORDS=7;^IMAGE="A"`:                                                                               70,
		`^IMAGE="A";` + image + "END_OBJECT":                                                                                                               30,
		`^IMAGE="A";` + image + "BANDS=2;LINE_PREFIX_BYTES=4;END_OBJECT":                                                                                   72,
		`RECORD_BYTES=10;^IMAGE=("A",3);` + image + "END_OBJECT":                                                                                           50,
		`^IMAGE="A";` + image + "ENCODING_TYPE=HUFFMAN;END_OBJECT":                                                                                         1,
		`^TABLE=("A",5 <BYTES>);OBJECT=TABLE;ROWS=4;ROW_BYTES=6;END_OBJECT`:                                                                                28,
		`^QUBE="A";OBJECT=QUBE;CORE_ITEMS=(2,3,4);CORE_ITEM_BYTES=2;END_OBJECT`:                                                                            48,
		`^ARRAY="A";OBJECT=ARRAY;AXIS_ITEMS=(2,3);OBJECT=ELEMENT;BYTES=4;END_OBJECT;END_OBJECT`:                                                            24,
		`RECORD_TYPE=STREAM;RECORD_BYTES=80;FILE_RECORDS=4;^TABLE="A";OBJECT=TABLE;ROWS=1;ROW_BYTES=80;END_OBJECT`:                                         1,
		`RECORD_BYTES=10;FILE_RECORDS=7;^IMAGE="A"`:                                                                                                        70,
		`RECORD_TYPE=UNDEFINED;FILE_SIZE=33;^IMAGE="A"`:                                                                                                    33,
		`^IMAGE="A";` + image + "ENCODING_TYPE=PNG;BYTES=21;END_OBJECT":                                                                                    21,
		`RECORD_TYPE=FIXED_LENGTH;RECORD_BYTES=10;FILE_RECORDS=7;^IMAGE="B";^HEADER="A";OBJECT=HEADER;BYTES=9;END_OBJECT`:                                  9,
		`OBJECT=FILE;RECORD_TYPE=FIXED_LENGTH;RECORD_BYTES=2;FILE_RECORDS=4;^TABLE="A";END_OBJECT;OBJECT=FILE;^TABLE="B";END_OBJECT`:                       8,
		`OBJECT=COMPRESSED_FILE;FILE_NAME="A";REQUIRED_STORAGE_BYTES=30;END_OBJECT;OBJECT=UNCOMPRESSED_FILE;^IMAGE="C";` + image + "END_OBJECT;END_OBJECT": 1,
	} {
		for _, n := range []int{size, size - 1} {
			files := fstest.MapFS{"A": {Data: make([]byte, n)}, "B": {Data: make([]byte, 99)}}
			write("A.LBL", strings.ReplaceAll("PDS_VERSION_ID=PDS3;"+text+";END;", ";", "\r\n"))(files)
			if _, found := run(t, files, Options{}); strings.Contains(found, "error data-short") != (n < size) {
				t.Errorf("%s with %d bytes: %s", text, n, found)
			}
			gzipFile("A")(files)
			if _, found := run(t, files, Options{}); strings.Contains(found, "error data-short") != (n < size) {
				t.Errorf("%s with %d bytes, gzipped: %s", text, n, found)
			}
		}
	}
}

func TestStreamTableNeedsALineForEachRow(t *testing.T) {
	const label = "PDS_VERSION_ID=PDS3;RECORD_TYPE=STREAM;^TABLE=A;OBJECT=TABLE;ROWS=3;ROW_BYTES=80;END_OBJECT;END;"
	for text, short := range map[string]bool{"1\r\n2\r\n3\r\n": false, "1\n2\n3": false, "1\r2\r3\r": false, "1\r\n2\r\n": true, "1": true} {
		files := fstest.MapFS{"A": {Data: []byte(text)}, "A.LBL": {Data: []byte(strings.ReplaceAll(label, ";", "\r\n"))}}
		if _, found := run(t, files, Options{}); strings.Contains(found, "error data-short") != short {
			t.Errorf("%q: %s", text, found)
		}
	}
}

// The counts are those of the files on disk, less the table and its label.
func TestCorpus(t *testing.T) {
	for name, want := range map[string]Result{
		"sbn_reddy":   {Products: 40, Verified: 128},
		"sbn_iannini": {Products: 11, Verified: 48},
		"sbn_fbirtf":  {Products: 53, Verified: 125},
		"mrocr_8001":  {Products: 31, BrowseCase: 2},
	} {
		result, found := run(t, os.DirFS(testenv.Shared(t, "corpus/volumes/"+name)), Options{Checksums: true})
		if result != want || strings.Contains(found, "error") {
			t.Errorf("%s: got %+v, %s; want %+v", name, result, found, want)
		}
	}
}
