package stacout_test

import (
	"context"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stacout"
)

func Example() {
	ctx := context.Background()
	dir, _ := os.MkdirTemp("", "catalogue")
	defer os.RemoveAll(dir)

	job, err := convert.New([]string{"../testdata/sample"}, convert.Options{})
	if err != nil {
		log.Fatal(err)
	}
	tree, err := stacout.Open(ctx, dir, stacout.Options{Root: job.Root(), Validator: job.Validator()})
	if err != nil {
		log.Fatal(err)
	}
	defer tree.Close()
	if _, err := job.Run(ctx, tree, convert.Cache{Dir: tree.CacheDir()}); err != nil {
		log.Fatal(err)
	}
	result, err := tree.Commit(ctx)
	fmt.Println(result.Added, "items added; error:", err)
	// Output: 12 items added; error: <nil>
}

// indexVolume makes a volume that is only an index of the given products.
func indexVolume(a *archive, id string, first, count int, dataSetOf func(n int) string) string {
	v := a.volume(id)
	var rows strings.Builder
	for n := first; n < first+count; n++ {
		fmt.Fprintf(&rows, "DATA/D%04d/P%05d.IMG,P%05d,%04d-01-01,%5d,%-24s\r\n", n, n, n, 1990+n%20, n+1, dataSetOf(n))
	}
	label := fmt.Sprintf("PDS_VERSION_ID = PDS3\n^INDEX_TABLE = \"INDEX.TAB\"\nOBJECT = INDEX_TABLE\nINTERCHANGE_FORMAT = ASCII\nROWS = %d\nROW_BYTES = 72\n", count)
	start := 1
	for i, name := range []string{"FILE_SPECIFICATION_NAME", "PRODUCT_ID", "START_TIME", "ORBIT_NUMBER", "DATA_SET_ID"} {
		width := []int{21, 6, 10, 5, 24}[i]
		label += fmt.Sprintf("OBJECT = COLUMN\nNAME = %s\nSTART_BYTE = %d\nBYTES = %d\nEND_OBJECT\n", name, start, width)
		start += width + 1
	}
	testtree.Write(a, filepath.Join(v, "INDEX/INDEX.LBL"), label+"END_OBJECT\nEND\n")
	testtree.Write(a, filepath.Join(v, "INDEX/INDEX.TAB"), rows.String())
	return v
}

func oneDataSet(int) string { return dataSet }

func TestListsSplitAndJoinWhileItemsStay(t *testing.T) {
	a := newArchive(t)
	v1, v2 := indexVolume(a, "V1", 500, 1000, oneDataSet), indexVolume(a, "V2", 9990, 20, oneDataSet)
	a.convert("out", v1)
	small := testtree.Files(t, a.path("out"))
	expect(t, "files with one list", len(small), 1002)

	a.convert("out", v2)
	a.sameAsFresh("out", v1, v2)
	large := testtree.Files(t, a.path("out"))
	for name := range small {
		expect(t, name+" is still there", large[name] != "", true)
	}
	t.Run("audit", func(t *testing.T) { testenv.Audit(t, a.path("out")) })

	indexVolume(a, "V1", 500, 10, oneDataSet)
	expect(t, "removed", a.pruning("out", v1).Removed, 990)
	a.sameAsFresh("out", v1, v2)
}

func TestNoFileHasOverAThousandLinks(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped: -short leaves out conversions of thousands of products")
	}
	for name, c := range map[string]struct {
		config    string
		dataSetOf func(int) string
		wantFile  string
	}{
		"collections": {"", func(n int) string { return fmt.Sprintf("TST-M-CAM-3-N%d-V1.0", n) }, "catalogs/"},
		"directory":   {"tree: {group: directory}", oneDataSet, "/catalogs/data.json"},
		"date":        {"tree: {group: date}", oneDataSet, "/catalogs/1995-01.json"},
		"orbit":       {"tree: {group: orbit}", oneDataSet, "/catalogs/orbits-001000.json"},
	} {
		t.Run(name, func(t *testing.T) {
			a := newArchive(t)
			a.options.Config = a.path("config.yaml")
			testtree.Write(t, a.options.Config, c.config)
			a.convert("out", indexVolume(a, "V1", 0, 1010, c.dataSetOf))
			expect(t, "items", len(a.items("out")), 1010)
			files := testtree.Files(t, a.path("out"))
			for name, text := range files {
				expect(t, name+" is small enough", strings.Count(text, `"rel": "child"`)+strings.Count(text, `"rel": "item"`) <= 1000, true)
			}
			expect(t, c.wantFile, strings.Contains(fmt.Sprint(slices.Collect(maps.Keys(files))), c.wantFile), true)
			testtree.Sound(t, a.path("out"))
		})
	}
}

