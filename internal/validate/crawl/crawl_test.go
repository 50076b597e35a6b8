package crawl

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/jsondoc"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/storage/fetch"
	"github.com/pds3stac/pds3stac/internal/testkit/jsontest"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/schemas"
)

// good is a sound catalogue: two collections, one with a sub-catalogue.
var good = map[string]string{
	"catalog.json":         tree("Catalog", "root", `root ./catalog.json, child ./a/collection.json, child ./b/collection.json`),
	"a/collection.json":    tree("Collection", "a", `root ../catalog.json, parent ../catalog.json, item ./1.json, child ./sub/catalog.json`),
	"a/1.json":             leaf("1", "a", `root ../catalog.json, parent ./collection.json, collection ./collection.json`),
	"a/sub/catalog.json":   tree("Catalog", "sub", `root ../../catalog.json, parent ../collection.json, item ./2%20x.json`),
	"a/sub/2 x.json":       leaf("2", "a", `root ../../catalog.json, parent ./catalog.json, collection ../collection.json`),
	"b/collection.json":    tree("Collection", "b", `root ../catalog.json, parent ../catalog.json, item ./1.json`),
	"b/1.json":             leaf("1", "b", `root ../catalog.json, parent ./collection.json, collection ./collection.json`),
	"a/data.txt":           "abc",
	"a/sub/data.txt":       "abc",
	"b/data.txt":           "abc",
	"index.html":           "<p>",
	"site/copy.json":       leaf("3", "a", ""),
	".pds3stac/state.json": leaf("4", "a", ""),
	"notes.json":           `{"about": "stac_version"}`,
}

func links(list string) string {
	var objects []string
	for link := range strings.SplitSeq(list, ", ") {
		rel, href, _ := strings.Cut(link, " ")
		objects = append(objects, fmt.Sprintf(`{"rel": %q, "href": %q}`, rel, href))
	}
	return `"links": [` + strings.Join(objects, ", ") + "]"
}

func tree(kind, id, list string) string {
	return fmt.Sprintf(`{"type": %q, "stac_version": "1.1.0", "id": %q, "description": "x", "license": "other", %s,
		"extent": {"spatial": {"bbox": [[170, -10, -170, 10]]}, "temporal": {"interval": [["2008-01-01T00:00:00Z", "2009-01-01T00:00:00Z"]]}},
		"summaries": {"instruments": ["cam", "ir"], "gsd": {"minimum": 1, "maximum": 5}, "platform": {"pattern": "^sat"},
			"created": {"minimum": "2010-01-01T00:00:00Z", "maximum": "2010-01-01T00:00:01Z"}}}`, kind, id, links(list))
}

// leaf has the MD5 of "abc" from RFC 1321.
func leaf(id, collection, list string) string {
	return fmt.Sprintf(`{"type": "Feature", "stac_version": "1.1.0", "id": %q, "collection": %q, %s,
		"stac_extensions": ["https://stac-extensions.github.io/file/v2.1.0/schema.json"],
		"geometry": {"type": "Point", "coordinates": [-175, 0]}, "bbox": [-175, 0, -175, 0],
		"properties": {"datetime": "2008-06-01T00:00:00Z", "instruments": ["cam"], "platform": "sat-1", "created": "2010-01-01T00:00:00.5Z"},
		"assets": {"data": {"href": "data.txt", "file:size": 3, "file:checksum": "d50110900150983cd24fb0d6963f7d28e17f72"}}}`, id, collection, links(list))
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t testing.TB, dir, name, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
	must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
}

// spoil writes the good catalogue and changes it: "FILE: EDITS" edits a file,
// "FILE < TEXT" replaces one and a bare "FILE" removes one.
func spoil(t testing.TB, changes ...string) (dir string) {
	t.Helper()
	dir = t.TempDir()
	for name, text := range good {
		write(t, dir, name, text)
	}
	for _, change := range changes {
		if name, text, ok := strings.Cut(change, " < "); ok {
			write(t, dir, name, text)
		} else if name, edits, ok := strings.Cut(change, ": "); ok {
			text, err := json.Marshal(jsontest.Edit(t, jsontest.Read(t, filepath.Join(dir, name)), edits))
			must(t, err)
			write(t, dir, name, string(text))
		} else {
			must(t, os.Remove(filepath.Join(dir, change)))
		}
	}
	return dir
}

