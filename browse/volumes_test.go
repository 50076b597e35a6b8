package browse

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/testkit/synth"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func init() {
	flag.Set("rapid.seed", "44")
	flag.Set("rapid.nofailfile", "true")
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func clean(t testing.TB) diag.Reporter {
	return func(f diag.Finding) { t.Errorf("%s: %v", f.Code, f) }
}

func written(t testing.TB, fsys fs.FS, report diag.Reporter) (table, label []byte) {
	index, err := NewIndex(t.Context(), fsys, Rules{}, 0, report)
	must(t, err)
	var a, b bytes.Buffer
	must(t, index.WriteTable(&a))
	must(t, index.WriteLabel(&b))
	return a.Bytes(), b.Bytes()
}

// fiveCases give the first product's images, and the first rows as PRODUCT_ID, SOURCE_PRODUCT_ID and BROWSE_USAGE_ID.
var fiveCases = []struct {
	images string
	count  int
	rows   string
}{
	{"*0_QL.PNG=p", 4, "0_QL 0 N/A, 1_QL 1 N/A, 2_QL 2 N/A"},
	{"*0_QL.PNG=p 0_SEC.PNG=s", 8, "0_QL 0 PRIMARY, 0_SEC 0 SECONDARY, 1_QL 1 PRIMARY"},
	{"*0_OVW.PNG=o", 4, "0_OVW 0 N/A, 0_OVW 1 N/A, 2_OVW 2 N/A"},
	{"*0_QL.PNG=p 0_OVW.PNG=o", 8, "0_OVW 0 SECONDARY, 0_OVW 1 SECONDARY, 0_QL 0 PRIMARY"},
	{"*0_QL.PNG=p 0_SEC.PNG=s 0_OVW.PNG=o", 12, "0_OVW 0 SECONDARY, 0_OVW 1 SECONDARY, 0_QL 0 PRIMARY"},
}

// reindexed writes a volume of one case, and calls visit when it has the
// generator's browse index, none, and ours.
func reindexed(t *testing.T, browseCase int, visit func(dir string)) (label string) {
	dir := t.TempDir()
	must(t, synth.Case(dir, browseCase))
	visit(dir)
	stem := filepath.Join(dir, "INDEX", "BROWSE_INDEX")
	must(t, os.Remove(stem+".TAB"))
	must(t, os.Remove(stem+".LBL"))
	visit(dir)
	table, text := written(t, os.DirFS(dir), clean(t))
	must(t, os.WriteFile(stem+".TAB", table, 0o666))
	must(t, os.WriteFile(stem+".LBL", text, 0o666))
	visit(dir)
	return stem + ".LBL"
}

func TestFiveCases(t *testing.T) {
	for i, c := range fiveCases {
		var results []string
		reindexed(t, i+1, func(dir string) {
			_, images, findings := resolve(t, os.DirFS(dir), Rules{}, "BMC_0000000 BMC_0000001 BMC_0000002 BMC_0000003")
			images = strings.ReplaceAll(images, "0000/BMC_000000", "")
			if !strings.HasPrefix(images, c.images+" | ") || findings != nil {
				t.Errorf("case %d: %s, %v", i+1, images, findings)
			}
			results = append(results, images)
		})
		if len(slices.Compact(results)) != 1 {
			t.Errorf("case %d depends on the index: %q", i+1, results)
		}
	}
}

// The script also cuts each record at the label's positions, which pdr does not rely on.
func TestPDRReadsTheIndex(t *testing.T) {
	const script = `
import sys, pdr, pvl
for name in sys.argv[1:]:
    table, label = pdr.read(name)["INDEX_TABLE"], pvl.load(name)
    records = open(name[:-3] + "TAB", "rb").read().splitlines(True)
    about = label["INDEX_TABLE"]
    assert len(table) == len(records) == about["ROWS"] == label["FILE_RECORDS"]
    assert all(len(r) == about["ROW_BYTES"] == label["RECORD_BYTES"] and r.endswith(b"\r\n") for r in records)
    cells = []
    for record, (_, row) in zip(records, table.iterrows()):
        cut = [record[c["START_BYTE"] - 1:][:c["BYTES"]].decode().rstrip() for c in about.getall("COLUMN")]
        assert cut == [cell.strip('" ') for cell in record.decode().rstrip().split(",")]
        assert cut[:3] == [cell.strip() for cell in row.iloc[:3]], (cut, row)
        assert cut[7] == "N/A" or cut[7] == row.iloc[7].strip()
        cells.append(" ".join([cut[1], cut[2], cut[7]]).replace("BMC_000000", ""))
    print(*table.columns, len(table), ", ".join(cells[:3]))
`
	args, want := []string{"-c", script}, ""
	for i, c := range fiveCases {
		args = append(args, reindexed(t, i+1, func(string) {}))
		want += fmt.Sprintln("FILE_SPECIFICATION_NAME PRODUCT_ID SOURCE_PRODUCT_ID PRODUCT_CREATION_TIME "+
			"DATA_SET_ID RELEASE_ID REVISION_ID BROWSE_USAGE_ID", c.count, c.rows)
	}
	if got := testenv.Python(t, args...); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestIndexChangesNoProductsImages(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		var lines []string
		for _, name := range []string{"A", "P", "Q_QL", "BROWSE/1/B"} {
			var statements []string
			for _, choices := range [][]string{
				{"ID=P", "ID=" + name + ".LBL", "NOTE = none"},
				{"OF=P", "OF=q.img", "OF=(P,Q)", "OF=NONE", `OF="N/A"`},
				{"USE=PRIMARY", "USE=SECONDARY", "USE=BEST", `USE="N/A"`, "NAME = none"},
				{"SET=X", "SET=Y", "SET={Y,X}", "TITLE = none"},
			} {
				statements = append(statements, rapid.SampledFrom(choices).Draw(r, name))
			}
			lines = append(lines, name+": "+strings.Join(statements, "; "))
		}
		fsys := files(strings.Join(lines, " & "))
		_, without, before := resolve(t, fsys, Rules{}, "X:P Y:P X:Q")
		table, label := written(t, fsys, func(diag.Finding) {})
		for name, file := range files("INDEX/BROWSE_INDEX.TAB= " + string(table) + " & INDEX/BROWSE_INDEX.LBL= " +
			string(label)) {
			fsys[name] = file
		}
		if _, with, after := resolve(t, fsys, Rules{}, "X:P Y:P X:Q"); with != without ||
			codes(before) != codes(after) {
			r.Fatalf("%q\nwithout: %s %v\nwith: %s %v", lines, without, before, with, after)
		}
	})
}

