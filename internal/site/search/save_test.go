package search_test

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/peterstace/simplefeatures/geom"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/testkit/testbrowser"
	"github.com/pds3stac/pds3stac/internal/testkit/testsearch"
	"github.com/pds3stac/pds3stac/stac"
)

// download clicks the button of a format, and returns the file that the browser saves.
func download(t *testing.T, b *testbrowser.Browser, format, name string) []byte {
	folder := t.TempDir()
	b.Call("Page.setDownloadBehavior", testbrowser.Object{"behavior": "allow", "downloadPath": folder})
	b.Click("[data-save=" + format + "]")
	b.Await(`$("#saved").textContent === "Saved 68 products as ` + name + `."`)
	for range 1000 {
		if text, _ := os.ReadFile(filepath.Join(folder, name)); len(text) > 0 {
			return text
		}
		b.Await(`new Promise((done) => setTimeout(done, 30, true))`)
	}
	t.Fatalf("%s was not saved", name)
	return nil
}

func saves(t *testing.T, b *testbrowser.Browser, dir string) {
	b.Visit(pageIn(dir) + "?page=3")
	b.Await(`!window.ran && $$("#products h3").at(-1).textContent.includes("onerror") && !$("#products h3 img")`)
	items := map[string]*stac.Item{}
	for _, list := range archive() {
		for _, item := range list {
			items[item.ID] = item
		}
	}

	records, err := csv.NewReader(bytes.NewReader(download(t, b, "csv", "products.csv"))).ReadAll()
	must(t, err)
	cells := map[string]string{}
	for _, record := range records[1:] {
		for i, cell := range record {
			cells[record[0]+" "+records[0][i]] = cell
		}
	}
	for key, want := range map[string]string{
		"MARKUP title": "'" + markup, "MARKUP start": "", "POLE time_is_stand_in": "true",
		"F07 start": "2020-03-08T12:00:00.000Z", "F07 resolution_min": "93", "F07 south": "-1",
		"WEST phase_max": "30", "ACROSS west": "170", "ACROSS east": "-170",
	} {
		if got, ok := cells[key]; !ok || got != want || len(records) != len(items)+1 {
			t.Errorf("%s, of %d records: got %q, want %q", key, len(records), got, want)
		}
	}

	var saved struct {
		Features []struct {
			ID       string
			Geometry *geom.Geometry
		}
	}
	must(t, json.Unmarshal(download(t, b, "geojson", "products.geojson"), &saved))
	if len(saved.Features) != len(items) {
		t.Errorf("%d features", len(saved.Features))
	}
	for _, feature := range saved.Features {
		got, want := cmp.Or(feature.Geometry, &geom.Geometry{}), testsearch.Shape(items[feature.ID].Geometry)
		if !geom.ExactEquals(*got, want) {
			t.Errorf("%s: got %s, want %s", feature.ID, got.AsText(), want.AsText())
		}
	}

	urls := strings.Fields(string(download(t, b, "urls", "urls.txt")))
	for _, want := range []string{"https://archive.example/F59.IMG", href.Dir(dir) + "tables/data/c4400436%20b.imq"} {
		if len(urls) != len(items) || !slices.Contains(urls, want) {
			t.Errorf("%d URLs, and %s must be one", len(urls), want)
		}
	}
}