// offline fails the test on any request.
type offline struct{ t testing.TB }

func (o offline) RoundTrip(r *http.Request) (*http.Response, error) {
	o.t.Errorf("a request was made for %s", r.URL)
	return nil, errors.ErrUnsupported
}

var validator, _ = schemas.New(schemas.Options{})

// run returns the findings as "CODE FILE#POINTER".
func run(t testing.TB, target string, o Options) (string, Totals, error) {
	o.Validator, o.Client = validator, cmp.Or(o.Client, &fetch.Client{Transport: offline{t}})
	var list []string
	totals, err := Validate(context.Background(), target, o, func(f diag.Finding) {
		f.Message = ""
		list = append(list, f.Code+" "+strings.TrimSuffix(f.Error(), ": "))
	})
	return strings.Join(list, ", "), totals, err
}

func TestSpoiledCatalogues(t *testing.T) {
	expect := func(want string, changes ...string) {
		t.Helper()
		if got, _, err := run(t, spoil(t, changes...), Options{Assets: true}); got != want || err != nil {
			t.Errorf("%q: %v\n got %s\nwant %s", changes, err, got, want)
		}
	}
	const child, item = `/links/- = {"rel": "child", "href": `, `/links/- = {"rel": "item", "href": `
	expect("")
	expect("schema a/1.json#/id, schema b/1.json#/properties/title", `a/1.json: /id = ""`, `b/1.json: /properties/title = 1`)
	expect("json-syntax b/1.json:2:9", "b/1.json < {\n \"gsd\": NaN}")
	expect("json-syntax b/1.json:1:1", "b/1.json < ")
	expect("json-syntax b/1.json:1:9", "b/1.json < {\"id\": \"\xe9\"}")
	expect("json-syntax b/1.json:1:10001", "b/1.json < "+strings.Repeat("[", 100_000))
	expect("json-value b/1.json:1:408", `b/1.json < {"n": 1`+strings.Repeat("0", 400)+"}")
	expect("schema b/1.json", "b/1.json < []")
	expect("", "b/1.json < \ufeff"+good["b/1.json"])

	expect("link-broken b/collection.json#/links/2/href", "b/1.json")
	expect("link-broken catalog.json#/links/2/href, file-unlinked b/1.json", "b/collection.json")
	expect("link-broken catalog.json#/links/3/href", "catalog.json: "+child+`"./a"}`)
	expect("link-broken b/1.json#/links/0/href", `b/1.json: /links/0/href = "nowhere.json"`)
	expect("link-broken b/1.json#/links/3/href", `b/1.json: /links/- = {"rel": "license", "href": "LICENCE"}`)
	expect("link-cycle a/sub/catalog.json#/links/3/href", "a/sub/catalog.json: "+child+`"../../catalog.json"}`)
	expect("link-cycle b/collection.json#/links/1/href", `b/collection.json: /links/1/href = "collection.json"`)
	expect("link-cycle catalog.json#/links/3/href", `catalog.json: /links/- = {"rel": "parent", "href": "a/collection.json"}`)
	expect("link-duplicate b/collection.json#/links/3/href", "b/collection.json: "+item+`"1.json"}`)
	expect("link-parent a/sub/2 x.json#/links/1/href", `a/sub/2 x.json: /links/1/href = "../collection.json"`)
	expect("", `a/sub/2 x.json: /links/1/href = "../collection.json"`, "a/collection.json: "+item+`"sub/2%20x.json"}`)
	expect("link-root b/1.json#/links/0/href", `b/1.json: /links/0/href = "collection.json"`)
	expect("link-type b/collection.json#/links/2/href", `b/collection.json: /links/2/rel = "child"`)
	expect("link-type b/1.json#/links/2/href", `b/1.json: /links/2/href = "../catalog.json"`)
	expect("link-unchecked catalog.json#/links/3/href", "catalog.json: "+child+`"https://example.org/catalog.json"}`)
	expect("file-unlinked b/1.json", `b/collection.json: /links/2`)
	expect("", `b/collection.json: /links/2/rel = "predecessor-version"`)

	const self = `/links/- = {"rel": "self", "href": "https://example.org/stac/`
	expect("", "catalog.json: "+self+`catalog.json"}; /links/2/href = "https://example.org/stac/b/collection.json"`, "b/1.json: "+self+`b/1.json"}`)
	expect("link-self b/1.json#/links/3/href", "catalog.json: "+self+`catalog.json"}`, "b/1.json: "+self+`a/1.json"}`)

	expect("id-duplicate a/sub/2 x.json#/id", `a/sub/2 x.json: /id = "1"`)
	expect("id-duplicate b/collection.json#/id", `b/collection.json: /id = "a"`, `b/1.json: /collection = "a"`)
	expect("", "b/collection.json: "+child+`"c.json"}`, "b/c.json < "+tree("Catalog", "sub", "parent collection.json"))
	expect("id-duplicate a/c.json#/id", "a/collection.json: "+child+`"c.json"}`, "a/c.json < "+tree("Catalog", "sub", "parent collection.json"))

	expect("item-collection b/1.json#/collection", `b/1.json: /collection = "a"`)
	expect("item-collection b/1.json#/collection", `b/1.json: /id = "9"; /collection = "a"; /links/2/href = "../a/collection.json"`)
	expect("item-collection b/1.json#/links", `b/1.json: /collection; /links/2`)
	expect("item-extent b/1.json#/bbox", `b/1.json: /geometry/coordinates = [0, 0]; /bbox = [0, 0, 0, 0]`)
	expect("item-extent a/sub/2 x.json#/properties/datetime", `a/sub/2 x.json: /properties/datetime = "2009-01-01T00:00:00.001Z"`)
	expect("", `b/1.json: /properties/datetime = "2020-01-01T00:00:00Z"`, `b/collection.json: /extent/temporal/interval/0/1 = null`)
	expect("item-summary b/1.json#/properties/instruments", `b/1.json: /properties/instruments = ["ir", "uv"]`)
	expect("item-summary b/1.json#/properties/gsd", `b/1.json: /properties/gsd = 5.5`)
	expect("item-summary b/1.json#/properties/platform", `b/1.json: /properties/platform = "rover"`)
	const ssys = `; /stac_extensions = ["https://stac-extensions.github.io/ssys/v1.1.1/schema.json"]`
	expect("item-summary b/1.json#/properties/ssys:targets", `b/collection.json: /ssys:targets = ["Moon"]`+ssys,
		`b/1.json: /properties/ssys:targets = ["Mars"]; /stac_extensions/- = "https://stac-extensions.github.io/ssys/v1.1.1/schema.json"`)
	expect("target-missing b/collection.json", `b/1.json: /properties/ssys:targets = ["Mars"]; /stac_extensions/- = "https://stac-extensions.github.io/ssys/v1.1.1/schema.json"`)

	expect("asset-missing b/1.json#/assets/data/href", "b/data.txt")
	expect("asset-size b/1.json#/assets/data/file:size", "b/data.txt < abcd")
	expect("asset-size b/1.json#/assets/data/file:size", `b/1.json: /assets/data/file:size = 1e30`)
	expect("asset-checksum b/1.json#/assets/data/file:checksum", "b/data.txt < abd")
	expect("", `b/1.json: /assets/data/file:checksum = "1220ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"`) // FIPS 180-2
	expect("asset-unchecked b/1.json#/assets/data/file:checksum", `b/1.json: /assets/data/file:checksum = "90e4020412345678"`)
	expect("asset-unchecked a/1.json#/assets/data/href", `a/1.json: /assets/data/href = "https://example.org/d"`, `b/1.json: /assets/data/href = "s3://bucket/d"`)
}

