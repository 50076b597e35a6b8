package export

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stac"
)

// item returns an item of Mars that no export warns about. properties and
// fields are JSON members, which replace the usual ones of the same name.
func item(id, properties, fields string) string {
	comma := func(members string) string { return strings.TrimSuffix(","+members, ",") }
	return `{"type": "Feature", "stac_version": "1.1.0", "id": "` + id + `", "collection": "c", "geometry": null,
		"properties": {"datetime": "2000-01-01T12:00:00Z", "created": "2001-02-03T04:05:06Z", "pds3:object_type": "IMAGE",
			"ssys:targets": ["Mars"], "ssys:target_class": "planet", "processing:level": "Raw"` + comma(properties) + `},
		"assets": {"data": {"href": "https://example.org/a%20b.img", "roles": ["data"]}},
		"links": [{"rel": "root", "href": "../../catalog.json"}, {"rel": "collection", "href": "../collection.json"}]` + comma(fields) + `}`
}

func box(west, south, east, north float64) string {
	return fmt.Sprintf(`"bbox": [%[1]v, %[2]v, %[3]v, %[4]v], "geometry": {"type": "Polygon", "coordinates":
		[[[%[1]v, %[2]v], [%[3]v, %[2]v], [%[3]v, %[4]v], [%[1]v, %[4]v], [%[1]v, %[2]v]]]}`, west, south, east, north)
}

const across180 = `"bbox": [170, 0, -170, 10], "geometry": {"type": "MultiPolygon", "coordinates": [
	[[[170, 0], [180, 0], [180, 10], [170, 10], [170, 0]]], [[[-180, 0], [-170, 0], [-170, 10], [-180, 10], [-180, 0]]]]}`

// catalogue writes one collection, with more fields, of some items.
func catalogue(t testing.TB, fields string, items ...string) string {
	dir := t.TempDir()
	links := `{"rel": "root", "href": "../catalog.json"}`
	for i, text := range items {
		testtree.Write(t, filepath.Join(dir, "c", "items", fmt.Sprint(i, ".json")), text)
		links += fmt.Sprintf(`, {"rel": "item", "href": "./items/%d.json"}`, i)
	}
	testtree.Write(t, filepath.Join(dir, "c", "collection.json"),
		`{`+fields+`"type": "Collection", "stac_version": "1.1.0", "id": "c", "description": "=A1", "links": [`+links+`]}`)
	testtree.Write(t, filepath.Join(dir, "catalog.json"), `{"type": "Catalog", "id": "2 Moons", "title": "<A & \\B>", "description": "d",
		"links": [{"rel": "child", "href": "./c/collection.json"}]}`)
	return dir
}

// A run is an exporter and what it gives besides files.
type run struct {
	*Exporter
	out   bytes.Buffer
	codes []string
}

