package convert_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stac"
)

// memory is a sink that keeps the items.
type memory struct {
	mu    sync.Mutex
	items map[string]*stac.Item
}

func (*memory) Holds(*convert.Volume) bool                         { return false }
func (*memory) Collection(*convert.Volume, *stac.Collection) error { return nil }
func (*memory) Done(*convert.Volume) error                         { return nil }

func (m *memory) Item(_ *convert.Volume, item *stac.Item) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.items[item.ID] = item
	return nil
}

func Example() {
	job, err := convert.New([]string{"../testdata/sample"}, convert.Options{AssetBase: "https://example.org/pds/"})
	if err != nil {
		log.Fatal(err)
	}
	sink := &memory{items: map[string]*stac.Item{}}
	counts, err := job.Run(context.Background(), sink, convert.Cache{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(counts.Converted, sink.items["SFC_0112_R"].Assets["data"].Href)
	// Output: 12 https://example.org/pds/DATA/IMAGES/01XX/SFC_0112_R.IMG
}

func run(
	t *testing.T, path string, options convert.Options, cache convert.Cache,
) (items map[string]*stac.Item, codes []string) {
	t.Helper()
	options.Report = func(f diag.Finding) { codes = append(codes, f.Code) }
	sink := &memory{items: map[string]*stac.Item{}}
	job, err := convert.New([]string{path}, options)
	if err == nil {
		_, err = job.Run(t.Context(), sink, cache)
	}
	if err != nil {
		t.Fatal(err)
	}
	return sink.items, codes
}

func TestAssetBase(t *testing.T) {
	archive := t.TempDir()
	if err := os.CopyFS(filepath.Join(archive, "a b/Copy"), os.DirFS(testenv.Repo("testdata/sample"))); err != nil {
		t.Fatal(err)
	}
	const data, browse = "DATA/IMAGES/01XX/SFC_0112_R.IMG", "BROWSE/IMAGES/01XX/SFC_0112_R_QL.JPG"
	for _, c := range []struct{ path, base, asset, want string }{
		{"a b/Copy", "https://h/v", "data", "https://h/v/" + data},
		{"a b/Copy", "/pds/", "data", "/pds/" + data},
		{".", "s3://bucket/", "data", "s3://bucket/a%20b/Copy/" + data},
		{".", "https://h/{volume}/", "data", "https://h/EMOSFC_0001/" + data},
		{".", "https://h/{volume_lower}/{folder}", "data", "https://h/emosfc_0001/Copy/" + data},
		{"a b/Copy/DATA", "https://h/v/DATA", "data", "https://h/v/" + data},
		{"a b/Copy/DATA", "https://h/v/DATA", "browse", "https://h/v/" + browse},
		{"a b/Copy/DATA/IMAGES/01XX/SFC_0112_R.LBL", "https://h/", "data", "https://h/SFC_0112_R.IMG"},
		{"a b/Copy/INDEX/INDEX.LBL", "https://h/v/", "data", "https://h/v/" + data},
	} {
		items, _ := run(t, filepath.Join(archive, c.path), convert.Options{AssetBase: c.base}, convert.Cache{})
		if got := items["SFC_0112_R"].Assets[c.asset].Href; got != c.want {
			t.Errorf("%s at %s: got %s, want %s", c.path, c.base, got, c.want)
		}
	}
}

// The digests of "abc" are those of RFC 1321 and FIPS 180.
const (
	md5OfABC    = "900150983cd24fb0d6963f7d28e17f72"
	sha256OfABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
	otherMD5    = "00000000000000000000000000000001"
)

func volumeWithTable(t *testing.T, table, statements string) string {
	v := testtree.Volume(t, t.TempDir(), "V1", "TST-M-CAM-3-RDR-V1.0")
	testtree.Write(t, filepath.Join(v, "DATA/A.LBL"),
		"PDS_VERSION_ID = PDS3\nPRODUCT_ID = A\nSTART_TIME = 2001-01-01\n^TABLE = \"A.TAB\"\n"+statements+"END\n")
	testtree.Write(t, filepath.Join(v, "DATA/A.TAB"), "abc")
	testtree.Write(t, filepath.Join(v, "CHECKSUMS.TXT"), table)
	return v
}

func TestChecksums(t *testing.T) {
	const right, wrong, staleLabel = md5OfABC + "  DATA/A.TAB\n", otherMD5 + "  DATA/A.TAB\n", otherMD5 +
		"  DATA/A.LBL\n"
	const fourBytes = "RECORD_TYPE = FIXED_LENGTH\nRECORD_BYTES = 4\nFILE_RECORDS = 1\n"
	for _, c := range []struct {
		name, mode, table, statements, want, warning string
	}{
		{"the table is believed, unread", "archive", wrong, "", "d50110" + otherMD5, ""},
		{"a changed label casts doubt", "archive", wrong + staleLabel, "", "", "checksum-stale"},
		{"a doubt is settled by reading", "archive", right + staleLabel, "", "d50110" + md5OfABC, "checksum-stale"},
		{"a wrong size casts doubt", "archive", wrong, fourBytes, "", "checksum-stale"},
		{"md5 reads", "md5", wrong, "", "d50110" + md5OfABC, "checksum-mismatch"},
		{"md5 agrees", "md5", right, "", "d50110" + md5OfABC, ""},
		{"md5 compares the label too", "md5", right + staleLabel, "", "d50110" + md5OfABC, "checksum-mismatch"},
		{"sha256 reads", "sha256", wrong, "", "1220" + sha256OfABC, ""},
		{"none", "none", right, "", "", ""},
	} {
		items, codes := run(t, volumeWithTable(t, c.table, c.statements), convert.Options{Checksum: c.mode},
			convert.Cache{})
		codes = slices.DeleteFunc(codes, func(code string) bool { return !strings.HasPrefix(code, "checksum-") })
		got := items["A"].Assets["data"].Extra.String("file:checksum")
		if got != c.want || strings.Join(codes, " ") != c.warning {
			t.Errorf("%s: got %q and %v, want %q", c.name, got, codes, c.want)
		}
	}
}

func TestAFileIsHashedOnceUntilItChanges(t *testing.T) {
	v, cache := volumeWithTable(t, "", ""), convert.Cache{Dir: t.TempDir()}
	data := filepath.Join(v, "DATA/A.TAB")
	sumOf := func(text string, year int) string {
		testtree.Write(t, data, text)
		os.Chtimes(data, time.Time{}, time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC))
		items, _ := run(t, v, convert.Options{Checksum: "sha256"}, cache)
		return items["A"].Assets["data"].Extra.String("file:checksum")
	}
	first := sumOf("xyz", 2001)
	if again := sumOf("abc", 2001); again != first {
		t.Error("a file of the same size and time was read again")
	}
	if changed := sumOf("abc", 2002); changed != "1220"+sha256OfABC {
		t.Errorf("a changed file has the checksum %s", changed)
	}
}

func TestAnUnreadableLabelIsReportedOnce(t *testing.T) {
	v := filepath.Join(t.TempDir(), "volume")
	if err := os.CopyFS(v, os.DirFS(testenv.Repo("testdata/sample"))); err != nil {
		t.Fatal(err)
	}
	testtree.Write(t, filepath.Join(v, "DATA/IMAGES/01XX/SFC_0112_R.LBL"), "")
	if items, codes := run(t, v, convert.Options{}, convert.Cache{}); len(items) != 11 ||
		!slices.Equal(codes, []string{"not-a-label"}) {
		t.Errorf("%d items, findings %v", len(items), codes)
	}
}