func TestStartingPoints(t *testing.T) {
	expect := func(target, want string, wantTotals Totals, changes ...string) {
		t.Helper()
		got, totals, err := run(t, filepath.Join(spoil(t, changes...), target), Options{})
		if got != want || totals != wantTotals || err != nil {
			t.Errorf("%s %q: got %q, %v, %v", target, changes, got, totals, err)
		}
	}
	expect(".", "", Totals{2, 2, 3, 0}, "b/data.txt")
	expect("catalog.json", "", Totals{2, 2, 3, 0})
	expect("a", "", Totals{1, 1, 2, 0})
	expect("a/collection.json", "", Totals{1, 1, 2, 0})
	expect("a/sub", "item-extent 2 x.json#/properties/datetime", Totals{1, 0, 1, 0}, `a/sub/2 x.json: /properties/datetime = "2020-01-01T00:00:00Z"`)
	expect("b/1.json", "item-summary 1.json#/properties/gsd", Totals{0, 0, 1, 0}, `b/1.json: /properties/gsd = 9`)
	expect("b/1.json", "link-unchecked 1.json#/links/0/href", Totals{0, 0, 1, 0}, "catalog.json")
	expect("a/sub", "link-unchecked 2 x.json#/links/1/href", Totals{0, 0, 1, 0}, "a/sub/catalog.json")
	expect("c", "json-syntax cut.json:1:24", Totals{}, `c/cut.json < {"stac_version": "1.1.0"`)

	for _, target := range []string{t.TempDir(), filepath.Join(t.TempDir(), "absent")} {
		if _, _, err := run(t, target, Options{}); err == nil {
			t.Errorf("%s was not refused", target)
		}
	}
}

