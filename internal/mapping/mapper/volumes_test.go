package mapper

import (
	"encoding/csv"
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func discover(t testing.TB, path string) (*volume.Volume, Options) {
	t.Helper()
	quiet := func(diag.Finding) {}
	volumes, err := volume.Discover(t.Context(), []string{path}, volume.Options{Workers: 1}, quiet)
	if err != nil {
		t.Fatal(err)
	}
	images, err := browse.Load(t.Context(), volumes[0].FS, browse.Rules{}, 1, quiet)
	if err != nil {
		t.Fatal(err)
	}
	return volumes[0], Options{Browse: images}
}

func mapPath(t *testing.T, cfg *config.Config, path string) *result {
	t.Helper()
	v, options := discover(t, path)
	r := &result{}
	r.read(t, cfg, v, options)
	return r
}

func TestSampleVolume(t *testing.T) {
	r := mapPath(t, loadConfig(t, ""), testenv.Repo("testdata/sample"))
	maps, postcards := 0, 0
	for _, item := range r.items {
		data := item.Assets["data"].Extra
		if wkt2, stated := data["proj:wkt2"]; !stated || (wkt2 != nil) != (data["proj:transform"] != nil) ||
			(wkt2 != nil) != (item.Properties["pds3:map_scale"] != nil) {
			t.Errorf("%s: data asset has %v", item.ID, data)
		} else if wkt2 != nil {
			maps++
		}
		for key, asset := range item.Assets {
			if asset.Type == "" || asset.Extra["file:size"] == nil ||
				(asset.Roles[0] == "thumbnail") != (key == "browse") {
				t.Errorf("%s: %s is %+v", item.ID, key, asset)
			} else if key == "browse" {
				postcards++
			}
		}
	}
	if maps != 3 || postcards == 0 || len(r.findings) > 0 {
		t.Errorf("%d maps, %d postcards, findings %v", maps, postcards, r.findings)
	}
}

func TestBrowseRoles(t *testing.T) {
	for want, image := range map[string]browse.Image{
		"[thumbnail]":          {Postcard: true, Width: 600, Height: 600},
		"[thumbnail overview]": {Postcard: true, Width: 10, Height: 601},
		"[overview]":           {Width: 10, Height: 10},
	} {
		if got := fmt.Sprint(browseAsset(image).Roles); got != want {
			t.Errorf("%+v has roles %s, want %s", image, got, want)
		}
	}
}

// The expected ids and times are those that pvl and pdr read.
func TestCorpusLabels(t *testing.T) {
	file, err := os.Open(testenv.Shared(t, "corpus/EXPECTED-labels.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	table := csv.NewReader(file)
	table.Comma = '\t'
	rows, err := table.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	cfg := loadConfig(t, "")
	for _, row := range rows[1:] {
		r := mapPath(t, cfg, testenv.Shared(t, "corpus/"+row[0]))
		if len(r.items) != 1 {
			t.Errorf("%s gives %d items: %v", row[0], len(r.items), r.findings)
			continue
		}
		properties := r.items[0].Properties
		got, _ := properties.Time("datetime")
		want, _ := time.Parse(time.RFC3339Nano, row[2])
		if row[1] != "" && properties["pds3:product_id"] != row[1] ||
			row[2] != "" && got.Sub(want).Abs() >= time.Millisecond {
			t.Errorf("%s: got %v at %v, want %v", row[0], properties["pds3:product_id"], got, row[1:])
		}
	}
}

func BenchmarkItem(b *testing.B) {
	v, _ := discover(b, testenv.Repo("testdata/sample/DATA/IMAGES/01XX/SFC_0112_R.LBL"))
	quiet := func(diag.Finding) {}
	m := New(loadConfig(b, "datasets: {footprint: {sources: []}}"), v, Options{}, quiet)
	err := v.Products(b.Context(), nil, func(p *volume.Product) error {
		b.ReportAllocs()
		for b.Loop() {
			m.Item(p, nil, new(Trace))
		}
		return nil
	}, quiet)
	if err != nil {
		b.Fatal(err)
	}
}
