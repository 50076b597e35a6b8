package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

func succeed(t testing.TB, args ...string) string {
	t.Helper()
	out, err := exec.Command("pds3stac", args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", args, err, out)
	}
	return string(out)
}

func itemsIn(t *testing.T, dir string) (items []*published.Item) {
	t.Helper()
	catalog, err := published.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, collection := range catalog.Collections {
		err := published.Items(t.Context(), catalog, collection,
			func(item *published.Item) (*published.Item, error) { return item, nil },
			func(item *published.Item) error { items = append(items, item); return nil })
		if err != nil {
			t.Fatal(err)
		}
	}
	return items
}

// outsideVerdicts audits catalogues and has pystac count their items, in one
// Python. It returns a line for each: audit's count, pystac's, and the faults.
func outsideVerdicts(t *testing.T, dirs ...string) []string {
	const script = `
import sys, pathlib, pystac
sys.path.insert(0, sys.argv[1])
from audit import audit
for dir in sys.argv[2:]:
    items, faults = audit(pathlib.Path(dir))
    opened = pystac.Catalog.from_file(dir + "/catalog.json").get_items(recursive=True)
    print(len(items), sum(1 for _ in opened), faults[:5])`
	out := testenv.Python(t, append([]string{"-c", script, testenv.Shared(t, "tools")}, dirs...)...)
	return strings.Split(strings.TrimSpace(out), "\n")
}

func TestRealVolumes(t *testing.T) {
	t.Parallel()
	corpus := testenv.Shared(t, "corpus")
	cases := []struct {
		path  string
		items int
	}{
		{"volumes/mrocr_8001", 31}, {"volumes/gp_0001", 166}, {"volumes/vg2_n_mag", 19},
		{"volumes/sbn_iannini", 11}, {"volumes/sbn_reddy", 40}, {"volumes/sbn_fbirtf", 53},
		{"indexes/mro_ctx_cumindex/cumindex.lbl", 53}, {"indexes/lro_lroc_cumindex/CUMINDEX.LBL", 12},
	}
	var dirs []string
	for _, c := range cases {
		dirs = append(dirs, t.TempDir())
		succeed(t, "convert", filepath.Join(corpus, c.path), "-o", dirs[len(dirs)-1])
		succeed(t, "validate", dirs[len(dirs)-1])
	}
	for i, verdict := range outsideVerdicts(t, dirs...) {
		if want := fmt.Sprintf("%d %[1]d []", cases[i].items); verdict != want {
			t.Errorf("%s: %s, want %s", cases[i].path, verdict, want)
		}
	}
	for _, item := range itemsIn(t, dirs[0]) {
		if _, third := item.Assets["browse_3"]; !third || len(item.Assets) != 5 ||
			!strings.HasSuffix(item.Assets["browse"].Href, "_ratioedifplot.png") {
			t.Errorf("%s has the assets %v", item.ID, item.Assets)
		}
	}
	for _, item := range itemsIn(t, dirs[4]) { // audit has held the sums against the files
		if !strings.HasPrefix(item.Assets["data"].Extra.String("file:checksum"), "d50110") {
			t.Errorf("%s has no MD5", item.ID)
		}
	}
}

func TestTheWholeCorpusConverts(t *testing.T) {
	t.Parallel()
	out, report := t.TempDir(), filepath.Join(t.TempDir(), "report.json")
	labels := []string{"convert", testenv.Shared(t, "corpus/labels"), testenv.Shared(t, "corpus/volumes"), "--default",
		"START_TIME=2000-01-01"}
	succeed(t, append(labels, "-o", out, "--report", report)...)
	var got struct{ Summary struct{ Written int } }
	text, _ := os.ReadFile(report)
	json.Unmarshal(text, &got)
	if verdict, want := outsideVerdicts(t, out)[0], fmt.Sprintf("%d %[1]d []", got.Summary.Written); verdict != want {
		t.Errorf("%s, want %s", verdict, want)
	}

	alone := t.TempDir()
	succeed(t, append(labels, "-o", alone, "--workers", "1")...)
	testtree.Same(t, alone, out)
}

func TestEachRealLabelAlone(t *testing.T) {
	t.Parallel()
	corpus := testenv.Shared(t, "corpus")
	file, err := os.Open(filepath.Join(corpus, "EXPECTED-labels.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		out := t.TempDir()
		succeed(t, "convert", filepath.Join(corpus, row[0]), "-o", out)
		items := itemsIn(t, out)
		if len(items) != 1 {
			t.Errorf("%s gives %d items", row[0], len(items))
			continue
		}
		start, _ := items[0].Properties.Time("datetime")
		want, _ := time.Parse(time.RFC3339, row[2])
		if id := items[0].Properties.String("pds3:product_id"); row[1] != "" && id != row[1] ||
			start.Sub(want).Abs() >= time.Millisecond {
			t.Errorf("%s gives %s at %v, want %v", row[0], id, start, row[1:])
		}
	}
}
