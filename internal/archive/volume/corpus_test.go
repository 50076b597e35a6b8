package volume

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func corpusProducts(t *testing.T, path string) (all []*Product) {
	t.Helper()
	for _, v := range discover(t, Options{}, filepath.Join(testenv.Shared(t, "corpus"), path)) {
		products, findings := productsOf(t, v)
		v.Catalogs(func(f diag.Finding) { findings = append(findings, f) })
		for _, f := range findings {
			if f.Severity == diag.Error || f.Code == "catalog-unreadable" {
				t.Errorf("%s: %v", path, f)
			}
		}
		all = append(all, products...)
	}
	return all
}

func TestCorpusVolumes(t *testing.T) {
	for _, c := range []struct {
		path               string
		products, labelled int
	}{
		{"volumes/mrocr_8001", 31, 31},
		{"volumes/gp_0001", 166, 166},
		{"volumes/vg2_n_mag", 19, 19},
		{"volumes/sbn_iannini", 11, 11},
		{"volumes/sbn_reddy", 40, 40},
		{"volumes/sbn_fbirtf", 53, 53},
		{"volumes/mslsp_1000_part", 304, 1},
		{"indexes/mro_ctx_cumindex/cumindex.lbl", 53, 0},
		{"indexes/lro_lroc_cumindex/CUMINDEX.LBL", 12, 0},
		{"indexes/hst_wfpc2_astrom2002", 22, 1},
		{"indexes/go_ssi_0016", 120, 0},
		{"indexes/mer_descam_edrindex", 9, 0},
		{"indexes/labels_only", 0, 0},
	} {
		products, labelled := corpusProducts(t, c.path), 0
		for _, p := range products {
			if p.Label != nil {
				labelled++
			}
			if p.Row == nil {
				t.Errorf("%s: %s has no row", c.path, p.Path)
			}
		}
		if len(products) != c.products || labelled != c.labelled {
			t.Errorf("%s: %d products, %d labelled; want %d, %d", c.path, len(products), labelled, c.products, c.labelled)
		}
	}
}

func TestCorpusLabelsAlone(t *testing.T) {
	text, err := os.ReadFile(testenv.Shared(t, "corpus/EXPECTED-labels.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimRight(string(text), "\n"), "\n")[1:] {
		cells := strings.Split(line, "\t")
		products := corpusProducts(t, cells[0])
		if len(products) != 1 {
			t.Errorf("%s: %d products", cells[0], len(products))
		} else if id, _ := products[0].Get("PRODUCT_ID"); cells[1] != "" && id.ID() != cells[1] || products[0].Path != filepath.Base(cells[0]) {
			t.Errorf("%s: got %q from %s, want %q", cells[0], id.ID(), products[0].Path, cells[1])
		}
	}
}