func TestAwkwardIDsGetHarmlessFiles(t *testing.T) {
	a := newArchive(t)
	v := a.volume("V1")
	ids := []string{"..", ".hidden", "CON", "lpt1.txt", strings.Repeat("L", 400), "collection"}
	for i, id := range ids {
		testtree.Product(t, v, fmt.Sprint(i), fmt.Sprintf("PRODUCT_ID = %q", id), `DATA_SET_ID = ".."`)
	}
	a.convert("out", v)
	items := a.items("out")
	for _, id := range ids {
		if items[id] == nil {
			t.Fatalf("no item %s", id)
		}
		name := items[id].Path
		expect(t, name, strings.Contains(name, "/.") || len(name) > 250 || strings.Contains(name, "/CON.") || strings.Contains(name, "/lpt1."), false)
	}
}

func TestBaseURLReachesVolumesThatAreNotNamed(t *testing.T) {
	a := newArchive(t)
	v1, v2 := a.volume("V1"), a.volume("V2")
	testtree.Product(t, v1, "A")
	testtree.Product(t, v2, "B")
	a.convert("out", v1)
	a.output.BaseURL = "https://example.org/stac"
	a.convert("out", v2)
	a.sameAsFresh("out", v1, v2)
	item := a.items("out")["A"]
	expect(t, "self link", strings.Contains(string(item.Raw), `"rel": "self", "href": "https://example.org/stac/`+item.Path), true)
}

func TestBrowseCopiesComeAndGo(t *testing.T) {
	a := newArchive(t)
	sample := testenv.Repo("testdata/sample")
	a.options.AssetBase, a.options.LocalBrowse, a.output.CopyBrowse = "https://example.org/pds", true, true
	a.convert("out", sample)
	for _, item := range a.items("out") {
		name, _ := published.Resolve(item.Path, item.Assets["browse"].Href)
		info, err := os.Stat(a.path("out/" + name))
		if size, _ := item.Assets["browse"].Extra.Number("file:size"); err != nil || info.Size() != int64(size) {
			t.Errorf("%s has no copy of its postcard: %v", item.ID, err)
		}
		expect(t, "data stays in the archive", strings.HasPrefix(item.Assets["data"].Href, "https://example.org/pds/DATA/"), true)
	}
	a.options.LocalBrowse, a.output.CopyBrowse = false, false
	a.convert("out", sample)
	a.sameAsFresh("out", sample)
}

func TestRefusals(t *testing.T) {
	a := newArchive(t)
	v := a.volume("V1")
	testtree.Product(t, v, "A")
	for i, c := range []struct{ file, text, want string }{
		{"notes.txt", "mine", "it holds notes.txt"},
		{"catalog.json", `{"type": "Catalog"}`, "not a catalogue written by pds3stac"},
		{"catalog.json", `{"pds3:format": 2}`, "catalog.json is in format 2"},
		{".pds3stac/state.json", `{"format": 99}`, "state.json is in format 99"},
	} {
		out := fmt.Sprint("out", i)
		testtree.Write(t, a.path(out+"/"+c.file), c.text)
		if _, err := a.try(out, v); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: error %v, want %s", c.file, err, c.want)
		}
		expect(t, "files", len(testtree.Times(t, a.path(out))), 1)
	}

	if _, err := a.try("empty", a.volume("V2")); err == nil || !strings.Contains(err.Error(), "no PDS3 products") {
		t.Errorf("an empty volume: error %v", err)
	}
	_, err := os.Stat(a.path("empty"))
	expect(t, "a refusal leaves no folder", os.IsNotExist(err), true)
}

func TestMergeEqualsOneRun(t *testing.T) {
	a := newArchive(t)
	a.options.Config = a.path("config.yaml")
	testtree.Write(t, a.options.Config, "tree: {group: date, derived_from: true}")
	a.output.BaseURL, a.output.CopyBrowse = "https://example.org/stac/", true
	volumes := []string{testenv.Repo("testdata/sample")}
	for i := range 6 {
		v := a.volume(fmt.Sprint("V", i))
		testtree.Product(t, v, fmt.Sprint("OWN", i), fmt.Sprint("SOURCE_PRODUCT_ID = OWN", i+1))
		testtree.Product(t, v, "VERSIONED", fmt.Sprint("PRODUCT_VERSION_ID = ", i*5%6), fmt.Sprint("PRODUCT_CREATION_TIME = 200", i, "-01-01"))
		testtree.Product(t, v, fmt.Sprint("CLASH", i), "PRODUCT_ID = CLASH")
		volumes = append(volumes, v)
	}
	whole := a.convert("whole", volumes...)
	expect(t, "a source is linked", strings.Contains(string(a.items("whole")["OWN0"].Raw), `"rel": "derived_from"`), true)

	for _, count := range []int{3, 12} { // of twelve, some are empty
		var parts []string
		for part := range count {
			a.options.Part, a.options.Parts = part+1, count
			name := fmt.Sprintf("parts/of%d/%d", count, part)
			a.convert(name, volumes...)
			parts = append(parts, a.path(name))
		}
		merged := a.path(fmt.Sprint("merged", count))
		result, err := stacout.Merge(t.Context(), parts, merged, stacout.Options{})
		if err != nil {
			t.Fatal(err)
		}
		expect(t, "result", result, whole.Result)
		testtree.Same(t, merged, a.path("whole"))
	}
}
