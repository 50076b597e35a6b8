package server

import (
	"crypto/md5"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/stac"
)

func TestFilesArePagedOneByOne(t *testing.T) {
	c := startArchive(t)
	list := func(query string) table { return c.parse(c.get("/pdap/files?" + query)) }
	all := list("")
	names := all.column("Filename")
	const want = "h1 small.jpg|H1.IMG|H1.LBL|H2.IMG|SHARED.LBL|absent.jpg|H3.IMG|SHARED.LBL|V1.jpg|V1.QUB|V1.LBL|V2.QUB"
	if got := strings.Join(names, "|"); got != want {
		t.Fatalf("got %s", got)
	}
	const places = "here here here here here absent here here remote remote remote remote"
	if got := strings.Join(all.column("Location"), " "); got != places {
		t.Errorf("got %s", got)
	}
	for size := 1; size <= len(names)+1; size++ {
		var paged []string
		for number := 1; number <= len(names)/size+2; number++ {
			paged = append(paged, list(fmt.Sprintf("PAGE_SIZE=%d&PAGE_NUMBER=%d", size, number)).column("Filename")...)
		}
		if !slices.Equal(paged, names) {
			t.Errorf("pages of %d: %q", size, paged)
		}
	}
	if got := list("PRODUCT_ID=none"); got.named("TOTAL_RECORDS").Value != "0" || len(got.Fields) != len(all.Fields) {
		t.Errorf("no match: %+v", got)
	}
	// ESA's client reads no QUERY_STATUS, so it would take a refusal for an empty list.
	if r := c.get("/pdap/files?LIMIT=11"); r.StatusCode != 400 || !strings.Contains(r.body, "12 records match") {
		t.Errorf("%d %s", r.StatusCode, r.body)
	}
}

func TestFileNamesSizesAndChecksums(t *testing.T) {
	data, label := fmt.Sprintf("%x", md5.Sum([]byte("data"))), fmt.Sprintf("%x", sha256.Sum256([]byte("label")))
	known := withFiles(product("known", "2005-01-01T00:00:00Z", "", nil), "../A%20B.IMG", "../A.LBL")
	attached := withFiles(product("attached", "2005-01-01T00:00:00Z", "", nil), "../C.IMG", "../C.IMG")
	partly := withFiles(product("partly", "2005-01-01T00:00:00Z", "", nil), "https://data.example/D.IMG?v=1", "../D.LBL")
	describe := func(item stac.Item, key string, size int, checksum string) {
		asset := item.Assets[key]
		asset.Extra = stac.Fields{"file:size": size, "file:checksum": checksum}
		item.Assets[key] = asset
	}
	describe(known, "data", 4, "d50110"+data)
	describe(known, "label", 5, "1220"+label)
	describe(attached, "data", 5, "1220"+label)
	describe(attached, "label", 5, "1220"+label)
	describe(partly, "data", 0, "1114"+label[:40])
	dir := t.TempDir()
	writeCatalog(t, dir, newSet("D", "", "", known, attached, partly, product("bare", "2005-01-01T00:00:00Z", "", nil)))
	c := start(t, Options{Dir: dir})

	got := c.search(products)
	for name, want := range map[string][]string{
		"FILENAME":      {"A B.IMG", "C.IMG", "D.IMG", ""},
		"FILE_SIZE":     {"4", "5", "0", ""},
		"TOTAL_SIZE":    {"9", "5", "", ""},
		"CHECKSUM":      {data, label, "1114" + label[:40], ""},
		"CHECKSUM_TYPE": {"MD5", "SHA-256", "multihash", ""},
	} {
		if !slices.Equal(got.column(name), want) {
			t.Errorf("%s: got %q, want %q", name, got.column(name), want)
		}
	}
	c.expect(products, [][2]string{
		{"FILENAME=a b.img", "known"}, {"FILENAME=*.LBL", "known partly"}, {"FILENAME=C.IMG,D.IMG", "attached partly"},
		{"FILENAME=C", ""},
	})
	if got := c.parse(c.get("/pdap/files?PRODUCT_ID=known,attached")).column("Size"); !slices.Equal(got, []string{"4", "5", "5"}) {
		t.Errorf("the sizes of the files: %q", got)
	}
}

// TestWhatESAsClientNeeds sends the requests of psa_utils, its misspelt parameter
// included, and takes the columns that it takes from astropy's array.
func TestWhatESAsClientNeeds(t *testing.T) {
	t.Parallel()
	c, dir := startArchive(t), t.TempDir()
	args := []string{"-c", `
import sys
from astropy.io import votable
for name, columns in zip(sys.argv[1::2], sys.argv[2::2]):
    rows = votable.parse_single_table(name, verify="exception").array.data
    print(len(rows), *(rows[column][-1] for column in columns.split() if column in rows.dtype.names))
`}
	for i, call := range [][2]string{
		{"metadata?RESOURE_CLASS=DATA_SET", "DATA_SET.DATA_SET_ID DATA_SET.DATA_ACCESS_REFERENCE"},
		{"metadata?" + products + "DATA_SET_ID=" + hrsc, "PRODUCT.PRODUCT_ID PRODUCT.DATA_ACCESS_REFERENCE DATA_ACCESS_REFERENCE"},
		{"files?" + products + "DATA_SET_ID=" + hrsc, "ProductId Filename Reference"},
	} {
		name := filepath.Join(dir, fmt.Sprint(i))
		writeFile(t, name, c.get("/pdap/"+call[0]+"&RETURN_TYPE=VOTABLE").body)
		args = append(args, name, call[1])
	}
	want := "6 " + apollo + " /pdap/product?DATA_SET_ID=" + strings.ToLower(apollo) + "\n" +
		"3 h3 /pdap/product?URN=mex-m-hrsc-3-rdr-v2.0/h3 /pdap/product?URN=mex-m-hrsc-3-rdr-v2.0/h3\n" +
		"8 h3 SHARED.LBL /archive/DATA/SHARED.LBL\n"
	if got := strings.ReplaceAll(testenv.Python(t, args...), c.URL, ""); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if got := c.download("/archive/DATA/SHARED.LBL"); got != "200 content of SHARED.LBL" {
		t.Errorf("the Reference gives %s", got)
	}
}