func open(t testing.TB, dir, baseURL string) *run {
	t.Helper()
	r := &run{}
	var err error
	r.Exporter, err = Open(dir, Options{BaseURL: baseURL, Stdout: &r.out, Report: func(f diag.Finding) { r.codes = append(r.codes, f.Code) }})
	must(t, err)
	return r
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readCSV(t *testing.T, name string) (rows []map[string]string) {
	t.Helper()
	data, err := os.ReadFile(name)
	must(t, err)
	records, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	must(t, err)
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, column := range records[0] {
			row[column] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// expectCells compares a row with "column=value|column=value".
func expectCells(t *testing.T, name string, row map[string]string, want string) {
	t.Helper()
	for pair := range strings.SplitSeq(want, "|") {
		column, value, _ := strings.Cut(pair, "=")
		if got, ok := row[column]; !ok || got != value {
			t.Errorf("%s: %s is %q, want %q", name, column, got, value)
		}
	}
}

func TestResolve(t *testing.T) {
	for _, c := range []struct{ base, self, ref, want string }{
		{"", "", "../../../vol/a%20b.img", "../vol/a%20b.img"},
		{"", "", "./b.json?x=../y#z", "./c%20d/items/b.json?x=../y#z"},
		{"", "", "s3://bucket/a", "s3://bucket/a"},
		{"", "", "/top/a", "/top/a"},
		{"", "./a.json", "b.json", "./c%20d/items/b.json"},
		{"", "https://h/s/c/items/a.json", "../../../vol/a%20b.img", "https://h/vol/a%20b.img"},
		{"", "https://h/s/c/items/a.json", "/top/a", "https://h/top/a"},
		{"", "https://h/s/c/items/a.json", "../../../../vol/a", "../../vol/a"}, // above the server's top
		{"https://new/t", "https://h/s/c/items/a.json", "b.json", "https://new/t/c%20d/items/b.json"},
		{"https://new/t/catalog.json", "", "../../../v", "https://new/v"},
		{"https://new", "", "../../v", "https://new/v"},
	} {
		e := open(t, catalogue(t, ""), c.base)
		got, absolute := e.homeOf("c d/items/a.json", []stac.Link{{Rel: "self", Href: c.self}}).resolve(c.ref)
		if got != c.want || absolute != strings.Contains(c.want, "://") {
			t.Errorf("%v: got %s, absolute %v", c, got, absolute)
		}
	}
}

func TestNDJSONLinks(t *testing.T) {
	dir := catalogue(t, "", item("a", `"description": "two\nlines", "zero": 0`, ""))
	for _, c := range []struct {
		base        string
		collections bool
		want        string
	}{
		{"", false, "collection ./c/collection.json;"},
		{"https://h/", false, "root https://h/catalog.json;collection https://h/c/collection.json;"},
		{"", true, ""},
		{"https://h/", true, "root https://h/catalog.json;"},
	} {
		r := open(t, dir, c.base)
		if c.collections {
			must(t, r.Collections(Stdout))
		} else {
			must(t, r.Items(t.Context(), Stdout))
		}
		var document struct{ Links []struct{ Rel, Href string } }
		must(t, json.Unmarshal(r.out.Bytes(), &document))
		got := ""
		for _, link := range document.Links {
			got += link.Rel + " " + link.Href + ";"
		}
		if got != c.want || strings.Count(r.out.String(), "\n") != 1 {
			t.Errorf("%v: got %s", c, &r.out)
		}
	}
}

func TestCheckOutput(t *testing.T) {
	dir := catalogue(t, "", item("a", "", ""))
	refused := map[string]bool{
		"catalog.json": true, "CATALOG.JSON": true, "c/collection.json": true, "c/items/0.json": true, "c/../catalog.json": true,
		"collections/new/x.csv": true, ".pds3stac/state.json": true, "index.html": true, "c": true,
		"items.ndjson": false, "exports/new/catalog.json": false, "../catalog.json": false,
	}
	if os.Symlink(filepath.Join(dir, "catalog.json"), filepath.Join(dir, "..", "link")) == nil && os.Symlink(dir, filepath.Join(dir, "..", "folder")) == nil {
		refused["../link"], refused["../folder/collections/x"] = true, true
	}
	for name, want := range refused {
		if err := open(t, dir, "").CheckOutput(dir + "/" + name); (err != nil) != want {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestFailureKeepsTheOldFile(t *testing.T) {
	for cause, spoil := range map[string]string{"1.json": "c/items/1.json", "being changed": published.JournalFile} {
		for format, export := range formats {
			dir, name := catalogue(t, "", item("a", "", ""), item("b", "", "")), filepath.Join(t.TempDir(), "out")
			testtree.Write(t, name, "old")
			r := open(t, dir, "")
			testtree.Write(t, filepath.Join(dir, spoil), "{")
			if err := export(t.Context(), r.Exporter, name); err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("%s: got %v, want %q", format, err, cause)
			}
			if left := testtree.Files(t, filepath.Dir(name)); !maps.Equal(left, map[string]string{"out": "old"}) {
				t.Errorf("%s left %v", format, left)
			}
		}
	}
}

func TestSameBytes(t *testing.T) {
	for format, export := range formats {
		var outputs []string
		for range 3 {
			r := open(t, catalogue(t, "", awkwardItems...), "")
			must(t, export(t.Context(), r.Exporter, Stdout))
			outputs = append(outputs, r.out.String())
		}
		if len(slices.Compact(outputs)) != 1 || outputs[0] == "" {
			t.Errorf("%s differs between runs", format)
		}
	}
}

var formats = map[string]func(context.Context, *Exporter, string) error{
	"ndjson":     func(ctx context.Context, e *Exporter, name string) error { return e.Items(ctx, name) },
	"geoparquet": func(ctx context.Context, e *Exporter, name string) error { return e.GeoParquet(ctx, name) },
	"epntap":     func(ctx context.Context, e *Exporter, name string) error { return e.EPNTAP(ctx, name, "") },
	"opendata":   func(ctx context.Context, e *Exporter, name string) error { return e.OpenData(ctx, name, nil, "") },
}

func BenchmarkExport(b *testing.B) {
	const items = 2000
	dir := catalogue(b, "", slices.Repeat([]string{item("a", "", box(10, 10, 12, 12))}, items)...)
	for _, format := range slices.Sorted(maps.Keys(formats)) {
		b.Run(format, func(b *testing.B) {
			for b.Loop() {
				e, err := Open(dir, Options{Stdout: io.Discard, Report: func(diag.Finding) {}})
				must(b, err)
				must(b, formats[format](b.Context(), e, Stdout))
			}
			b.ReportMetric(float64(b.N*items)/b.Elapsed().Seconds(), "items/s")
		})
	}
}