func TestOversizedFile(t *testing.T) {
	dir := spoil(t)
	must(t, os.Truncate(filepath.Join(dir, "b/1.json"), published.MaxFileSize))
	if got, _, _ := run(t, dir, Options{}); got != "json-size b/1.json" {
		t.Error(got)
	}
}

func TestLoopOfSymbolicLinks(t *testing.T) {
	dir := spoil(t, `catalog.json: /links/- = {"rel": "child", "href": "again/catalog.json"}`)
	if err := os.Symlink(".", filepath.Join(dir, "again")); err != nil {
		t.Skip(err)
	}
	if got, _, _ := run(t, dir, Options{}); got != "link-cycle catalog.json#/links/3/href" {
		t.Error(got)
	}
}

func TestOrderIsThatOfTheLinks(t *testing.T) {
	var changes, want []string
	list := "root ../catalog.json, parent ../catalog.json, item 1.json"
	for i := range 200 {
		name := fmt.Sprintf("%d.json", 1000-i)
		list += ", item " + name
		changes = append(changes, "b/"+name+" < "+leaf("1", "b", "collection collection.json"))
		want = append(want, "id-duplicate b/"+name+"#/id")
	}
	dir := spoil(t, append(changes, "b/collection.json < "+tree("Collection", "b", list))...)
	for _, workers := range []int{1, 7} {
		if got, _, _ := run(t, dir, Options{Workers: workers}); !slices.Equal(strings.Split(got, ", "), want) {
			t.Errorf("%d workers: %.200s", workers, got)
		}
	}
}

// BenchmarkValidate reports the time for one item of 4 KB, from its file.
func BenchmarkValidate(b *testing.B) {
	const n = 1000
	dir := b.TempDir()
	sample := func(noun string) map[string]any {
		return jsontest.Read(b, testenv.Repo("schemas/testdata/"+noun+".json"))
	}
	save := func(name string, doc map[string]any) {
		text, err := jsondoc.Append(nil, doc)
		must(b, err)
		write(b, dir, name, string(text))
	}
	owner, member := jsontest.Edit(b, sample("collection"), "/links/2"), sample("item")
	for i := range n {
		member["id"] = fmt.Sprint(i)
		save(fmt.Sprintf("cam/%d.json", i), member)
		jsontest.Edit(b, owner, fmt.Sprintf(`/links/- = {"rel": "item", "href": "%d.json"}`, i))
	}
	save("cam/collection.json", owner)
	save("catalog.json", sample("catalog"))
	for b.Loop() {
		if got, totals, err := run(b, dir, Options{}); got != "" || totals.Items != n {
			b.Fatal(got, totals, err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*n), "µs/item")
}