func TestClaimStoreKeepsClaims(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		text := rapid.StringOfN(rapid.RuneFrom([]rune("ab/.é")), 0, 6, -1)
		claims := rapid.SliceOfN(rapid.Custom(func(r *rapid.T) claim {
			c := claim{
				grounds: rapid.SampledFrom([]grounds{bySource, byID, byName}).Draw(r,
					""), declared: declared(rapid.IntRange(0, int(unknownUsage)).Draw(r, "")),
				shared: rapid.Bool().Draw(r, ""), first: rapid.Bool().Draw(r, ""),
				index: rapid.SampledFrom([]int{0, 1, 300}).Draw(r, ""),
				size:  rapid.Int64Range(unmeasured, 1<<50).Draw(r, ""), line: 1 << 20,
				width: rapid.IntRange(640, 641).Draw(r, ""), height: rapid.IntRange(0, 1).Draw(r, ""),
			}
			for _, field := range c.texts() {
				*field = text.Draw(r, "")
			}
			return c
		}), 0, 3*blockSize).Draw(r, "claims")
		var s claimStore
		for _, c := range claims {
			s.add(c, c.name)
		}
		s.seal()
		for n, c := range claims {
			if got := s.get(n); got != c || !slices.Contains(slices.Collect(s.find(c.name)), n) {
				r.Fatalf("claim %d is %+v, want %+v", n, got, c)
			}
		}
	})
}

func TestCRISMTypeSpectra(t *testing.T) {
	fsys := os.DirFS(testenv.Shared(t, "corpus/volumes/mrocr_8001"))
	set, err := Load(t.Context(), fsys, Rules{}, 0, clean(t))
	must(t, err)
	labels, _ := fs.Glob(fsys, "data/*.lbl")
	seen := map[string]bool{}
	for _, label := range labels {
		text, err := fs.ReadFile(fsys, label)
		must(t, err)
		_, rest, _ := strings.Cut(string(text), "\nPRODUCT_ID")
		images := set.For(Product{ID: strings.Split(rest, `"`)[1], Path: label}, clean(t))
		if len(images) != 3 || !images[0].Postcard || !strings.HasSuffix(images[0].Path, "_ratioedifplot.png") ||
			images[0].Width != 755 {
			t.Errorf("%s: %+v", label, images)
		}
		for _, image := range images {
			seen[image.Path] = true
		}
	}
	set.Finish(clean(t))
	if len(labels) != 31 || len(seen) != 93 {
		t.Errorf("%d products, %d images", len(labels), len(seen))
	}
}

func BenchmarkVolume(b *testing.B) {
	const products = 5000
	dir := b.TempDir()
	must(b, synth.PSA(dir, products))
	heap := func() float64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return float64(m.HeapAlloc)
	}
	var set *Set
	for b.Loop() {
		volumes, err := volume.Discover(context.Background(), []string{dir}, volume.Options{}, clean(b))
		must(b, err)
		set, err = Load(b.Context(), volumes[0].FS, Rules{}, 1, clean(b))
		must(b, err)
		for i := range products {
			if images := set.For(product(fmt.Sprintf("BMC_%07d", i)), clean(b)); len(images) != 3 {
				b.Fatal(images)
			}
		}
		set.Finish(clean(b))
	}
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N)/products, "us/product")
	set.archive = nil // its cache of folders is bounded
	with := heap()
	runtime.KeepAlive(set)
	b.ReportMetric((with-heap())/products, "kept-B/product")
}
